import { describe, expect, onTestFinished, test } from 'vitest';
import { startServer, useServer } from './support/server.js';
import { CREATE, codesOf, DEFINE, stored, times, UPDATE, UPDATE_MANY, UPSERT } from './support/writes.js';

const api = useServer();
const dataSchema = {
  type: 'object',
  required: ['size'],
  additionalProperties: false,
  properties: { size: { enum: ['S', 'M'] }, counts: { type: 'array', items: { maximum: 9 } } },
};
const tagsSchema = { maxItems: 2, items: { enum: ['red', 'blue', 'green'] } };
const good = { key: 'a', data: { size: 'S', counts: [9] }, tags: ['red', 'blue'] };

async function ruledCollection() {
  const name = await api.collectionOf([good]);
  await api.data(DEFINE, { input: { name, dataSchema, tagsSchema } });
  return name;
}

describe('every write is checked on its result', () => {
  const upsert = (onConflict, input) => (collection) => [
    UPSERT,
    { inputs: [{ collection, ...input }], onConflict },
  ];
  const edit = (mutation, update) => (collection) => [mutation, { collection, update }];

  test.each([
    ['create', 'size', (collection) => [CREATE, { input: { collection, data: {} } }]],
    ['replace', 'size', upsert('REPLACE', { key: 'a', data: { counts: [] } })],
    ['merge', 'size', upsert('MERGE', { key: 'a', data: { size: null } })],
    ['merge of tags', '', upsert('MERGE', { key: 'a', data: {}, tags: ['green'] })],
    ['merge of a new key', 'size', upsert('MERGE', { key: 'b', data: {} })],
    ['skip of a new key', 'size', upsert('SKIP', { key: 'b', data: {} })],
    ['edit', 'counts[0]', edit(UPDATE, { data: { path: 'counts[0]', increment: 1 } })],
    ['edit of tags', '[1]', edit(UPDATE, { tags: { set: ['red', 'pink'] } })],
    ['bulk edit', 'extra', edit(UPDATE_MANY, { data: { path: 'extra', set: 1 } })],
  ])('%s is refused', async (_name, path, request) => {
    const collection = await ruledCollection();
    expect(await api.error(...request(collection))).toMatchObject({
      code: 'VALIDATION_FAILED',
      faults: [{ path }],
    });
    expect(await stored(api, collection, 'version')).toEqual({ a: 1 });
  });

  test.each([
    ['a partial merge', 2, upsert('MERGE', { key: 'a', data: { counts: null } })],
    ['a skipped input', 1, upsert('SKIP', { key: 'a', data: 'unfit' })],
    ['an edit that is unfit half way', 2, edit(UPDATE, { data: [{ set: {} }, { path: 'size', set: 'M' }] })],
  ])('%s passes', async (_name, version, request) => {
    const collection = await ruledCollection();
    await api.data(...request(collection));
    expect(await stored(api, collection, 'version')).toEqual({ a: version });
  });
});

test('the error lists each fault with its path, index and choices', async () => {
  const collection = await ruledCollection();
  const inputs = [
    { collection: 'unruled', key: 'x', data: 1 },
    { collection, key: 'y', data: { size: 'XL', counts: [1, 10] } },
    { collection, key: 'z', data: { size: 'S' }, tags: ['pink'] },
  ];
  const inY = { index: 1, key: 'y', field: 'data' };
  expect(await api.error(UPSERT, { inputs })).toEqual({
    code: 'VALIDATION_FAILED',
    message:
      `The collection's rules are broken: at inputs[1] (key "y"), data.size must be one of ["S","M"]; ` +
      'at inputs[1] (key "y"), data.counts[1] must be <= 9; ' +
      'at inputs[2] (key "z"), tags[0] must be one of ["red","blue","green"].',
    inputPath: 'inputs[1]',
    faultCount: 3,
    faults: [
      { ...inY, path: 'size', keyword: 'enum', message: 'must be one of ["S","M"]', allowed: ['S', 'M'] },
      { ...inY, path: 'counts[1]', keyword: 'maximum', message: 'must be <= 9' },
      expect.objectContaining({ index: 2, field: 'tags', path: '[0]', allowed: ['red', 'blue', 'green'] }),
    ],
  });
  expect(await stored(api, 'unruled')).toEqual({});
});

test('a long list of faults is cut short, and counted', async () => {
  const input = { collection: await ruledCollection(), data: { size: 'S', counts: times(150, () => 10) } };
  const { faults, faultCount, message } = await api.error(CREATE, { input });
  expect([faults.length, faultCount, message.split('; ').at(-1)]).toEqual([100, 150, 'and 147 more.']);
});

test('a schema that stored documents break is refused, with their count and some keys', async () => {
  const name = await api.collectionOf(times(30, (n) => ({ key: `k${n + 10}`, data: n })));
  expect(await api.error(DEFINE, { input: { name, dataSchema: { maximum: 4 } } })).toMatchObject({
    code: 'VALIDATION_FAILED',
    count: 25,
    keys: times(10, (n) => `k${n + 15}`),
  });
  expect((await api.error(DEFINE, { input: { name, tagsSchema: { minItems: 1 } } })).count).toBe(30);
  expect(await api.sql('select from jsonbql.collections where name = $1', [name])).toEqual([]);
});

test('a field that is left out keeps its value, and null clears it', async () => {
  const name = await ruledCollection();
  await api.data(DEFINE, { input: { name, description: 'Shirts' } });
  const expected = { name, description: 'Shirts', dataSchema, tagsSchema: null };
  expect((await api.data(DEFINE, { input: { name, tagsSchema: null } })).defineCollection).toEqual(expected);
  const { collections } = await api.data('{ collections { name description dataSchema tagsSchema } }');
  expect(collections).toContainEqual(expected);
});

test('a changed definition reaches another running server at once', async () => {
  const other = await startServer({ databaseUrl: api.database.url });
  onTestFinished(other.close);
  const createUnder = async (schema) => {
    await api.data(DEFINE, { input: { name: 'shared', dataSchema: schema } });
    return codesOf([1, 5, 9].map((data) => other.request(CREATE, { input: { collection: 'shared', data } })));
  };
  expect(await createUnder({ maximum: 1 })).toEqual(['OK', 'VALIDATION_FAILED', 'VALIDATION_FAILED']);
  expect(await createUnder({ maximum: 5 })).toEqual(['OK', 'OK', 'VALIDATION_FAILED']);
  expect(await createUnder(null)).toEqual(['OK', 'OK', 'OK']);
});
