import { expect, test } from 'vitest';
import { useServer } from './support/server.js';
import {
  CREATE,
  codesOf,
  DEFINE,
  DELETE,
  holding,
  holdingDocuments,
  stored,
  times,
  treeOf,
  UPDATE,
  UPDATE_MANY,
  UPSERT,
} from './support/writes.js';

const api = useServer();
const increment = { data: { path: 'n', increment: 1 } };

/** Starts each request once those before it wait behind the lock, and then lets them all go. */
async function race(lock, ...requests) {
  const responses = [];
  for (const [query, variables] of requests) {
    responses.push(api.request(query, variables));
    await lock.untilWaiting(responses.length);
  }
  await lock.release();
  return codesOf(responses);
}

test('200 concurrent increments add 200', async () => {
  const collection = await api.collectionOf({ a: {} });
  const results = await Promise.all(times(200, () => api.data(UPDATE, { collection, update: increment })));
  expect(new Set(results.map(({ updateDocument }) => updateDocument.data.n)).size).toBe(200);
  expect(await stored(api, collection, 'json_build_array(data, version)')).toEqual({ a: [{ n: 200 }, 201] });
});

test('edits, bulk edits and merges of one document do not lose each other', async () => {
  const collection = await api.collectionOf({ a: {} });
  const codes = await race(
    await holdingDocuments(api, collection),
    [UPDATE, { collection, update: increment }],
    [UPSERT, { inputs: [{ collection, key: 'a', data: { x: 1 }, tags: ['t'] }], onConflict: 'MERGE' }],
    [UPDATE_MANY, { collection, update: increment }],
    [UPSERT, { inputs: [{ collection, key: 'a', data: { y: 1 } }], onConflict: 'MERGE' }],
  );
  expect(codes).toEqual(['OK', 'OK', 'OK', 'OK']);
  expect(await stored(api, collection, 'json_build_array(data, tags, version)')).toEqual({
    a: [{ n: 2, x: 1, y: 1 }, ['t'], 5],
  });
});

test('a bulk edit passes over a document that stops matching while it waits', async () => {
  const collection = await api.collectionOf({ a: { n: 0 } });
  const claim = [UPDATE_MANY, { collection, where: { data: { path: 'n', equals: 0 } }, update: increment }];
  expect(await race(await holdingDocuments(api, collection), claim, claim)).toEqual(['OK', 'OK']);
  expect(await stored(api, collection)).toEqual({ a: { n: 1 } });
});

test('of two updates with the same ifVersion, one wins', async () => {
  const collection = await api.collectionOf({ a: {} });
  const update = [UPDATE, { collection, update: increment, ifVersion: 1 }];
  expect(await race(await holdingDocuments(api, collection), update, update)).toEqual([
    'OK',
    'VERSION_CONFLICT',
  ]);
  expect(await stored(api, collection)).toEqual({ a: { n: 1 } });
});

test('of many that create one key, one wins', async () => {
  const create = (data) => api.request(CREATE, { input: { collection: 'once', key: 'a', data } });
  const codes = await codesOf(times(8, create));
  expect(codes.toSorted()).toEqual([...times(7, () => 'CONFLICT'), 'OK']);
  expect(await stored(api, 'once')).toEqual({ a: codes.indexOf('OK') });
});

test.each(['REPLACE', 'MERGE'])(
  'two batches that share keys in opposite order both finish: %s',
  async (onConflict) => {
    const collection = await api.collectionOf({ k25: {} });
    const batch = (name) => times(50, (n) => ({ collection, key: `k${n}`, data: { [name]: n } }));
    const codes = await race(
      await holdingDocuments(api, collection),
      [UPSERT, { inputs: batch('x'), onConflict }],
      [UPSERT, { inputs: batch('y').reverse(), onConflict }],
    );
    expect(codes).toEqual(['OK', 'OK']);
    expect(await stored(api, collection)).toEqual(
      Object.fromEntries(times(50, (n) => [`k${n}`, onConflict === 'MERGE' ? { x: n, y: n } : { y: n }])),
    );
  },
);

