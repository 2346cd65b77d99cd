import { beforeAll, describe, expect, test } from 'vitest';
import { pageOf } from './support/paging.js';
import { statementsDuring, useServer } from './support/server.js';

const api = useServer();

const value = {
  '@id': 1,
  'a.b': 2,
  a: { b: 3 },
  "it's": 4,
  no: null,
  list: [{ n: [1] }, 7, { n: [2, 3] }, {}],
};
beforeAll(async () => {
  await api.collectionOf({ one: value, two: [] });
  await api.collectionOf([{ collection: 'é "x"', key: '/,:' }]);
});

const idOf = async (collection, key) =>
  (
    await api.data(
      'query ($collection: String!, $key: String!) { document(collection: $collection, key: $key) { id } }',
      { collection, key },
    )
  ).document.id;

test('document returns every field, or null', async () => {
  const time = expect.stringMatching(/^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d\.\d{6}Z$/);
  expect(
    await api.data(`{
      found: document(collection: "c1", key: "two") { collection key data tags version parentKey createdAt updatedAt }
      bare: document(collection: "c1", key: "two") { __typename }
      missing: document(collection: "c1", key: "TWO") { key }
    }`),
  ).toEqual({
    found: {
      collection: 'c1',
      key: 'two',
      data: [],
      tags: [],
      version: 1,
      parentKey: null,
      createdAt: time,
      updatedAt: time,
    },
    bare: { __typename: 'Document' },
    missing: null,
  });
});

test('node finds a document by its id', async () => {
  const id = await idOf('é "x"', '/,:');
  const query = 'query ($id: ID!) { node(id: $id) { id __typename ... on Document { collection key } } }';
  expect((await api.data(query, { id })).node).toEqual({
    id,
    __typename: 'Document',
    collection: 'é "x"',
    key: '/,:',
  });
});

test('nodes keeps the order and the repeats of its ids, with null for what is gone, in one statement', async () => {
  const collection = await api.collectionOf({ gone: 1 });
  const [one, two, gone] = [await idOf('c1', 'one'), await idOf('c1', 'two'), await idOf(collection, 'gone')];
  await api.sql(`delete from jsonbql.documents where key = 'gone'`);
  const query = 'query ($ids: [ID!]!) { nodes(ids: $ids) { ...Name } } fragment Name on Document { key }';
  const statements = await statementsDuring(async () => {
    const { nodes } = await api.data(query, { ids: [two, gone, one, two] });
    expect(nodes).toEqual([{ key: 'two' }, null, { key: 'one' }, { key: 'two' }]);
  });
  expect(statements).toHaveLength(1);
  expect(await api.data(query, { ids: [] })).toEqual({ nodes: [] });
  expect(await api.error(query, { ids: [one, 'x'] })).toMatchObject({
    code: 'BAD_USER_INPUT',
    inputPath: 'ids[1]',
  });
});

test('collections lists names and counts', async () => {
  expect(
    await api.data(
      '{ collections { name count } c1: collection(name: "c1") { count } no: collection(name: "no") { count } }',
    ),
  ).toEqual({
    collections: [
      { name: 'c1', count: 2 },
      { name: 'é "x"', count: 1 },
    ],
    c1: { count: 2 },
    no: null,
  });
});

test.each([
  ['path: "@id"', 1],
  ['path: "[\\"a.b\\"]"', 2],
  ['path: "a.b"', 3],
  [`path: "it's"`, 4],
  ['path: ""', value],
  ['path: ["list", -2, "n", 0]', 2],
  ['path: "list.n"', null],
  ['path: "a.b[0]"', null],
  ['path: "list[*].n"', [[1], [2, 3]]],
  ['path: "list[*].n[*]"', [1, 2, 3]],
  ['path: "list[*].n[-2]"', [2]],
  ['path: "a[*]", default: 0', []],
  ['path: "no", default: { a: [] }', { a: [] }],
  ['path: "missing", default: false', false],
  ['path: "a.b", default: 0', 3],
  ['jsonPath: "$.list[*].n[*] ? (@ > 1)"', [2, 3]],
  ['path: "a", jsonPath: "$.b * 2"', [6]],
  ['jsonPath: "strict $.missing"', []],
  ['path: "missing", jsonPath: "$"', null],
])('data(%s) is %j', async (args, data) => {
  expect(await api.data(`{ document(collection: "c1", key: "one") { data(${args}) } }`)).toEqual({
    document: { data },
  });
});

test('aliases and fragments each get their own part', async () => {
  const { documents } = await api.data(
    `query ($path: Path) {
      documents(collection: "c1", first: 1) {
        nodes { x: data(path: "@id") ...Part }
        nodes { ... on Node { ... on Document { y: data(path: $path) key } } }
        again: nodes { x: data(path: "a.b") }
        ... { edges { row: node { x: data(path: "it's") ...Part } } }
      }
    }
    fragment Part on Document { y: data(path: $path) }`,
    { path: 'list[1]' },
  );
  expect(documents).toEqual({
    nodes: [{ x: 1, y: 7, key: 'one' }],
    again: [{ x: 3 }],
    edges: [{ row: { x: 4, y: 7 } }],
  });
});

describe('what is fetched', () => {
  /** The cells that the one statement of this selection returns. */
  async function fetched(selection) {
    const statements = await statementsDuring(() =>
      api.data(`{ documents(collection: "c1") { ${selection} } }`),
    );
    expect(statements).toHaveLength(1);
    return (await api.sql(statements[0])).flat();
  }

  test.each([
    ['totalCount', ['2', null, null]],
    ['nodes { version }', [1, 'one', 1, 'two']],
    ['nodes { data(path: "a.b") }', [3, 'one', null, 'two']],
    ['nodes { version data @skip(if: true) } totalCount @include(if: false)', [1, 'one', 1, 'two']],
    ['pageInfo { endCursor }', ['one', 'two']],
  ])('for %s is only %j', async (selection, cells) => {
    expect(await fetched(selection)).toEqual(cells);
  });

  test.each([{ first: 1 }, { first: 1000 }, { last: 1000 }])(
    'a page with %j, cursors, flags and a count is one statement, with no OFFSET',
    async (size) => {
      const orderBy = [{ path: 'a', direction: 'DESC' }, { field: 'CREATED_AT' }];
      const { startCursor: after, endCursor: before } = await pageOf(api, { orderBy });
      const statements = await statementsDuring(() => pageOf(api, { orderBy, after, before, ...size }));
      expect(statements.map(({ text }) => /offset/i.test(text))).toEqual([false]);
    },
  );
});
