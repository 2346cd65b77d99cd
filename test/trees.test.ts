import { beforeAll, describe, expect, test } from 'vitest';
import { statementsDuring, useServer } from './support/server.js';
import {
  CREATE,
  DELETE,
  DELETE_MANY,
  stored,
  times,
  treeOf,
  UPDATE,
  UPDATE_MANY,
  UPSERT,
} from './support/writes.js';

const api = useServer();
const parents = { d: 'b', e: 'd', a: null, b: 'a', c: 'a', z: null };
const newTree = () => api.collectionOf(treeOf(parents).map((input, n) => ({ ...input, data: { n } })));
const keysOf = (documents) => documents.map(({ key }) => key).join('');

async function read(collection, key, selection) {
  return (await api.data(`{ document(collection: "${collection}", key: "${key}") { ${selection} } }`))
    .document;
}

describe('reading', () => {
  let tree = '';
  beforeAll(async () => {
    await api.collectionOf(treeOf({ a: 'b', b: null, x: 'a' }));
    tree = await newTree();
  });

  test('parent, depth and ancestors', async () => {
    const { documents } = await api.data(
      `{ documents(collection: "${tree}") { nodes { key parent { key } depth ancestors { key } } } }`,
    );
    expect(
      documents.nodes.map((node) => [node.key, node.parent?.key, node.depth, keysOf(node.ancestors)]),
    ).toEqual([
      ['a', undefined, 0, ''],
      ['b', 'a', 1, 'a'],
      ['c', 'a', 1, 'a'],
      ['d', 'b', 2, 'ba'],
      ['e', 'd', 3, 'dba'],
      ['z', undefined, 0, ''],
    ]);
  });

  test.each([
    ['children', 'bc', 2],
    ['children(last: 1)', 'c', 2],
    ['children(where: {data: {path: "n", equals: 3}})', 'b', 1],
    ['descendants', 'bcde', 4],
    ['descendants(maxDepth: null)', 'bcde', 4],
    ['descendants(maxDepth: 2)', 'bcd', 3],
    ['descendants(maxDepth: 0)', '', 0],
    ['descendants(where: {data: {path: "n", lt: 2}})', 'de', 2],
    ['descendants(orderBy: {path: "n", direction: DESC}, first: 3)', 'cbe', 4],
  ])('%s', async (field, keys, totalCount) => {
    const { list } = await read(tree, 'a', `list: ${field} { totalCount nodes { key } }`);
    expect([keysOf(list.nodes), list.totalCount]).toEqual([keys, totalCount]);
  });

  test('descendants go on from a cursor', async () => {
    const page = async (after) =>
      (
        await read(
          tree,
          'a',
          `descendants(orderBy: {path: "n"}, first: 2, after: ${JSON.stringify(after)}) {
        nodes { key } pageInfo { endCursor hasNextPage hasPreviousPage } }`,
        )
      ).descendants;
    const first = await page(null);
    const second = await page(first.pageInfo.endCursor);
    expect([keysOf(first.nodes), keysOf(second.nodes)]).toEqual(['de', 'bc']);
    expect(second.pageInfo).toMatchObject({ hasNextPage: false, hasPreviousPage: true });
  });

  test('each document has summaries of its own', async () => {
    const { children } = await read(
      tree,
      'a',
      `children { nodes { descendants {
      estimatedCount stats(path: "n") { sum } facet(field: PARENT_KEY) { value stats(path: "n") { max } } } } }`,
    );
    expect(children.nodes.map((node) => node.descendants)).toEqual([
      {
        estimatedCount: 2,
        stats: { sum: '1' },
        facet: [
          { value: 'b', stats: { max: '0' } },
          { value: 'd', stats: { max: '1' } },
        ],
      },
      { estimatedCount: 0, stats: { sum: null }, facet: [] },
    ]);
  });

  test('descendants stop at 50 levels unless told otherwise', async () => {
    const chain = await api.collectionOf(
      times(60, (n) => ({ key: `${n}`, parentKey: n ? `${n - 1}` : null })),
    );
    expect(
      await read(chain, '0', 'descendants { totalCount } all: descendants(maxDepth: 99) { totalCount }'),
    ).toEqual({
      descendants: { totalCount: 50 },
      all: { totalCount: 59 },
    });
    await expect(read(chain, '0', 'descendants(maxDepth: -1) { totalCount }')).rejects.toThrow(
      'expected 0 or more',
    );
  });

  test('100 documents with their relatives cost no more statements than one', async () => {
    const collection = await api.collectionOf(
      times(100, (n) =>
        treeOf({ [`p${n}`]: null, [`m${n}`]: `p${n}`, [`x${n}`]: `m${n}`, [`y${n}`]: `m${n}` }),
      ).flat(),
    );
    const count = async (first, selection) => {
      const query = `{ documents(collection: "${collection}", first: ${first}) { nodes { ${selection} } } }`;
      return (await statementsDuring(() => api.data(query))).length;
    };
    const near = 'parent { key } children(first: 5) { totalCount nodes { key } }';
    const far = 'depth ancestors { key } descendants { nodes { parent { key } } }';
    expect([await count(1, near), await count(100, near)]).toEqual([3, 3]);
    expect([await count(1, far), await count(100, far)]).toEqual([6, 6]);
  });
});