const movers = {
  edit: (collection, key, parentKey) => [UPDATE, { collection, key, update: { parentKey } }],
  'bulk edit': (collection, key, parentKey) => [
    UPDATE_MANY,
    { collection, where: { key: { equals: key } }, update: { parentKey } },
  ],
  upsert: (collection, key, parentKey) => [UPSERT, { inputs: [{ collection, key, parentKey, data: {} }] }],
};

test.each(Object.keys(movers))('an edit and a concurrent %s cannot each add half of a loop', async (name) => {
  const collection = await api.collectionOf(treeOf({ a: null, underA: 'a', b: null, underB: 'b' }));
  const codes = await race(
    await holdingDocuments(api, collection),
    movers.edit(collection, 'a', 'underB'),
    movers[name](collection, 'b', 'underA'),
  );
  expect(codes).toEqual(['OK', 'CONFLICT']);
  expect(await stored(api, collection, 'parent_key')).toEqual({
    a: 'underB',
    underA: 'a',
    b: null,
    underB: 'b',
  });
});

test.each([
  [true, 'OK', []],
  [false, 'CONFLICT', ['a', 'late']],
])('a delete with cascade %s meets a child that is added meanwhile', async (cascade, code, keys) => {
  const collection = await api.collectionOf({ a: {} });
  const adding = await holding(
    api,
    `insert into jsonbql.documents (collection, key, data, parent_key) values ($1, 'late', '{}', 'a')`,
    [collection],
  );
  expect(await race(adding, [DELETE, { collection, cascade }])).toEqual([code]);
  expect(Object.keys(await stored(api, collection))).toEqual(keys);
});

test('a cascade takes a descendant that is edited, and spares none that is added, while it runs', async () => {
  const collection = await api.collectionOf(treeOf({ a: null, b: 'a', c: 'b' }));
  const changing = await holding(
    api,
    `with edited as (update jsonbql.documents set data = '1' where collection = $1 and key = 'b')
    insert into jsonbql.documents (collection, key, data, parent_key) values ($1, 'late', '{}', 'c')`,
    [collection],
  );
  expect(await race(changing, [DELETE, { collection, cascade: true }])).toEqual(['OK']);
  expect(await stored(api, collection)).toEqual({});
});

test('a cascade spares a subtree that is detached while it runs', async () => {
  const collection = await api.collectionOf(treeOf({ a: null, b: 'a', c: 'b' }));
  const codes = await race(
    await holding(api, `select from jsonbql.documents where collection = $1 and key = 'b' for update`, [
      collection,
    ]),
    [UPDATE, { collection, key: 'b', update: { parentKey: null } }],
    [DELETE, { collection, cascade: true }],
  );
  expect(codes).toEqual(['OK', 'OK']);
  expect(await stored(api, collection, 'parent_key')).toEqual({ b: null, c: 'b' });
});

test('a definition sees a write that is under way', async () => {
  const collection = await api.collectionOf({ a: 1 });
  const codes = await race(
    await holdingDocuments(api, collection),
    [UPDATE, { collection, update: { data: { set: 'text' } } }],
    [DEFINE, { input: { name: collection, dataSchema: { type: 'number' } } }],
  );
  expect(codes).toEqual(['OK', 'VALIDATION_FAILED']);
  expect(await api.sql('select from jsonbql.collections where name = $1', [collection])).toEqual([]);
});

test('a write sees a definition that is under way', async () => {
  const collection = await api.collectionOf({ a: 1 });
  const codes = await race(
    await holding(api, 'lock jsonbql.collections in share mode'),
    [DEFINE, { input: { name: collection, dataSchema: { type: 'number' } } }],
    [CREATE, { input: { collection, data: 'text' } }],
  );
  expect(codes).toEqual(['OK', 'VALIDATION_FAILED']);
  expect(await stored(api, collection)).toEqual({ a: 1 });
});
