import { buildClientSchema, getIntrospectionQuery } from 'graphql';
import { describe, expect, test } from 'vitest';
import { useServer } from '../support/server.js';
import { overSocket, overSse } from '../support/streams.js';
import { CREATE, DEFINE, stored, times, treeOf, UPSERT } from '../support/writes.js';

const api = useServer();

describe('what real clients send passes:', () => {
  test("Relay's fragments, which select one page and one id many times", async () => {
    const collection = await api.collectionOf({ a: 1 });
    const page = `documents(collection: "${collection}", first: 1000) { nodes { id key } }`;
    const query = `{ ${times(150, (i) => `...F${i}`)} } ${times(150, (i) => `fragment F${i} on Query { ${page} }`)}`;
    expect((await api.data(query)).documents.nodes).toEqual([{ id: expect.any(String), key: 'a' }]);
  });

  test('a batch of 10,000 documents', async () => {
    const data = { lines: times(10, (n) => ({ sku: `S${n}`, price: 1.5 })) };
    const inputs = times(10_000, (n) => ({ collection: 'batch', key: `k${n}`, data, tags: ['a', 'b'] }));
    expect((await api.data(UPSERT, { inputs })).upsertDocuments).toHaveLength(10_000);
  });
});

test('fields that are too many to compare are past a limit, and no mistake', async () => {
  const field = `documents { ${times(10, (i) => `a${i}: totalCount`)} } `;
  expect(await api.error(`{ ${field.repeat(500)} }`)).toEqual({
    code: 'LIMIT_EXCEEDED',
    message: 'The query repeats fields or variables too often to be validated; repeat fewer, or split it.',
  });
});

test.each([overSse, overSocket])('a subscription meets the same limits, %o', async (subscribe) => {
  const selection = times(200, (i) => `a${i}: document { depth }`);
  const stream = await subscribe(api, `subscription { documentChanged(collection: "c") { ${selection} } }`);
  expect(await stream.failure()).toMatchObject({ code: 'LIMIT_EXCEEDED', limit: 'operationQueries' });
});

test('a response tells of 100 errors at most', async () => {
  const collection = await api.collectionOf(times(150, (n) => ({ key: `k${n}` })));
  const { data, errors } = await api.request(
    `{ documents(collection: "${collection}", first: 150) { nodes { parent { data(path: "[x") } } } }`,
  );
  expect(data.documents.nodes).toEqual(times(150, () => ({ parent: null })));
  expect(errors.map(({ extensions }) => extensions.code)).toEqual(times(100, () => 'BAD_USER_INPUT'));
});

describe('with small limits', () => {
  const small = useServer({ limits: { operationRows: 5, responseBytes: 1000 } });
  const few = useServer({ limits: { operationRows: 5 } });

  test('the whole schema can still be read', async () => {
    const options = { specifiedByUrl: true, directiveIsRepeatable: true, inputValueDeprecation: true };
    const schema = buildClientSchema(await few.data(getIntrospectionQuery(options)));
    expect(schema.getQueryType().getFields()).toHaveProperty('documents');
  });

  test('ancestors are counted over all the aliases', async () => {
    const collection = await few.collectionOf(treeOf({ a: null, b: 'a', c: 'b', d: 'c' }));
    const of = (fields) => `{ document(collection: "${collection}", key: "d") { ${fields} } }`;
    expect((await few.data(of('ancestors { key }'))).document.ancestors).toHaveLength(3);
    expect(await few.error(of('x: ancestors { key } y: ancestors { key }'))).toMatchObject({
      limit: 'operationRows',
      found: 6,
    });
  });

  test('a response is measured in bytes', async () => {
    const collection = await small.collectionOf({ ascii: 'e'.repeat(600), accents: 'é'.repeat(600) });
    const of = (key) => `{ document(collection: "${collection}", key: "${key}") { data } }`;
    expect((await small.data(of('ascii'))).document.data).toHaveLength(600);
    expect(await small.error(of('accents'))).toMatchObject({ limit: 'responseBytes', found: 1224 });
  });

  test('no mutation runs after the one whose answer is too large', async () => {
    const create = (key) =>
      `${key}: createDocument(input: { collection: "big", key: "${key}", data: $data }) { data }`;
    const error = await small.error(`mutation ($data: JSON!) { ${create('a')} ${create('b')} }`, {
      data: 'x'.repeat(2000),
    });
    expect(error.limit).toBe('responseBytes');
    expect(await stored(small, 'big', 'version')).toEqual({ a: 1 });
  });
});

describe("a JSON Schema's patterns", () => {
  const RUNAWAY = '^(a+)+$';
  const tooSlow = { code: 'LIMIT_EXCEEDED', maximum: 500 };

  test.each([
    ['pattern', { pattern: RUNAWAY }, `${'a'.repeat(50)}!`],
    ['patternProperties', { patternProperties: { [RUNAWAY]: false } }, { [`${'a'.repeat(50)}!`]: 1 }],
  ])(
    'are stopped when a %s backtracks without end, and work afterwards',
    async (collection, dataSchema, data) => {
      await api.data(DEFINE, { input: { name: collection, dataSchema } });
      expect(await api.error(CREATE, { input: { collection, data } })).toMatchObject(tooSlow);
      await api.data(CREATE, { input: { collection, key: 'good', data: 'aaa' } });
      expect(await stored(api, collection)).toEqual({ good: 'aaa' });
    },
  );

  test('share their time over a batch', async () => {
    await api.data(DEFINE, { input: { name: 'shared', dataSchema: { not: { pattern: RUNAWAY } } } });
    const inputs = times(5000, () => ({ collection: 'shared', data: `${'a'.repeat(21)}!` }));
    expect(await api.error(UPSERT, { inputs })).toMatchObject(tooSlow);
    expect(await stored(api, 'shared')).toEqual({});
  });

  test('may look ahead, and are told apart', async () => {
    const dataSchema = { properties: { a: { pattern: '^(?!x)' }, b: { pattern: '^x' } } };
    await api.data(DEFINE, { input: { name: 'ahead', dataSchema } });
    const { faults } = await api.error(CREATE, { input: { collection: 'ahead', data: { a: 'x', b: 'x' } } });
    expect(faults.map(({ path }) => path)).toEqual(['a']);
  });
});
