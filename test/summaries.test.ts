import { describe, expect, test } from 'vitest';
import { RawJson } from '../src/json/stringify.js';
import { statementsDuring, useServer } from './support/server.js';
import { DEFINE, times } from './support/writes.js';

const api = useServer();

async function summary(documents, selection, args = '') {
  const collection = await api.collectionOf(documents);
  return (await api.data(`{ documents(collection: "${collection}" ${args}) { ${selection} } }`)).documents;
}

const atV = (values) => values.map((v) => ({ data: { v } }));
const pairs = (buckets) => buckets.map(({ value, count }) => `${JSON.stringify(value)}: ${count}`).join(', ');

describe('facet', () => {
  test.each([
    ['most frequent first, ties by value', ['b', 'c', 'c', 'a'], 'path: "v"', '"c": 2, "a": 1, "b": 1'],
    ['only the first few', ['b', 'c', 'c', 'a'], 'path: "v", first: 2', '"c": 2, "a": 1'],
    ['null has a bucket, a missing path none', [null, undefined, 'null'], 'path: "v"', 'null: 1, "null": 1'],
    ['equal numbers share a bucket', [1, new RawJson('1.0'), '1'], 'path: "v"', '1: 2, "1": 1'],
    ['a document counts once for an element', [['a', 'a', 'b'], 'a', []], 'path: "v"', '"a": 2, "b": 1'],
    [
      '[*] passes over what lacks the path',
      [[{ s: 1 }, {}, { s: [1, 2] }], { s: 3 }],
      'path: "v[*].s"',
      '1: 1, 2: 1',
    ],
    ['an index is no key', [['x'], { 0: 'y' }, 'z'], 'path: "v[0]"', '"x": 1'],
    [
      'a histogram is in order',
      [25, 20, -0.5, 0, '7', [1, 2]],
      'path: "v", interval: 10',
      '-10: 1, 0: 2, 20: 2',
    ],
    ['its edges are exact', [0.3, 0.7, 0.79], 'path: "v", interval: 0.1', '0.3: 1, 0.7: 2'],
    ['any field will do', [1, 2], 'field: VERSION', '1: 2'],
    ['SQL NULL has no bucket', [1], 'field: PARENT_KEY', ''],
  ])('%s', async (_name, values, args, buckets) => {
    expect(pairs((await summary(atV(values), `facet(${args}) { value count }`)).facet)).toBe(buckets);
  });

  const sales = [
    { tags: ['web', 'gift'], data: { city: 'Oslo', total: 10, items: [{ sku: 'x' }, { sku: 'y' }] } },
    { tags: ['web'], data: { city: 'Oslo', total: 25, items: [{ sku: 'x' }] } },
    { tags: ['shop'], data: { city: null, total: 12, items: [{ sku: 'y' }] } },
    { tags: ['web'], data: { city: 'Rome', total: 99, items: [] } },
  ];

  test('covers all that the filter matches, whatever the page', async () => {
    const args = 'first: 1, where: {data: {path: "total", lt: 50}}';
    const { facet } = await summary(sales, 'facet(field: TAGS) { value count }', args);
    expect(pairs(facet)).toBe('"web": 2, "gift": 1, "shop": 1');
  });

  test('nests, with stats in each bucket', async () => {
    const { facet } = await summary(
      sales,
      'facet(path: "city") { value stats(path: "total") { sum } facet(path: "items[*].sku") { value count } }',
    );
    expect(facet.map((bucket) => [bucket.value, bucket.stats.sum, pairs(bucket.facet)])).toEqual([
      ['Oslo', '35', '"x": 2, "y": 1'],
      [null, '12', '"y": 1'],
      ['Rome', '99', ''],
    ]);
  });

  test('costs one statement a level', async () => {
    const collection = await api.collectionOf(
      times(120, (n) => ({ data: { a: n % 10, b: n % 4, c: n % 3 } })),
    );
    const statements = await statementsDuring(() =>
      api.data(`{ documents(collection: "${collection}") {
        facet(path: "a") { facet(path: "b") { facet(path: "c") { count } } } } }`),
    );
    expect(statements).toHaveLength(3);
  });

  test.each([
    ['interval: 0', 'BAD_USER_INPUT', 'interval'],
    ['interval: "-1"', 'BAD_USER_INPUT', 'interval'],
    ['first: -1', 'BAD_USER_INPUT', 'first'],
    ['first: 1001', 'LIMIT_EXCEEDED', 'first'],
    ['path: "a["', 'BAD_USER_INPUT', 'path'],
    ['field: KEY, path: "a"', 'BAD_USER_INPUT', 'path'],
  ])('refuses %s', async (args, code, inputPath) => {
    expect(await api.error(`{ documents { facet(${args}) { count } } }`)).toMatchObject({ code, inputPath });
  });
});

