import { describe, expect, test } from 'vitest';
import { RawJson } from '../src/json/stringify.js';
import { pageOf } from './support/paging.js';
import { useServer } from './support/server.js';

const api = useServer();

const times = (count, make) => Array.from({ length: count }, (_, index) => make(index));
const nested = (depth, open, inner, close) => open.repeat(depth) + inner + close.repeat(depth);

const create = (data) => [
  'mutation ($data: JSON!) { createDocument(input: { collection: "c", data: $data }) { version } }',
  { data },
];
const filter = (where) => [
  'query ($where: DocumentFilter) { documents(where: $where, first: 1) { totalCount } }',
  { where },
];
const literal = (where) => [`{ documents(where: ${where}) { totalCount } }`];

// Each builds a request whose figure is `n`.
test.each([
  ['documentBytes', 16 * 1024 * 1024, 'input.data', (n) => create('x'.repeat(n - 2))],
  ['jsonDepth', 200, 'input.data', (n) => create(new RawJson(nested(n, '[', '', ']')))],
  [
    'jsonDepth',
    200,
    'where.data[0].equals',
    (n) => literal(`{ data: { equals: ${nested(n, '{a:', '1', '}')} } }`),
  ],
  ['jsonDepth', 200, 'where.data[0].path', (n) => filter({ data: { path: '[0]'.repeat(n), equals: 1 } })],
  ['numberDigits', 1000, 'input.data.n', (n) => create({ n: new RawJson(`1e${n - 1}`) })],
  ['numberDigits', 1000, 'input.data[0]', (n) => create([new RawJson(`1e-${n - 1}`)])],
  [
    'numberDigits',
    1000,
    'where.data[0].number.gt',
    (n) => filter({ data: { path: 'n', number: { gt: '9'.repeat(n) } } }),
  ],
  ['pageSize', 1000, 'first', (n) => [`{ documents(first: ${n}) { nodes { key } } }`]],
  ['pageSize', 1000, 'last', (n) => [`{ documents(last: ${n}) { nodes { key } } }`]],
  [
    'filterDepth',
    32,
    `where${'.not'.repeat(31)}.key`,
    (n) => literal(nested(n - 2, '{not:', '{key:{gt:""}}', '}')),
  ],
  [
    'filterConditions',
    1000,
    'where.or[1000].key.equals',
    (n) => filter({ or: times(n, () => ({ key: { equals: 'a' } })) }),
  ],
  ['listItems', 10_000, 'where.key.in', (n) => filter({ key: { in: times(n, String) } })],
  ['listItems', 10_000, 'where.tags.overlaps', (n) => filter({ tags: { overlaps: times(n, String) } })],
  [
    'sortKeys',
    8,
    'orderBy',
    (n) => [`{ documents(orderBy: [${times(n, (i) => `{ path: "k${i}" }`)}]) { nodes { key } } }`],
  ],
  [
    'selectionDepth',
    20,
    undefined,
    (n) => [
      `{ document(collection: "c", key: "k") { ...F } } fragment F on Document { ${nested(n - 2, 'parent {', 'key', '}')} }`,
    ],
  ],
  ['queryBytes', 1024 * 1024, undefined, (n) => ['{ __typename }'.padEnd(n)]],
  [
    'queryTokens',
    100_000,
    undefined,
    (n) => [`{ documents(where: { data: { equals: [${'1 '.repeat(n - 20)}] } }) { totalCount } }`],
  ],
  ['queryFields', 10_000, undefined, (n) => [`{ ${times(n, (i) => `a${i}: __typename`)} }`]],
  [
    'fieldRepeats',
    500,
    undefined,
    (n) => [`{ ...F __typename } fragment F on Query { ${'__typename '.repeat(n - 1)} }`],
  ],
  [
    'operationQueries',
    200,
    undefined,
    (n) => [`{ ${times(n, (i) => `a${i}: collection(name: "none") { name }`)} }`],
  ],
  [
    'bodyValues',
    1_000_000,
    undefined,
    (n) => ['{ __typename }', { unused: new RawJson(`[${'[],'.repeat(n - 5)}{ }]`) }],
  ],
  [
    'operationRows',
    100_000,
    undefined,
    (n) => [
      `{ a: documents(first: 999) { nodes { children(first: 99) { edges { node { key } } } } }
         b: documents(first: ${n - 99_900}) { nodes { key } } }`,
    ],
  ],
])('%s allows %i and refuses one more, at %s', async (limit, maximum, inputPath, request) => {
  expect((await api.request(...request(maximum))).errors).toBeUndefined();
  expect(await api.error(...request(maximum + 1))).toEqual({
    code: 'LIMIT_EXCEEDED',
    message: expect.stringMatching(`^The .* is ${maximum + 1}, but the limit ${limit} is ${maximum}.$`),
    limit,
    maximum,
    found: maximum + 1,
    inputPath,
  });
});

