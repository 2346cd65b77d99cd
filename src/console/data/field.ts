import { childOf } from '../../json/edit.js';
import { EACH, formatPath, type Path } from '../../json/path.js';
import { isNumber, isObject, type Json, type JsonObject } from '../../json/value.js';
import { type Column, DATA, isDocumentColumn } from './dataset.js';

/** What decides a value's look, its operators and its facet. `token` is a UUID or a time of day. */
export type ValueType =
  | 'text'
  | 'number'
  | 'boolean'
  | 'time'
  | 'epochSeconds'
  | 'epochMilliseconds'
  | 'choice'
  | 'token'
  | 'object'
  | 'range'
  | 'xml'
  | 'mixed';

/** A column, or a path inside one. */
export interface Field {
  /** The column's name and the path, such as `data.author.name`. The URL holds these. */
  readonly id: string;
  /** The same without a document's `data.`, unless that alone tells `data.tags` from its own `tags`. */
  readonly label: string;
  /** The end of the label, from its last key on. */
  readonly name: string;
  readonly column: Column;
  readonly path: Path;
  /** Of its values or, in a list, of their elements. */
  readonly type: ValueType;
  /** Whether it is found as an array, and whether as anything else. It may be both. */
  readonly hasArrays: boolean;
  readonly hasSingles: boolean;
  /** What each sampled row has there, with arrays unpacked and nulls left out. */
  readonly sample: readonly (readonly Json[])[];
  /** Values seen in the server's wider sample. */
  readonly examples: readonly Json[];
}

const SCALAR_TYPES: Readonly<Record<string, ValueType>> = {
  String: 'text',
  Int: 'number',
  BigInt: 'number',
  Float: 'number',
  Decimal: 'number',
  Boolean: 'boolean',
  Date: 'time',
  DateTime: 'time',
};

export const ISO_TIME = /^\d{4}-\d\d-\d\d([T ]\d\d:\d\d(:\d\d(\.\d+)?)?(Z|[+-]\d\d(:?\d\d)?)?)?$/;
const TIME_WORDS =
  /\b(time|timestamp|ts|date|datetime|epoch|at|on|when|since|until|start|end|created|updated|modified|published|expires|seen)\b/;

export function describeField(
  column: Column,
  path: Path,
  rows: readonly JsonObject[],
  examples: readonly Json[] = [],
): Field {
  const found = rows.map((row) => matchesAt(row[column.name], path).filter((value) => value !== null));
  const sample = found.map((values) => values.flat().filter((value) => value !== null));
  const hasArrays = column.kind === 'array' || found.some((values) => values.some(Array.isArray));
  const id = formatPath([column.name, ...path]);
  const label = column === DATA && path.length > 0 && !isDocumentColumn(path[0]) ? formatPath(path) : id;
  const lastKey = path.findLastIndex((step) => typeof step === 'string');
  const name = lastKey < 0 ? label : formatPath(path.slice(lastKey));
  return {
    id,
    label,
    name,
    column,
    path,
    type: valueType(column, path, name, [...sample.flat(), ...examples]),
    hasArrays,
    hasSingles: !hasArrays || found.some((values) => values.some((value) => !Array.isArray(value))),
    sample,
    examples,
  };
}

export function isList({ hasArrays, path }: Field): boolean {
  return hasArrays || path.includes(EACH);
}

export function isTime({ type }: Field): boolean {
  return type === 'time' || type === 'epochSeconds' || type === 'epochMilliseconds';
}

export function isScalar({ type }: Field): boolean {
  return type !== 'object' && type !== 'range' && type !== 'xml';
}

/** The words of a name in any style, in lower case: `createdAt` is `created at`. */
export function wordsOf(name: string): string {
  return name
    .replace(/([a-z])([A-Z])/g, '$1 $2')
    .replace(/[^a-z]+/gi, ' ')
    .trim()
    .toLowerCase();
}

export function matchesAt(value: Json | undefined, path: Path): Json[] {
  return path.reduce<Json[]>(
    (values, step) =>
      values.flatMap((parent) => {
        if (step === EACH) return Array.isArray(parent) ? parent : [];
        const child = childOf(parent, step);
        return child === undefined ? [] : [child];
      }),
    value === undefined ? [] : [value],
  );
}

function valueType(column: Column, path: Path, name: string, values: readonly Json[]): ValueType {
  const { kind, scalar, choices } = column;
  if (kind === 'xml') return 'xml';
  if (kind === 'map') return path.length > 0 ? 'text' : 'object';
  if (kind === 'range' && path.length === 0) return 'range';
  if (kind !== 'json' && scalar !== 'JSON') return choices ? 'choice' : (SCALAR_TYPES[scalar] ?? 'token');

  const all = (test: (value: Json) => boolean): boolean => values.length > 0 && values.every(test);
  if (all((value) => typeof value === 'string' && ISO_TIME.test(value))) return 'time';
  if (all((value) => typeof value === 'string')) return 'text';
  if (all((value) => typeof value === 'boolean')) return 'boolean';
  if (all(isObject)) return 'object';
  if (!all(isNumber)) return 'mixed';

  // Barcodes and telephone numbers lie in the same range as times, so the name has to agree.
  if (!TIME_WORDS.test(wordsOf(name))) return 'number';
  const within = (unit: number): boolean =>
    all((value) => typeof value === 'number' && value > 3e8 * unit && value < 5e9 * unit);
  if (within(1000)) return 'epochMilliseconds';
  return within(1) ? 'epochSeconds' : 'number';
}
