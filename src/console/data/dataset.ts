import { parseJson } from '../../json/parse.js';
import { stringifyJson } from '../../json/stringify.js';
import { isObject, type Json, type JsonObject } from '../../json/value.js';
import type { RowKey, Source } from '../api/source.js';
import { type Literal, Word } from './operation.js';

export interface Column {
  /** Its GraphQL field, in rows and in filters. */
  readonly name: string;
  /** Its name in orders, facets and stats. */
  readonly enumValue: string;
  readonly kind: 'scalar' | 'json' | 'array' | 'map' | 'range' | 'xml';
  /** The GraphQL type of its value, of its elements or of its bounds. */
  readonly scalar: string;
  /** An enum's GraphQL names, with the labels that PostgreSQL stores. */
  readonly choices?: readonly { readonly name: string; readonly label: string }[] | null;
}

export interface Relation {
  readonly name: string;
  /** The table at the other end. */
  readonly typeName: string;
  readonly isMany: boolean;
  /** The columns that are equal, at this end and at the other. */
  readonly columns: readonly string[];
  readonly targetColumns: readonly string[];
}

/** A collection or a table, described alike, so that little else has to tell them apart. */
export interface Dataset {
  readonly source: Source;
  readonly title: string;
  readonly description: string | null;
  readonly noun: 'document' | 'row';
  readonly listField: string;
  readonly rowField: string;
  /** What both root fields are always given. */
  readonly rootArguments: Readonly<Record<string, Literal>>;
  readonly columns: readonly Column[];
  readonly key: readonly Column[];
  readonly relations: readonly Relation[];
  readonly canWrite: boolean;
}

const KEY: Column = { name: 'key', enumValue: 'KEY', kind: 'scalar', scalar: 'String' };
export const DATA: Column = { name: 'data', enumValue: 'DATA', kind: 'json', scalar: 'JSON' };
const DOCUMENT_COLUMNS: readonly Column[] = [
  KEY,
  DATA,
  { name: 'tags', enumValue: 'TAGS', kind: 'array', scalar: 'String' },
  { name: 'parentKey', enumValue: 'PARENT_KEY', kind: 'scalar', scalar: 'String' },
  { name: 'version', enumValue: 'VERSION', kind: 'scalar', scalar: 'Int' },
  { name: 'createdAt', enumValue: 'CREATED_AT', kind: 'scalar', scalar: 'DateTime' },
  { name: 'updatedAt', enumValue: 'UPDATED_AT', kind: 'scalar', scalar: 'DateTime' },
];

export function isDocumentColumn(name: unknown): boolean {
  return DOCUMENT_COLUMNS.some((column) => column.name === name);
}

export function collectionDataset(name: string, description: string | null, canWrite: boolean): Dataset {
  return {
    source: { kind: 'collection', name },
    title: name,
    description,
    noun: 'document',
    listField: 'documents',
    rowField: 'document',
    rootArguments: { collection: name },
    columns: DOCUMENT_COLUMNS,
    key: [KEY],
    relations: [],
    canWrite,
  };
}

export function sourceId({ kind, name }: Source): string {
  return `${kind}:${name}`;
}

/** What selects a column's whole value. */
export function selectionOf({ name, kind }: Column): string {
  if (kind === 'range') return `${name} { lower upper lowerInclusive upperInclusive isEmpty }`;
  return kind === 'xml' ? `${name} { source }` : name;
}

/** A value as an operand for this column. */
export function literalFor({ choices }: Column, value: Json): Literal {
  return choices && typeof value === 'string' ? new Word(value) : value;
}

export function isKey({ key }: Dataset, column: Column): boolean {
  return key.some(({ name }) => name === column.name);
}

export function keyOf({ key }: Dataset, node: JsonObject): RowKey {
  return Object.fromEntries(key.map(({ name }) => [name, node[name] ?? null]));
}

/** The arguments of `rowField` that find this row. */
export function rowArguments(dataset: Dataset, key: RowKey): Record<string, Literal> {
  const own = dataset.key.map((column) => [column.name, literalFor(column, key[column.name] ?? null)]);
  return { ...dataset.rootArguments, ...Object.fromEntries(own) };
}

/** How the URL names a row: a document by its key, and a table's row by its key fields as JSON. */
export function rowId(source: Source, key: RowKey): string {
  return source.kind === 'collection' ? String(key.key) : stringifyJson(key);
}

export function parseRowId(source: Source, id: string): RowKey {
  if (source.kind === 'collection') return { key: id };
  try {
    const key = parseJson(id);
    return isObject(key) ? key : {};
  } catch {
    return {};
  }
}

export function rowTitle(key: RowKey): string {
  return Object.values(key)
    .map((part) => (typeof part === 'string' ? part : stringifyJson(part)))
    .join(', ');
}
