import { z } from 'zod';
import { badInput } from '../../errors.js';
import { describeRecord, type JsonRecord } from '../../files/read-records.js';
import { storableJson } from '../../json/storable.js';
import { RawJson, showJson, stringifyJson } from '../../json/stringify.js';
import { isObject, type Json, member } from '../../json/value.js';
import type { Limits } from '../../limits.js';
import { INDEX_KINDS, type IndexDefinition } from '../../query/indexes/definition.js';
import { INSTANT_PATTERN } from '../../query/time-patterns.js';
import { draftOf } from '../documents/draft.js';
import { documentColumn } from '../documents/model.js';
import { checkIndex } from '../indexes/statements.js';
import type { Row } from '../rows.js';
import { checkDefinition } from '../rules/define.js';
import { type Definition, emptyDefinition } from '../rules/definitions.js';
import { withGivenNames } from '../typed/collections.js';
import { storedNames } from '../typed/given-names.js';
import type { StagedDraft } from './staging.js';

// Every line of an export carries the version and stands alone, so a file may be filtered, split or shuffled.
const FORMAT_VERSION = 1;

const DOCUMENT_FIELDS = [
  'collection',
  'key',
  'parentKey',
  'tags',
  'version',
  'createdAt',
  'updatedAt',
  'data',
] as const;

export function documentLine(row: Row): string {
  const line: Record<string, unknown> = { formatVersion: FORMAT_VERSION };
  for (const field of DOCUMENT_FIELDS) {
    const column = documentColumn(field);
    const cell = row.cell(column);
    line[field] = cell === null ? null : column.kind.decode(cell);
  }
  return `${stringifyJson(line)}\n`;
}

export function definitionLine({ name, description, dataSchema, tagsSchema, ...types }: Definition): string {
  const raw = (text: string | null): RawJson | null => (text === null ? null : new RawJson(text));
  const { typeName, inferredSchema, givenNames } = types;
  const definition = {
    name,
    description,
    dataSchema: raw(dataSchema),
    tagsSchema: raw(tagsSchema),
    ...(typeName !== null && { typeName, inferredSchema: raw(inferredSchema), givenNames: raw(givenNames) }),
  };
  return `${stringifyJson({ formatVersion: FORMAT_VERSION, definition })}\n`;
}

export function indexLine({ collection, path, kind, unique }: IndexDefinition): string {
  return `${stringifyJson({ formatVersion: FORMAT_VERSION, index: { collection, path, kind, unique } })}\n`;
}

const json = z.custom<Json>((value) => value !== undefined, 'expected a value');
const instant = z.string().regex(new RegExp(INSTANT_PATTERN), 'expected an RFC 3339 time');
const formatVersion = z.literal(FORMAT_VERSION);

const documentFormat = z.strictObject({
  formatVersion,
  collection: z.string(),
  key: z.string(),
  parentKey: z.string().nullable(),
  tags: z.array(z.string()),
  version: z.int32().positive(),
  createdAt: instant,
  updatedAt: instant,
  data: json,
});

const definitionFormat = z.strictObject({
  formatVersion,
  definition: z.strictObject({
    name: z.string(),
    description: z.string().nullable(),
    dataSchema: json,
    tagsSchema: json,
    typeName: z.string().optional(),
    inferredSchema: json.optional(),
    givenNames: storedNames.optional(),
  }),
});

const indexFormat = z.strictObject({
  formatVersion,
  index: z.strictObject({
    collection: z.string(),
    path: json,
    kind: z.enum(INDEX_KINDS),
    unique: z.boolean(),
  }),
});

export type ExportLine =
  | { readonly document: StagedDraft }
  | { readonly definition: Definition }
  | { readonly index: IndexDefinition };

export function readLine(record: JsonRecord, limits: Limits): ExportLine {
  const at = describeRecord(record);
  const { value } = record;
  const version = isObject(value) ? member(value, 'formatVersion') : undefined;
  if (!isObject(value) || version === undefined) {
    throw badInput(
      'export line',
      at,
      'expected a formatVersion; for a file that "jsonbql export" did not write, use --collection',
    );
  }
  if (version !== FORMAT_VERSION) {
    throw badInput(
      `formatVersion ${showJson(version)}`,
      at,
      `expected ${FORMAT_VERSION}; a file from a newer jsonbql needs an upgrade`,
    );
  }
  const parse = <Line>(format: z.ZodType<Line>): Line => {
    const { data, error } = format.safeParse(value);
    if (!error) return data;
    throw badInput(
      'export line',
      at,
      error.issues.map(({ path, message }) => [...path, message].join(': ')).join('; '),
    );
  };
  if (member(value, 'index') !== undefined)
    return { index: checkIndex(parse(indexFormat).index, at, limits) };
  if (member(value, 'definition') !== undefined)
    return { definition: definitionOf(parse(definitionFormat).definition, at, limits) };
  const document = parse(documentFormat);
  return { document: { ...draftOf(document, { at }, limits), history: document } };
}

function definitionOf(
  { inferredSchema = null, givenNames = [], ...input }: z.infer<typeof definitionFormat>['definition'],
  at: string,
  limits: Limits,
): Definition {
  return withGivenNames({
    ...emptyDefinition(input.name),
    ...checkDefinition(input, at, limits),
    inferredSchema:
      inferredSchema === null ? null : storableJson(inferredSchema, `${at}.inferredSchema`, limits),
    givenNames: JSON.stringify(givenNames),
  });
}
