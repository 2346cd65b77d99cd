import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { RawJson } from '../src/json/stringify.js';
import { pageOf, walk } from './support/paging.js';
import { startServer, useServer } from './support/server.js';

const api = useServer();

async function expectOrder(collection, orderBy, keys) {
  for (const size of [{ first: 1 }, { first: 2 }, { last: 1 }, { last: 2 }]) {
    expect(await walk(api, { collection, orderBy, ...size }), JSON.stringify(size)).toEqual([...keys]);
  }
}

describe('every row comes once, forwards and backwards', () => {
  test.each([
    ['ASC', 'CBA'],
    ['DESC', 'ABC'],
  ])('rows a microsecond apart, %s', async (direction, keys) => {
    const collection = await api.collectionOf({ A: 3, B: 2, C: 1 });
    await api.sql(
      `update jsonbql.documents set created_at = '2026-03-01Z'::timestamptz + data::int * interval '1 microsecond'
      where collection = $1`,
      [collection],
    );
    await expectOrder(collection, { field: 'CREATED_AT', direction }, keys);
  });

  test.each([
    ['ASC', 'ABCDE'],
    ['DESC', 'EDCBA'],
  ])('five rows with one sort value, %s', async (direction, keys) => {
    await expectOrder(await api.collectionOf({ A: 1, B: 1, C: 1, D: 1, E: 1 }), { direction }, keys);
  });

  test.each([
    ['ASC', 'LAST', 'ABCD'],
    ['ASC', 'FIRST', 'BCDA'],
    ['DESC', 'LAST', 'ADCB'],
    ['DESC', 'FIRST', 'DCBA'],
  ])('ranks 1, null, missing and null, %s with nulls %s', async (direction, nulls, keys) => {
    const collection = await api.collectionOf({
      A: { rank: 1 },
      B: { rank: null },
      C: {},
      D: { rank: null },
    });
    await expectOrder(collection, { path: 'rank', direction, nulls }, keys);
  });

  test('mixed directions', async () => {
    const collection = await api.collectionOf({ A: [1, 1], B: [1, 2], C: [2, 1], D: [1], E: [1, 2], F: [] });
    await expectOrder(collection, [{ path: '[0]' }, { path: '[1]', direction: 'DESC' }], 'EBADCF');
  });

  test('mixed types, as jsonb sorts them', async () => {
    const collection = await api.collectionOf({ A: {}, B: [1], C: true, D: 10, E: 9, F: 'a', G: [] });
    await expectOrder(collection, {}, 'GFEDCBA');
  });

  test('numbers that one double holds', async () => {
    const [A, B, C] = ['3', '2', '1'].map((digit) => new RawJson(`0.100000000000000000000${digit}`));
    await expectOrder(await api.collectionOf({ A, B, C }), {}, 'CBA');
  });

  test('ignoring case', async () => {
    const collection = await api.collectionOf({ A: 'b', B: 'C\\N', C: 'a', D: 'B' });
    await expectOrder(collection, { ignoreCase: true }, 'CADB');
  });

  test('across collections that share keys', async () => {
    const collections = [await api.collectionOf({ a: 1, b: 1 }), await api.collectionOf({ a: 1, b: 1 })];
    const variables = { where: { collection: { in: collections } }, first: 1 };
    expect(await walk(api, variables)).toEqual([...'abab']);
    expect(await walk(api, { ...variables, orderBy: { field: 'KEY' } })).toEqual([...'aabb']);
  });
});

