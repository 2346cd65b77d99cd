import { expect, test } from 'vitest';
import { useServer } from './support/server.js';
import { DEFINE, DELETE_MANY, stored, times, treeOf, UPDATE_MANY } from './support/writes.js';

const api = useServer();
const where = { data: { path: 'n', gt: 1 } };
const three = { a: { n: 1 }, b: { n: 2 }, c: { n: 3 } };

test('updateDocuments counts its matches, and leaves those that do not change alone', async () => {
  const [collection, other] = [await api.collectionOf(three), await api.collectionOf(three)];
  const update = { data: { path: 'n', set: 3 } };
  expect(await api.data(UPDATE_MANY, { collection, where, update })).toEqual({
    updateDocuments: { count: 2 },
  });
  expect(await stored(api, collection, `json_build_array(data -> 'n', version)`)).toEqual({
    a: [1, 1],
    b: [3, 2],
    c: [3, 1],
  });
  expect(await stored(api, other)).toEqual(three);
});

test('each document gets its own copy of what a step inserts', async () => {
  const collection = await api.collectionOf({ a: {}, b: {} });
  const data = [{ set: { n: [1] } }, { path: 'n[0]', increment: 1 }];
  await api.data(UPDATE_MANY, { collection, update: { data } });
  expect(await stored(api, collection)).toEqual({ a: { n: [2] }, b: { n: [2] } });
});

test('an edit of several batches meets each document once, and is all or nothing', async () => {
  const collection = await api.collectionOf([
    ...times(2000, (n) => ({ key: `k${n}`, data: 1 })),
    { key: 'z', data: 'x' },
  ]);
  const update = { data: { increment: 1 } };
  const distinct = async () => [...new Set(Object.values(await stored(api, collection)))];
  expect(await api.error(UPDATE_MANY, { collection, update })).toMatchObject({
    code: 'BAD_USER_INPUT',
    key: 'z',
  });
  expect(await distinct()).toEqual([1, 'x']);
  const result = await api.data(UPDATE_MANY, { collection, where: { data: { gt: 0 } }, update });
  expect(result.updateDocuments.count).toBe(2000);
  expect(await distinct()).toEqual([2, 'x']);
});

test('deleteDocuments deletes its matches', async () => {
  const [collection, other] = [await api.collectionOf(three), await api.collectionOf(three)];
  expect(await api.data(DELETE_MANY, { collection, where })).toEqual({ deleteDocuments: { count: 2 } });
  expect(await api.data(DELETE_MANY, { collection, where })).toEqual({ deleteDocuments: { count: 0 } });
  expect([await stored(api, collection), await stored(api, other)]).toEqual([{ a: { n: 1 } }, three]);
});

test.each([
  ['', '{}', {}],
  ['', '{and: []}', {}],
  ['', '{data: []}', {}],
  ['', '{data: {path: "n"}}', {}],
  ['', '{key: {ignoreCase: true}}', {}],
  ['', '{version: {gt: 0}, not: {}}', {}],
  ['($k: String)', '{key: {equals: $k}}', {}],
  ['($k: String)', '{key: {equals: $k}}', { k: null }],
  ['($k: String)', '{version: {gt: 0}, key: {equals: $k}}', {}],
  ['($k: StringFilter)', '{version: {gt: 0}, key: $k}', { k: null }],
  ['($o: JSON)', '{data: {contains: {owner: $o}}}', {}],
])('a bulk write refuses %s where: %s with %j', async (declared, filter, variables) => {
  const collection = await api.collectionOf(three);
  const target = `collection: "${collection}", where: ${filter}`;
  for (const field of [
    `deleteDocuments(${target})`,
    `updateDocuments(${target}, update: {data: {set: 0}})`,
  ]) {
    expect((await api.error(`mutation ${declared} { ${field} { count } }`, variables)).code).toBe(
      'BAD_USER_INPUT',
    );
  }
  expect(await stored(api, collection)).toEqual(three);
});

test('a read refuses a JSON literal whose variable was not sent, too', async () => {
  const error = await api.error(
    'query ($o: JSON) { documents(where: {data: {contains: {owner: $o}}}) { totalCount } }',
  );
  expect(error.code).toBe('BAD_USER_INPUT');
});

test('dropCollection deletes the documents, trees and all, and the definition', async () => {
  const [name, other] = [await api.collectionOf(treeOf({ a: null, b: 'a' })), await api.collectionOf(three)];
  await api.data(DEFINE, { input: { name, dataSchema: { type: 'object' } } });
  const drop = `mutation { dropCollection(name: "${name}") { count } }`;
  expect(await api.data(drop)).toEqual({ dropCollection: { count: 2 } });
  expect(await api.data(drop)).toEqual({ dropCollection: { count: 0 } });
  expect(await api.data(`{ collection(name: "${name}") { name } }`)).toEqual({ collection: null });
  expect([await stored(api, name), await stored(api, other)]).toEqual([{}, three]);
});
