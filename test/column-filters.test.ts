import { beforeAll, describe, expect, test } from 'vitest';
import { useServer } from './support/server.js';

const api = useServer();

async function expectSplit(collection, where, keys, all) {
  expect(await api.keysWhere(collection, where)).toEqual([...keys]);
  expect(await api.keysWhere(collection, { not: where })).toEqual(
    [...all].filter((key) => !keys.includes(key)),
  );
}

const tagged = (tagsByKey) =>
  api.collectionOf(Object.entries(tagsByKey).map(([key, tags]) => ({ key, tags })));

describe('tags', () => {
  let collection: string;
  beforeAll(async () => {
    collection = await tagged({ A: ['red', 'blue'], B: ['red'], C: ['green', 'blue'], D: [] });
  });

  test.each([
    [{ contains: ['red'] }, 'AB'],
    [{ contains: [] }, 'ABCD'],
    [{ containedBy: ['red', 'blue'] }, 'ABD'],
    [{ overlaps: ['red', 'green'] }, 'ABC'],
    [{ overlaps: [] }, ''],
    [{ equals: ['red', 'blue'] }, 'A'],
    [{ equals: ['blue', 'red'] }, ''],
    [{ equals: [] }, 'D'],
    [{ length: { equals: 0 } }, 'D'],
    [{ at: { index: 1, is: { equals: 'BLUE', ignoreCase: true } } }, 'AC'],
    [{ at: { index: 300, is: { equals: 'red' } } }, ''],
    [{ at: { index: -1, is: { equals: 'red' } } }, 'B'],
    [{ at: { index: 1, is: { not: { equals: 'blue' } } } }, ''],
    [{ at: { index: -2147483648, is: { isNull: true } } }, ''],
    [{ at: { index: 2147483647, is: { isNull: true } } }, ''],
    [{ at: { index: [0, 0], is: { equals: 'red' } } }, ''],
    [{ slice: { start: 0, end: 1, is: { equals: ['red'] } } }, 'AB'],
    [{ slice: { start: 1, is: { equals: [] } } }, 'BD'],
    [{ slice: { end: -1, is: { equals: ['green'] } } }, 'C'],
    [{ slice: { start: -2147483648, end: 2147483647, is: { length: { equals: 2 } } } }, 'AC'],
    [{ some: { startsWith: 'g' } }, 'C'],
    [{ every: { equals: 'red' } }, 'BD'],
    [{ none: { equals: 'red' } }, 'CD'],
    [{ isNull: true }, ''],
    [{ not: { contains: ['blue'] } }, 'BD'],
  ])('%j finds "%s"', (tags, keys) => expectSplit(collection, { tags }, keys, 'ABCD'));

  test.each(['', '}', 'x,y', 'NULL', 'a\\b', '"', ' a '])(
    'the tag %j is stored and found unchanged',
    async (tag) => {
      const collection = await tagged({ A: [tag], B: ['x', 'y', 'a'] });
      const { document } = await api.data(`{ document(collection: "${collection}", key: "A") { tags } }`);
      expect(document.tags).toEqual([tag]);
      expect(
        await api.sql(`select tags from jsonbql.documents where collection = $1 and key = 'A'`, [collection]),
      ).toEqual([{ tags: [tag] }]);
      for (const tags of [
        { equals: [tag] },
        { overlaps: [tag] },
        { some: { in: [tag], ignoreCase: true } },
      ]) {
        expect(await api.keysWhere(collection, { tags })).toEqual(['A']);
      }
    },
  );
});

