import { isObject, type Json, type JsonObject, member, numberFromText } from '../../../json/value.js';
import { stepsBetween } from '../model/changes.js';
import type { Field } from '../model/field.js';
import { type Configured, fieldOf } from '../model/schema-fields.js';

/** A `ServedColumn` of the API. */
export interface Column {
  readonly name: string;
  readonly typedName: string | null;
  readonly sqlType: string;
  readonly description: string | null;
  readonly kind: 'SCALAR' | 'ARRAY' | 'RANGE' | 'JSON' | 'MAP' | 'XML';
  readonly scalar: string;
  readonly dimensions: number;
  readonly choices: readonly { readonly name: string; readonly label: string }[] | null;
  readonly isNullable: boolean;
  readonly hasDefault: boolean;
  readonly isGenerated: boolean;
  readonly rules: Json;
  readonly formFields: readonly Configured[];
}

const SCALAR_SCHEMAS: Readonly<Record<string, JsonObject>> = {
  Int: { type: 'integer' },
  BigInt: { type: 'integer' },
  Float: { type: 'number' },
  Decimal: { type: 'number' },
  Boolean: { type: 'boolean' },
  Date: { type: 'string', format: 'date' },
  Time: { type: 'string', format: 'iso-time' },
  DateTime: { type: 'string', format: 'date-time' },
  JSON: {},
};

/** What the column's type says, as JSON Schema, so that tables and collections share one kind of form. */
function schemaOf({ kind, scalar, choices, dimensions }: Column): JsonObject {
  const leaf = choices
    ? { type: 'string', enum: choices.map(({ label }) => label) }
    : (SCALAR_SCHEMAS[scalar] ?? { type: 'string' });
  const flag = (initial: boolean): JsonObject => ({ type: 'boolean', default: initial });
  const bound = { ...leaf, type: [leaf.type ?? 'string', 'null'], default: null };
  switch (kind) {
    case 'ARRAY':
      return Array.from({ length: dimensions }).reduce<JsonObject>(
        (items) => ({ type: 'array', items }),
        leaf,
      );
    case 'MAP':
      return { type: 'object', additionalProperties: { type: 'string' } };
    case 'RANGE':
      return {
        type: 'object',
        'x-form': { widget: 'range' },
        properties: {
          lower: bound,
          upper: bound,
          lowerInclusive: flag(true),
          upperInclusive: flag(false),
          isEmpty: flag(false),
        },
      };
    case 'XML':
      return { type: 'string', contentMediaType: 'application/xml' };
    default:
      return leaf;
  }
}

export function columnField(column: Column, isKey: boolean, isNew: boolean): Field {
  const { name, rules, isNullable, hasDefault, description, formFields } = column;

  const field = fieldOf([rules ?? {}, schemaOf(column), description === null ? {} : { description }], {
    label: column.typedName ?? name,
    isRequired: !isNew || !(isNullable || hasDefault),
    isNullable,
    configured: formFields,
  });
  return {
    ...field,
    typeName: column.sqlType,
    hasDefault,
    isReadOnly: field.isReadOnly || column.isGenerated || isKey,
  };
}

export function selectionOf({ name, kind }: Column): string {
  if (kind === 'RANGE') return `${name} { lower upper lowerInclusive upperInclusive isEmpty }`;
  return kind === 'XML' ? `${name} { source }` : name;
}

function mapLeaves(column: Column, value: Json, change: (leaf: Json) => Json): Json {
  if (value === null || column.scalar === 'JSON') return value;
  if (Array.isArray(value)) return value.map((item) => mapLeaves(column, item, change));
  if (column.kind !== 'RANGE' || !isObject(value)) return change(value);
  const { lower = null, upper = null } = value;
  return { ...value, lower: change(lower), upper: change(upper) };
}

/** From the API's spelling to the one that rules see: numbers as numbers, and enums by their labels. */
export function fromApi(column: Column, value: Json): Json {
  if (column.kind === 'XML') return isObject(value) ? (value.source ?? null) : null;
  const isSpeltNumber = column.scalar === 'BigInt' || column.scalar === 'Decimal';
  return mapLeaves(column, value, (leaf) => {
    if (isSpeltNumber && typeof leaf === 'string' && /\d$/.test(leaf)) return numberFromText(leaf);
    return column.choices?.find(({ name }) => name === leaf)?.label ?? leaf;
  });
}

export function toApi(column: Column, value: Json): Json {
  return mapLeaves(
    column,
    value,
    (leaf) => column.choices?.find(({ label }) => label === leaf)?.name ?? leaf,
  );
}

/** The column's part of an update, touching as little as its type allows. */
export function changeOf(column: Column, before: Json, after: Json): Json {
  // Where a JSON column cannot be NULL, null can only be JSON's.
  if (column.kind === 'JSON' && (after !== null || !column.isNullable)) return stepsBetween(before, after);
  if (after === null) return null;
  if (column.kind === 'ARRAY')
    return { [column.dimensions > 1 ? 'set' : 'setWithNulls']: toApi(column, after) };
  if (column.kind !== 'MAP') return toApi(column, after);
  if (!isObject(before) || !isObject(after)) return { set: after };
  return {
    merge: Object.fromEntries(Object.entries(after).filter(([key, value]) => member(before, key) !== value)),
    remove: Object.keys(before).filter((key) => !Object.hasOwn(after, key)),
  };
}