describe('over the keys 1 to 4', () => {
  let collection: string;
  let cursors: string[];
  beforeAll(async () => {
    collection = await api.collectionOf({ 1: 1, 2: 2, 3: 3, 4: 4 });
    ({ cursors } = await pageOf(api, { collection }));
  });

  test.each([
    [{ last: 2, before: 3 }, '12', false, true],
    [{ first: 2, after: 2 }, '34', true, false],
    [{ first: 2, after: null }, '12', false, true],
    [{ first: 4 }, '1234', false, false],
    [{ first: 0 }, '', false, true],
    [{ last: 0 }, '', true, false],
    [{ last: 3 }, '234', true, false],
    [{ after: 4 }, '', true, false],
    [{ before: 1 }, '', false, true],
    [{ after: 1, before: 4 }, '23', true, true],
    [{ first: 1, before: 4 }, '1', false, true],
    [{ last: 9, after: 1 }, '234', true, false],
    [{ after: 3, before: 2 }, '', true, true],
    [{ after: 1, where: { data: { gt: 1 } } }, '234', false, false],
  ])('%j gives "%s", previous %s, next %s', async (args, keys, hasPreviousPage, hasNextPage) => {
    const [after, before] = [args.after, args.before].map((key) => key && cursors[key - 1]);
    expect(await pageOf(api, { collection, ...args, after, before })).toMatchObject({
      keys: [...keys],
      hasPreviousPage,
      hasNextPage,
      startCursor: cursors[keys.at(0) - 1] ?? null,
      endCursor: cursors[keys.at(-1) - 1] ?? null,
      totalCount: args.where ? 3 : 4,
    });
  });

  test('a cursor works on another server', async () => {
    const other = await startServer({ databaseUrl: api.database.url });
    onTestFinished(other.close);
    expect((await pageOf(other, { collection, after: cursors[1] })).keys).toEqual(['3', '4']);
  });

  const refusal = (orderBy, after) =>
    api.error(
      `query ($orderBy: [DocumentOrder!], $after: String) {
        documents(collection: "${collection}", orderBy: $orderBy, after: $after) { nodes { key } }
      }`,
      { orderBy, after },
    );

  test.each([{ path: 'b' }, { direction: 'DESC' }, { nulls: 'FIRST' }, { ignoreCase: true }])(
    'a cursor is refused once the order changes by %j',
    async (change) => {
      const { endCursor } = await pageOf(api, { collection, orderBy: { path: 'a' } });
      expect(await refusal({ path: 'a', ...change }, endCursor)).toEqual({
        code: 'BAD_USER_INPUT',
        message: `Invalid cursor "${endCursor}" at after: it comes from another order; use the same orderBy, or start again.`,
        inputPath: 'after',
      });
    },
  );

  test('a cursor whose sort value was changed is refused by name', async () => {
    const { endCursor } = await pageOf(api, { collection, orderBy: {} });
    const text = Buffer.from(endCursor, 'base64url').toString().replace('"4"', '"{"');
    const changed = Buffer.from(text).toString('base64url');
    expect(await refusal({}, changed)).toEqual({
      code: 'BAD_USER_INPUT',
      message: `Invalid cursor "${changed}" at after: expected a cursor that this connection returned.`,
      inputPath: 'after',
    });
  });
});

test('a cursor outlives its row, and the flags stay exact', async () => {
  const collection = await api.collectionOf({ A: 1, B: 2, C: 3 });
  const { cursors } = await pageOf(api, { collection, orderBy: {} });
  await api.sql(`delete from jsonbql.documents where collection = $1 and key <> 'B'`, [collection]);
  expect(await pageOf(api, { collection, orderBy: {}, after: cursors[0], before: cursors[2] })).toMatchObject(
    {
      keys: ['B'],
      hasPreviousPage: false,
      hasNextPage: false,
    },
  );
});

test('a page holds 20 rows unless told otherwise, and with only "before" they are the nearest', async () => {
  const keys = Array.from({ length: 25 }, (_, index) => `k${10 + index}`);
  const collection = await api.collectionOf(keys.map((key) => ({ key })));
  expect((await pageOf(api, { collection })).keys).toEqual(keys.slice(0, 20));
  const { endCursor } = await pageOf(api, { collection, last: 1 });
  expect((await pageOf(api, { collection, before: endCursor })).keys).toEqual(keys.slice(4, 24));
});
