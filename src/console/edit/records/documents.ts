import type { Json, JsonObject } from '../../../json/value.js';
import { request } from '../../api/client.js';
import type { RowKey } from '../../api/source.js';
import { stepsBetween } from '../model/changes.js';
import type { Field } from '../model/field.js';
import { guessSchema } from '../model/guessed-schema.js';
import { sameJson } from '../model/same-json.js';
import { type Configured, fieldOf, recordField } from '../model/schema-fields.js';
import { type Editable, notFound, type Stored, write } from './editable.js';

interface Definition {
  readonly collection: { readonly dataSchema: Json; readonly tagsSchema: Json } | null;
  readonly formFields: readonly Configured[];
}

const DEFINITION = `query ($collection: String!) {
  collection(name: $collection) { dataSchema tagsSchema }
  formFields(collection: $collection) { path settings }
}`;
const SAMPLE = `query ($collection: String!) { collection(name: $collection) { inferredSchema(sample: 100) } }`;
const READ = `query ($collection: String!, $key: String!) {
  document(collection: $collection, key: $key) { key data tags parentKey version }
}`;
const CREATE = 'mutation ($input: DocumentInput!) { row: createDocument(input: $input) { key } }';
const UPDATE = `mutation ($collection: String!, $key: String!, $update: DocumentUpdate!, $ifVersion: Int) {
  row: updateDocument(collection: $collection, key: $key, update: $update, ifVersion: $ifVersion) { key }
}`;
const KEYS = `query ($collection: String!, $text: String!) {
  documents(collection: $collection, where: { key: { gte: $text } }, first: 9) { nodes { key } }
}`;
const RECENT_TAGS = `query ($collection: String!) {
  documents(collection: $collection, orderBy: { field: CREATED_AT, direction: DESC }, first: 500) { nodes { tags } }
}`;

async function readDocument(collection: string, key: Json): Promise<Stored | undefined> {
  const { document } = await request<{ document: (JsonObject & { version: number }) | null }>(READ, {
    collection,
    key,
  });
  if (!document) return undefined;
  const { version, ...value } = document;
  return { value, version };
}

/** A sample only improves the form, so the form opens without one too. */
function sampledSchema(collection: string): Promise<Json | undefined> {
  return request<{ collection: { inferredSchema: Json } | null }>(SAMPLE, { collection }).then(
    (data) => data.collection?.inferredSchema,
    () => undefined,
  );
}

export async function openDocument(collection: string, rowKey: RowKey | undefined): Promise<Editable> {
  const key = rowKey?.key;
  const [definition, stored] = await Promise.all([
    request<Definition>(DEFINITION, { collection }),
    key === undefined ? undefined : readDocument(collection, key),
  ]);
  if (rowKey && !stored) throw notFound('document');
  const { dataSchema = null, tagsSchema = null } = definition.collection ?? {};
  const schemas = [dataSchema ?? guessSchema(stored?.value.data, await sampledSchema(collection))];
  const data = fieldOf(schemas, { label: 'Data', isRequired: true, configured: definition.formFields });

  return {
    noun: 'document',
    field: recordField(
      new Map([
        ['key', keyField()],
        ['data', data.type === 'any' && data.initial === undefined ? { ...data, initial: {} } : data],
        ['tags', tagsField(collection, tagsSchema)],
        ['parentKey', parentField(collection, key)],
      ]),
    ),
    jsonKey: 'data',
    isGuessed: dataSchema === null,
    stored,
    readAgain: () => readDocument(collection, key ?? ''),
    create: (value) => write(CREATE, { input: { ...value, collection } }),
    async update({ value: before, version }, after) {
      if (rowKey && sameJson(before, after)) return rowKey;
      const differs = (name: string): boolean => !sameJson(before[name], after[name]);

      const update = {
        ...(differs('data') && { data: stepsBetween(before.data, after.data) }),
        ...(differs('tags') && { tags: { set: after.tags ?? [] } }),
        ...(differs('parentKey') && { parentKey: after.parentKey ?? null }),
      };
      return write(UPDATE, { collection, key: before.key ?? null, update, ifVersion: version ?? null });
    },
  };
}

function keyField(): Field {
  return fieldOf([{ type: 'string', readOnly: true }], {
    label: 'Key',
    isRequired: false,
    defaults: { placeholder: 'Leave blank for a generated key' },
  });
}

function tagsField(collection: string, tagsSchema: Json): Field {
  const field = fieldOf([tagsSchema ?? {}, { type: 'array', items: { type: 'string' } }], {
    label: 'Tags',
    isRequired: true,
    defaults: { widget: 'multiSelect' },
  });
  // A facet would read the whole collection.
  let recent: Promise<{ documents: { nodes: { tags: string[] }[] } }> | undefined;
  return {
    ...field,
    async suggest() {
      recent ??= request(RECENT_TAGS, { collection });
      return [...new Set((await recent).documents.nodes.flatMap(({ tags }) => tags))]
        .sort()
        .map((value) => ({ value }));
    },
  };
}

function parentField(collection: string, ownKey: Json | undefined): Field {
  return {
    ...fieldOf([{ type: ['string', 'null'] }], {
      label: 'Parent',
      isRequired: true,
      defaults: { placeholder: 'The key of another document' },
    }),
    async suggest(text, signal) {
      // The keys from the text on come from the primary key, however few start with it.
      const { documents } = await request<{ documents: { nodes: { key: string }[] } }>(
        KEYS,
        { collection, text },
        { signal },
      );
      return documents.nodes.flatMap(({ key }) =>
        key.startsWith(text) && key !== ownKey ? { value: key } : [],
      );
    },
  };
}