describe('parents', () => {
  test('a subtree moves with its top, and null detaches it', async () => {
    const collection = await newTree();
    await api.data(UPDATE, { collection, key: 'b', update: { parentKey: 'z' } });
    expect(keysOf((await read(collection, 'e', 'ancestors { key }')).ancestors)).toBe('dbz');
    await api.data(UPDATE, { collection, key: 'b', update: { parentKey: null } });
    expect(await stored(api, collection, 'parent_key')).toEqual({ ...parents, b: null });
  });

  test('one batch may turn a parent and its child round', async () => {
    const collection = await newTree();
    await api.data(UPSERT, {
      inputs: treeOf({ a: 'b', b: null }).map((input) => ({ collection, ...input })),
    });
    expect(await stored(api, collection, 'parent_key')).toEqual({ ...parents, a: 'b', b: null });
  });

  test('a parent must be in the same collection', async () => {
    await newTree();
    const collection = await api.collectionOf({ a: {} });
    expect(await api.error(UPDATE, { collection, update: { parentKey: 'z' } })).toMatchObject({
      code: 'NOT_FOUND',
      inputPath: 'update.parentKey',
    });
  });

  const upserting = (links, onConflict?) => (collection) => [
    UPSERT,
    { inputs: treeOf(links).map((input) => ({ collection, ...input })), onConflict },
  ];

  test.each([
    ['its own parent', (collection) => [UPDATE, { collection, update: { parentKey: 'a' } }]],
    ['under its descendant', (collection) => [UPDATE, { collection, update: { parentKey: 'e' } }]],
    ['by a bulk edit', (collection) => [UPDATE_MANY, { collection, update: { parentKey: 'z' } }]],
    [
      'at its creation',
      (collection) => [CREATE, { input: { collection, key: 'n', parentKey: 'n', data: 1 } }],
    ],
    ['among new documents', upserting({ tail: 'n', n: 'o', o: 'p', p: 'n' }, 'SKIP')],
    ['through a new document', upserting({ n: 'e', a: 'n' })],
    ['by a merge', upserting({ a: 'z', z: 'c' }, 'MERGE')],
  ])('a loop is refused: %s', async (_name, request) => {
    const collection = await newTree();
    expect(await api.error(...request(collection))).toEqual({
      code: 'CONFLICT',
      message: expect.stringContaining('would become its own ancestor'),
    });
    expect(await stored(api, collection, 'parent_key')).toEqual(parents);
  });
});

describe('deleting', () => {
  test('a parent goes only with cascade, which takes its descendants', async () => {
    const [collection, other] = [await newTree(), await newTree()];
    expect((await api.error(DELETE, { collection, key: 'b' })).code).toBe('CONFLICT');
    expect(await stored(api, collection, 'parent_key')).toEqual(parents);
    await api.data(DELETE, { collection, key: 'b', cascade: true });
    expect(await stored(api, collection, 'parent_key')).toEqual({ a: null, c: 'a', z: null });
    expect(await stored(api, other, 'parent_key')).toEqual(parents);
  });

  test.each([
    [['b', 'd', 'e'], false],
    [['b', 'd'], true],
  ])('deleting %j with cascade %s counts each document once', async (keys, cascade) => {
    const collection = await newTree();
    const result = await api.data(DELETE_MANY, { collection, where: { key: { in: keys } }, cascade });
    expect(result.deleteDocuments.count).toBe(3);
    expect(Object.keys(await stored(api, collection))).toEqual(['a', 'c', 'z']);
  });

  test('a bulk delete that would leave an orphan deletes nothing', async () => {
    const collection = await newTree();
    expect((await api.error(DELETE_MANY, { collection, where: { key: { in: ['c', 'd'] } } })).code).toBe(
      'CONFLICT',
    );
    expect(await stored(api, collection, 'parent_key')).toEqual(parents);
  });

  test('a deleted document still tells where it was', async () => {
    const { deleteDocument } = await api.data(`mutation {
      deleteDocument(collection: "${await newTree()}", key: "e") { depth parent { key } ancestors { key } } }`);
    expect([deleteDocument.depth, deleteDocument.parent.key, keysOf(deleteDocument.ancestors)]).toEqual([
      3,
      'd',
      'dba',
    ]);
  });
});