const fragments = (count, body, last) =>
  `{ ...F0 } ${times(count, (i) => `fragment F${i} on Query { ${body(`...F${i + 1}`)} }`).join(' ')}
  fragment F${count} on Query { ${last} }`;

test.each([
  ['a deep variable', 'jsonDepth', () => create(new RawJson(nested(100_000, '[', '', ']')))],
  ['a deep literal', 'jsonDepth', () => literal(`{ data: { equals: ${nested(100_000, '[', '', ']')} } }`)],
  ['a huge exponent', 'numberDigits', () => create(new RawJson(`1e${'9'.repeat(400)}`))],
  ['short numbers that print long', 'documentBytes', () => create(times(17_000, () => new RawJson('1e999')))],
  ['a path of many [*]', 'filterDepth', () => filter({ data: { path: '[*]'.repeat(40), equals: 1 } })],
  ['a long chain of fragments', 'jsonDepth', () => [fragments(2000, (next) => next, '__typename')]],
  [
    'fragments that double',
    'fieldRepeats',
    () => [fragments(60, (next) => `${next} ${next}`, 'documents { nodes { key } }')],
  ],
  [
    'a large variable that is used many times',
    'bodyBytes',
    () => [
      `query ($v: JSON) { documents(where: { data: { in: [${'$v '.repeat(10_000)}] } }) { totalCount } }`,
      { v: 'x'.repeat(1_000_000) },
    ],
  ],
])('%s meets the limit %s', async (_name, limit, request) => {
  expect(await api.error(...request())).toMatchObject({ code: 'LIMIT_EXCEEDED', limit });
});

test('the largest filter works under the largest order, between two cursors', async () => {
  const collection = await api.collectionOf({ A: { a: [1] }, B: { a: [2] }, C: { a: [3] } });
  const variables = {
    collection,
    where: { data: { or: times(1000, (index) => ({ path: 'a[0]', equals: index })) } },
    orderBy: times(8, (index) => ({ path: `k${index}`, direction: index % 2 ? 'ASC' : 'DESC' })),
  };
  const { startCursor: after, endCursor: before } = await pageOf(api, variables);
  expect((await pageOf(api, { ...variables, after, before })).keys).toEqual(['B']);
});

describe('with limits of its own', () => {
  const small = useServer({ limits: { pageSize: 2, selectionDepth: 3, statementMilliseconds: 500 } });

  test('a server enforces them', async () => {
    expect((await small.error('{ documents(first: 3) { nodes { key } } }')).message).toBe(
      'The number of rows at first is 3, but the limit pageSize is 2.',
    );
  });

  test('the default page shrinks to the limit', async () => {
    const collection = await small.collectionOf({ A: 1, B: 2, C: 3 });
    const { documents } = await small.data(`{ documents(collection: "${collection}") { nodes { key } } }`);
    expect(documents.nodes).toEqual([{ key: 'A' }, { key: 'B' }]);
  });

  test('introspection may go deeper', async () => {
    const { __type } = await small.data('{ __type(name: "Node") { fields { type { ofType { name } } } } }');
    expect(__type.fields).toEqual([{ type: { ofType: { name: 'ID' } } }]);
  });

  test('a slow statement is a TIMEOUT, and the next one works', async () => {
    await small.collectionOf({ slow: times(2000, Number) });
    const jsonPath = '$[*] ? (exists($[*] ? (exists($[*] ? (@ < 0)))))';
    expect(await small.error(...filter({ data: { jsonPath } }))).toEqual({
      code: 'TIMEOUT',
      message: 'The statement ran past the limit statementMilliseconds, which is 500.',
      limit: 'statementMilliseconds',
      maximum: 500,
    });
    expect(await small.data(...filter({ key: { equals: 'slow' } }))).toEqual({
      documents: { totalCount: 1 },
    });
  });
});