describe('strings', () => {
  let collection: string;
  beforeAll(async () => {
    const parents = { A: 'a_b', B: 'aXb', C: 'b%\\', D: 'Éa', E: null };
    const inputs = Object.entries(parents).map(([key, parentKey]) => ({ key, parentKey, tags: ['child'] }));
    const roots = Object.values(parents).flatMap((key) => (key ? [{ key }] : []));
    collection = await api.collectionOf([...roots, ...inputs]);
  });

  test.each([
    [{ equals: 'a_b' }, 'A'],
    [{ equals: 'éA', ignoreCase: true }, 'D'],
    [{ in: ['a_b', 'axb'] }, 'A'],
    [{ in: ['éa', 'AXB'], ignoreCase: true }, 'BD'],
    [{ in: [] }, ''],
    [{ gt: 'a_b' }, 'CD'],
    [{ gte: 'a_b' }, 'ACD'],
    [{ lt: 'a_b' }, 'B'],
    [{ lte: 'a_b' }, 'AB'],
    [{ lt: 'B', ignoreCase: true }, 'AB'],
    [{ contains: '_' }, 'A'],
    [{ contains: '' }, 'ABCD'],
    [{ startsWith: 'b%' }, 'C'],
    [{ startsWith: 'é', ignoreCase: true }, 'D'],
    [{ endsWith: '\\' }, 'C'],
    [{ like: 'a_b' }, 'AB'],
    [{ like: 'a\\_b' }, 'A'],
    [{ like: '%\\\\' }, 'C'],
    [{ like: '_a' }, 'D'],
    [{ regex: '^a[A-Z]' }, 'B'],
    [{ regex: '^é', ignoreCase: true }, 'D'],
    [{ isNull: true }, 'E'],
    [{ isNull: false }, 'ABCD'],
    [{ not: { equals: 'a_b' } }, 'BCDE'],
    [{ ignoreCase: true, not: { startsWith: 'A' } }, 'CDE'],
    [{ ignoreCase: true, not: { startsWith: 'A', ignoreCase: false } }, 'ABCDE'],
  ])('%j finds "%s"', async (parentKey, keys) => {
    expect(await api.keysWhere(collection, { tags: { contains: 'child' }, parentKey })).toEqual([...keys]);
  });
});

describe('the other fields', () => {
  let collection: string;
  beforeAll(async () => {
    collection = await api.collectionOf({ A: 1, B: 2, C: 3 });
    await api.sql(
      `update jsonbql.documents set version = data::int,
        created_at = '2026-03-01Z'::timestamptz + data::int * interval '1 microsecond',
        updated_at = '2026-04-01Z'::timestamptz + data::int * interval '24 hours'
      where collection = $1`,
      [collection],
    );
  });

  const second = '2026-03-01T00:00:00.000002Z';
  test.each([
    ['equals', 'B'],
    ['in', 'B'],
    ['gt', 'C'],
    ['gte', 'BC'],
    ['lt', 'A'],
    ['lte', 'AB'],
  ])('%s on a whole number and on a time finds "%s"', async (operator, keys) => {
    await expectSplit(collection, { version: { [operator]: 2 } }, keys, 'ABC');
    await expectSplit(collection, { createdAt: { [operator]: second } }, keys, 'ABC');
  });

  test.each([
    [{ version: { not: { in: [1, 3] } } }, 'B'],
    [{ version: { isNull: true } }, ''],
    [{ createdAt: { isNull: false, not: { equals: second } } }, 'AC'],
    [{ updatedAt: { equals: '2026-04-02' } }, 'A'],
    [{ updatedAt: { equals: '2026-04-03T05:45:00+05:45' } }, 'B'],
    [{ key: { gt: 'A' }, version: { lt: 3 } }, 'B'],
    [{ and: [{ key: { gt: 'A' } }, { key: { lt: 'C' } }] }, 'B'],
    [{ or: [{ key: { equals: 'A' } }, { data: { equals: 3 } }] }, 'AC'],
    [{ or: [] }, ''],
  ])('%j finds "%s"', (where, keys) => expectSplit(collection, where, keys, 'ABC'));

  test('without a collection, a filter looks in all of them', async () => {
    const other = await api.collectionOf({ Z: 1 });
    const where = { collection: { in: [collection, other] }, data: { equals: 1 } };
    expect((await api.keysWhere(undefined, where)).sort()).toEqual(['A', 'Z']);
  });
});
