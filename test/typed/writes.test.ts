import { beforeAll, beforeEach, expect, test } from 'vitest';
import { ExactNumber } from '../../src/json/value.js';
import { useServer } from '../support/server.js';
import { typedCollection } from './support.js';

const api = useServer();

const SCHEMA = {
  type: 'object',
  required: ['title'],
  properties: {
    title: { type: 'string', minLength: 1 },
    'list price': { type: 'number' },
    serial: { type: 'integer' },
    state: { enum: ['on sale', 'gone'] },
    note: { type: ['string', 'null'] },
    due: { type: 'string', format: 'date' },
    size: { type: ['object', 'null'], properties: { width: { type: 'number' }, height: { type: 'number' } } },
    labels: { type: 'array', items: { type: 'string' } },
  },
};

let collection: string;
beforeAll(async () => {
  collection = await typedCollection(api, 'Item', [], SCHEMA);
});
beforeEach(() =>
  api.sql(`delete from jsonbql.documents; insert into jsonbql.documents (collection, key, data) values
    ('${collection}', 'a', '{"title": "A", "serial": 1, "size": {"width": 1, "height": 2}, "labels": ["x"], "other": 1}'),
    ('${collection}', 'b', '{"title": "B", "serial": 2, "size": null}')`),
);

const stored = async () =>
  Object.fromEntries(
    (await api.sql('select key, data from jsonbql.documents')).map(({ key, data }) => [key, data]),
  );

test('create stores the original keys and values, with every digit', async () => {
  const response = await api.text(
    `mutation ($serial: Integer) { createItem(input: { key: "c", tags: ["t"], data: {
      title: "C", listPrice: 0.1234567890123456789012345, serial: $serial, state: ON_SALE, note: null, due: null
    } }) { tags data { listPrice serial state } } }`,
    { serial: new ExactNumber('9007199254740993') },
  );
  expect(response).toBe(
    '{"data":{"createItem":{"tags":["t"],"data":{"listPrice":0.1234567890123456789012345,"serial":9007199254740993,"state":"ON_SALE"}}}}',
  );
  expect(await api.sql("select data::text from jsonbql.documents where key = 'c'")).toEqual([
    {
      data: '{"note": null, "state": "on sale", "title": "C", "serial": 9007199254740993, "list price": 0.1234567890123456789012345}',
    },
  ]);
});

test.each([
  ['a', 'data: { size: { width: "+.5" } }', { size: { width: 0.5, height: 2 } }],
  ['b', 'data: { size: { width: 5 } }', { size: { width: 5 } }],
  ['b', 'data: { size: {} }', {}],
  ['a', 'data: { size: null, note: null }', { size: null, note: null }],
  ['a', 'data: { serial: null, size: { width: null } }', { serial: undefined, size: { height: 2 } }],
  ['a', 'data: { labels: ["y", "z"] }', { labels: ['y', 'z'] }],
  ['a', 'data: { serial: 10 }, dataJson: { path: "serial", increment: 1 }', { serial: 11 }],
])('an update of %s by %s changes that and no more', async (key, update, changes) => {
  const before = await stored();
  await api.data(`mutation { updateItem(key: "${key}", update: { ${update} }) { key } }`);
  expect(await stored()).toEqual({ ...before, [key]: { ...before[key], ...changes } });
});

test('upsert, bulk update and both deletes work on the collection', async () => {
  expect(
    await api.data(`mutation {
      upsertItems(inputs: [{ key: "b", data: { title: "Z" } }, { key: "c", data: { title: "C" } }], onConflict: MERGE) {
        outcome document { data { title serial } }
      }
      updateItems(where: { data: { serial: { gte: 2 } } }, update: { data: { state: gone } }) { count }
      deleteItem(key: "a", ifVersion: 1) { data { title } }
      deleteItems(where: { data: { serial: { isNull: true } } }) { count }
    }`),
  ).toEqual({
    upsertItems: [
      { outcome: 'UPDATED', document: { data: { title: 'Z', serial: 2 } } },
      { outcome: 'CREATED', document: { data: { title: 'C', serial: null } } },
    ],
    updateItems: { count: 1 },
    deleteItem: { data: { title: 'A' } },
    deleteItems: { count: 1 },
  });
  expect(await stored()).toEqual({ b: { title: 'Z', serial: 2, size: null, state: 'gone' } });
});

test.each([
  ['createItem(input: { data: { title: "" } })', 'VALIDATION_FAILED', 'input'],
  ['createItem(input: { data: { title: "C", serial: 1.5 } })', 'BAD_USER_INPUT', 'input.data.serial'],
  ['createItem(input: { data: { title: "C", due: "soon" } })', 'BAD_USER_INPUT', 'input.data.due'],
  [
    'upsertItems(inputs: { data: { title: "C", labels: ["\\u0000"] } })',
    'BAD_USER_INPUT',
    'inputs[0].data.labels[0]',
  ],
  ['updateItem(key: "a", update: { data: { title: null } })', 'VALIDATION_FAILED', 'update'],
  ['updateItem(key: "a", update: { data: { title: "Z" } }, ifVersion: 7)', 'VERSION_CONFLICT', 'ifVersion'],
  [
    'updateItem(key: "a", update: { data: { serial: 3 }, dataJson: { path: "title", increment: 1 } })',
    'BAD_USER_INPUT',
    'update.dataJson[0].increment',
  ],
  ['deleteItems(where: { data: { serial: { equals: $unsent } } })', 'BAD_USER_INPUT', 'where.data.serial'],
  ['deleteItems(where: { data: { title: { equals: "A" }, size: {} } })', 'BAD_USER_INPUT', 'where.data.size'],
  ['updateItems(where: { data: {} }, update: { data: { title: "Z" } })', 'BAD_USER_INPUT', 'where.data'],
])('%s is refused, and changes nothing', async (field, code, inputPath) => {
  const before = await stored();
  const variables = field.includes('$unsent') ? '($unsent: Integer)' : '';
  expect(await api.error(`mutation ${variables} { ${field} { __typename } }`)).toMatchObject({
    code,
    inputPath,
  });
  expect(await stored()).toEqual(before);
});

test('a key called path is left out with its variable, like any other', async () => {
  const name = await typedCollection(api, 'File', { a: { path: '/tmp', size: 1 } });
  await api.data(
    'mutation ($path: String) { updateFile(key: "a", update: { data: { path: $path, size: 2 } }) { key } }',
  );
  expect(await api.sql('select data from jsonbql.documents where collection = $1', [name])).toEqual([
    { data: { path: '/tmp', size: 2 } },
  ]);
});
