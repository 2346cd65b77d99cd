import pg from 'pg';
import { expect, onTestFinished } from 'vitest';

export const CREATE = `mutation ($input: DocumentInput!) {
  createDocument(input: $input) { key data tags parentKey version }
}`;
export const UPSERT = `mutation ($inputs: [DocumentInput!]!, $onConflict: OnConflict! = REPLACE) {
  upsertDocuments(inputs: $inputs, onConflict: $onConflict) { outcome document { key data tags parentKey version } }
}`;
export const UPDATE = `mutation ($collection: String!, $key: String! = "a", $update: DocumentUpdate!, $ifVersion: Int) {
  updateDocument(collection: $collection, key: $key, update: $update, ifVersion: $ifVersion) { data tags version }
}`;
export const UPDATE_MANY = `mutation ($collection: String!, $where: DocumentFilter! = {version: {gt: 0}}, $update: DocumentUpdate!) {
  updateDocuments(collection: $collection, where: $where, update: $update) { count }
}`;
export const DELETE = `mutation ($collection: String!, $key: String! = "a", $ifVersion: Int, $cascade: Boolean! = false) {
  deleteDocument(collection: $collection, key: $key, ifVersion: $ifVersion, cascade: $cascade) { key data }
}`;
export const DELETE_MANY = `mutation ($collection: String!, $where: DocumentFilter!, $cascade: Boolean! = false) {
  deleteDocuments(collection: $collection, where: $where, cascade: $cascade) { count }
}`;
export const DEFINE = `mutation ($input: CollectionInput!) {
  defineCollection(input: $input) { name description dataSchema tagsSchema }
}`;

/** `{ key: value }` for an SQL expression over the documents of a collection. */
export async function stored(api, collection, expression = 'data') {
  const rows = await api.sql(
    `select key, ${expression} as value from jsonbql.documents where collection = $1 order by key`,
    [collection],
  );
  return Object.fromEntries(rows.map(({ key, value }) => [key, value]));
}

/** Inputs for `{ key: parentKey }`. */
export function treeOf(parents) {
  return Object.entries(parents).map(([key, parentKey]) => ({ key, parentKey, data: {} }));
}

export function times(length, make) {
  return Array.from({ length }, (_, index) => make(index));
}

/** The code of each response's error, or `OK`. */
export async function codesOf(requests) {
  return (await Promise.all(requests)).map(({ errors }) => errors?.[0].extensions.code ?? 'OK');
}

/** Runs SQL in a transaction that stays open, so that requests queue up behind its locks until `release`. */
export async function holding(api, text, values?) {
  const client = new pg.Client(api.database.url);
  // Some tests end its database.
  client.on('error', () => {});
  await client.connect();
  onTestFinished(() => client.end());
  await client.query('begin');
  await client.query(text, values);
  const waiting = `select from pg_stat_activity where datname = current_database() and wait_event_type = 'Lock'`;
  return {
    untilWaiting: (count) => expect.poll(() => api.sql(waiting), { timeout: 20_000 }).toHaveLength(count),
    release: () => client.query('commit'),
  };
}

export function holdingDocuments(api, collection) {
  return holding(api, 'select from jsonbql.documents where collection = $1 for update', [collection]);
}
