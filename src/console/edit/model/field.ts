import type { Widget } from '../../../form-config.js';
import type { Step } from '../../../json/path.js';
import type { Json } from '../../../json/value.js';

export type ValueType = 'string' | 'number' | 'integer' | 'boolean' | 'array' | 'object' | 'any';

export interface Choice {
  readonly value: Json;
  readonly label: string;
}

export interface Suggestion {
  readonly value: string;
  readonly note?: string;
}

/** What a form knows about one value. Parts are made on demand, since a schema may contain itself. */
export interface Field {
  readonly label: string;
  readonly help?: string;
  readonly placeholder?: string;
  readonly widget: Widget;
  readonly type: ValueType;
  /** Its type as a person should see it. */
  readonly typeName?: string;
  readonly format?: string;
  readonly choices?: readonly Choice[];
  /** It may not be missing. */
  readonly isRequired: boolean;
  readonly isNullable: boolean;
  /** It may be given to a new record, and then stays as it is. */
  readonly isReadOnly: boolean;
  /** What a new value starts as. */
  readonly initial?: Json;
  /** The database gives it a value if a new record has none. */
  readonly hasDefault?: boolean;
  /** Offers stored values that go with the text. */
  readonly suggest?: (text: string, signal: AbortSignal) => Promise<Suggestion[]>;

  readonly list: ListOptions;
  item(index: number): Field;

  /** An object may have no keys besides its properties. */
  readonly isClosed: boolean;
  properties(): ReadonlyMap<string, Field>;
}

export interface ListOptions {
  readonly delimiter?: string;
  readonly outerDelimiter?: string;
  readonly minItems?: number;
  readonly maxItems?: number;
  /** How many inputs a fixed list has. */
  readonly size: number;
  readonly dropTrailingBlanks: boolean;
}

/** What is wrong with the value at a path. The message is a sentence. */
export interface Problem {
  readonly path: readonly Step[];
  readonly message: string;
}

export const REQUIRED = 'Enter a value.';

export function isScalar({ type }: Pick<Field, 'type'>): boolean {
  return type !== 'array' && type !== 'object' && type !== 'any';
}

export function isNumeric({ type }: Pick<Field, 'type'>): boolean {
  return type === 'number' || type === 'integer';
}