test.each([
  [
    [0.1, 0.2, '5', null, undefined, {}],
    [2, '0.1', '0.2', '0.3', '0.15'],
  ],
  [
    [[1, 1, 'x'], 4],
    [3, '1', '4', '6', '2'],
  ],
  [
    times(2, () => new RawJson('9007199254740993')),
    [2, '9007199254740993', '9007199254740993', '18014398509481986', '9007199254740993'],
  ],
  [['a'], [0, null, null, null, null]],
])('the stats of %j', async (values, figures) => {
  const { stats } = await summary(atV(values), 'stats(path: "v") { count min max sum avg }');
  expect(Object.values(stats)).toEqual(figures);
});

test('estimatedCount is exact where counting is cheap, and near elsewhere', async () => {
  expect(await summary(atV([1, 2, 3]), 'estimatedCount', 'where: {data: {path: "v", gt: 1}}')).toEqual({
    estimatedCount: 2,
  });
  await api.sql(`insert into jsonbql.documents (collection, key, data)
    select 'large', n, to_jsonb(repeat('x', 1000)) from generate_series(1, 20000) as n; analyze jsonbql.documents`);
  const query = '{ documents(collection: "large", where: {version: {equals: 1}}) { estimatedCount } }';
  expect(await statementsDuring(() => api.data(query))).toHaveLength(1);
  expect((await api.data(query)).documents.estimatedCount / 20_000).toBeCloseTo(1, 1);
});

describe('shape and inferredSchema', () => {
  const documents = {
    a: { id: 1, 'a.b': null, items: [{ sku: 'x' }, { sku: 'y', n: 1.5 }] },
    b: { id: 'two', items: [] },
  };
  const about = async (name, selection) =>
    (await api.data(`{ collection(name: "${name}") { ${selection} } }`)).collection;

  test('shape lists each path with its types, share and examples', async () => {
    expect(
      (await about(await api.collectionOf(documents), 'shape { path types share examples }')).shape,
    ).toEqual([
      { path: '["a.b"]', types: ['NULL'], share: 0.5, examples: [] },
      { path: 'id', types: ['STRING', 'NUMBER'], share: 1, examples: [1, 'two'] },
      { path: 'items', types: ['ARRAY'], share: 1, examples: [] },
      { path: 'items[*]', types: ['OBJECT'], share: 0.5, examples: [] },
      { path: 'items[*].n', types: ['NUMBER'], share: 0.5, examples: [1.5] },
      { path: 'items[*].sku', types: ['STRING'], share: 0.5, examples: ['x', 'y'] },
    ]);
  });

  test('inferredSchema requires what is always there', async () => {
    const item = {
      type: 'object',
      properties: { n: { type: 'number' }, sku: { type: 'string' } },
      required: ['sku'],
    };
    expect((await about(await api.collectionOf(documents), 'inferredSchema')).inferredSchema).toEqual({
      $schema: 'https://json-schema.org/draft/2020-12/schema',
      type: 'object',
      properties: {
        'a.b': { type: 'null' },
        id: { type: ['string', 'integer'] },
        items: { type: 'array', items: item },
      },
      required: ['id', 'items'],
    });
  });

  test('the sample has the size that was asked for', async () => {
    const collection = await api.collectionOf(times(20, (n) => ({ data: { [`k${n}`]: n } })));
    expect((await about(collection, 'shape(sample: 4) { share }')).shape).toEqual(
      times(4, () => ({ share: 0.25 })),
    );
    await expect(about(collection, 'shape(sample: 0) { share }')).rejects.toThrow('expected 1 or more');
  });

  test('a collection with no documents has no paths', async () => {
    await api.data(DEFINE, { input: { name: 'empty' } });
    expect(await about('empty', 'count shape { path } inferredSchema')).toEqual({
      count: 0,
      shape: [],
      inferredSchema: { $schema: 'https://json-schema.org/draft/2020-12/schema' },
    });
  });
});
