import type { Path } from '../../json/path.js';
import type { EnumType } from '../input-type.js';
import type { Column, Model } from '../model.js';

export type LeafName = 'String' | 'Int' | 'Integer' | 'Float' | 'Boolean' | 'Date' | 'DateTime' | 'JSON';

/** The GraphQL type of a JSON value. Objects may contain themselves. */
export type ValueType = LeafName | EnumType | ListValue | ObjectValue;

export interface ListValue {
  readonly form: 'list';
  readonly of: ValueType;
  readonly nullableItems: boolean;
}

export interface ObjectValue {
  readonly form: 'object';
  readonly name: string;
  readonly description: string;
  readonly fields: readonly Field[];
}

/** One key of an object. */
export interface Field {
  readonly key: string;
  readonly name: string;
  /** Differs from `name` where a filter needs that word, such as `not`. */
  readonly filterName: string;
  readonly description: string;
  readonly type: ValueType;
  readonly isRequired: boolean;
  readonly allowsNull: boolean;
  readonly isDeprecated: boolean;
}

/** A JSON column that is served with a type. */
export interface TypedColumn {
  readonly column: Column;
  readonly type: ValueType;
  /** The name under which it is still served as `JSON`. */
  readonly untypedName: string;
  /** Whether every stored value is known to fit the schema, so that a required key can be non-null. */
  readonly isEnforced: boolean;
}

/** A part of a typed column that orders and summaries can name. */
export interface NamedPath {
  readonly column: Column;
  readonly path: Path;
}

/** The rows of a model as one GraphQL type. A model may have many: each typed collection is one of documents. */
export interface RowView {
  readonly name: string;
  readonly model: Model;
  /** Set where the rows are the documents of one collection. */
  readonly collection?: string;
  readonly typedColumns: readonly TypedColumn[];
  /** By their names in the enum of fields. */
  readonly paths: ReadonlyMap<string, NamedPath>;
}

export function plainView(model: Model): RowView {
  return { name: model.name, model, typedColumns: [], paths: new Map() };
}

/** The words that the filter of an object has beside its keys. */
export const FILTER_WORDS = ['and', 'or', 'not', 'isNull'];

export function isObjectValue(type: ValueType): type is ObjectValue {
  return typeof type === 'object' && type.form === 'object';
}

/** What is inside however many lists. */
export function itemTypeOf(type: ValueType): Exclude<ValueType, ListValue> {
  return typeof type === 'object' && type.form === 'list' ? itemTypeOf(type.of) : type;
}

export function isAlwaysThere({ isRequired, allowsNull }: Field): boolean {
  return isRequired && !allowsNull;
}
