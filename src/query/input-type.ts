import type { Json } from '../json/value.js';

export type BuiltInScalar = 'String' | 'Int' | 'Float' | 'Boolean';
export type CustomScalar =
  'JSON' | 'Path' | 'Decimal' | 'BigInt' | 'Integer' | 'DateTime' | 'Date' | 'Time' | 'UUID' | 'StringMap';
export type ScalarName = BuiltInScalar | CustomScalar;

/** The shape of an input. The GraphQL schema and the filter reference are both derived from it. */
export type InputType = ScalarName | EnumType | ListType | ObjectType;

export interface EnumType {
  readonly form: 'enum';
  readonly name: string;
  readonly description: string;
  /** Each GraphQL name, with the value that it stands for. */
  readonly values: Readonly<Record<string, { readonly value: string; readonly description: string }>>;
}

export interface ListType {
  readonly form: 'list';
  readonly of: InputType;
  readonly nullableItems?: boolean;
}

export interface ObjectType {
  readonly form: 'object';
  readonly name: string;
  readonly description: string;
  /** A function, because a filter contains itself. */
  readonly fields: () => Readonly<Record<string, InputField>>;
}

export interface InputField {
  readonly type: InputType;
  readonly description: string;
  readonly required?: boolean;
  readonly defaultValue?: Json;
}

export function listType(of: InputType): ListType {
  return { form: 'list', of };
}
