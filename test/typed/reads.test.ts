import { beforeAll, describe, expect, test } from 'vitest';
import { parseJson } from '../../src/json/parse.js';
import { statementsDuring, useServer } from '../support/server.js';
import { typedCollection } from './support.js';

const api = useServer();

const ASH = {
  title: 'Ash',
  price: 7.5,
  sold: '2026-03-01T01:00:00+02:00',
  genres: ['crime', 'sea'],
  extra: 1,
};
const BIRCH = {
  title: 'birch',
  price: 12,
  sold: '2026-03-01T00:30:00Z',
  genres: ['sea'],
  extra: { x: true },
};
const part = (name, pages) => ({ name, pages });
const BOOKS = [
  {
    key: 'a',
    tags: ['new'],
    data: { ...ASH, author: { name: 'Ida', born: '1950-02-03' }, parts: [part('one', 10), part('two', 90)] },
  },
  {
    key: 'b',
    parentKey: 'a',
    data: { ...BIRCH, author: { name: 'Ida', born: null }, parts: [part('one', 80)] },
  },
  { key: 'c', parentKey: 'b', data: { title: 'Cedar', price: 3, author: null, genres: [], parts: [] } },
];

let collection: string;
beforeAll(async () => {
  collection = await typedCollection(api, 'Book', BOOKS);
});

const keys = async (args) =>
  (await api.data(`{ books(${args}) { nodes { key } } }`)).books.nodes.map(({ key }) => key).join('');

describe('selecting', () => {
  test('a page has the selected keys, through objects and lists', async () => {
    const { books } = await api.data(
      '{ books { nodes { data { author { name } genres parts { pages } extra } } } }',
    );
    expect(books.nodes.map(({ data }) => data)).toEqual([
      { author: { name: 'Ida' }, genres: ['crime', 'sea'], parts: [{ pages: 10 }, { pages: 90 }], extra: 1 },
      { author: { name: 'Ida' }, genres: ['sea'], parts: [{ pages: 80 }], extra: { x: true } },
      { author: null, genres: [], parts: [], extra: null },
    ]);
  });

  test('aliases, fragments and directives select together', async () => {
    const query = `query ($all: Boolean!) {
      books(first: 1) {
        nodes { data { t: title ...Author } other: data { __typename price @include(if: $all) } }
        edges { node { data { author { born } author { __typename } } } }
      }
    }
    fragment Author on BookData { author { name } }`;
    const answer = (other) => ({
      books: {
        nodes: [{ data: { t: 'Ash', author: { name: 'Ida' } }, other: { __typename: 'BookData', ...other } }],
        edges: [{ node: { data: { author: { born: '1950-02-03', __typename: 'BookDataAuthor' } } } }],
      },
    });
    for (const all of [false, true, false, true, true])
      expect(await api.data(query, { all })).toEqual(answer(all ? { price: 7.5 } : {}));
  });

  test('only the selected paths leave the database', async () => {
    const statements = await statementsDuring(() =>
      api.data('{ books { nodes { data { parts { pages } } } } }'),
    );
    const [{ text, values }] = statements;
    expect(statements).toHaveLength(1);
    expect((await api.sql(text, values)).map(({ c0 }) => c0)).toEqual([
      '{"parts":[{"pages":10},{"pages":90}]}',
      '{"parts":[{"pages":80}]}',
      '{"parts":[]}',
    ]);
  });

  test('every digit and character survives', async () => {
    const text = String.raw`{"big":9007199254740993,"fine":0.1234567890123456789012345,"list":[[1.10,1e30]],"text":"]\n{\"é"}`;
    await typedCollection(api, 'Exact', { a: parseJson(text) });
    expect((await api.text('{ exact(key: "a") { data { big fine list text } } }')).replace(', ', ',')).toBe(
      `{"data":{"exact":{"data":${text.replace('1e30', `1${'0'.repeat(30)}`)}}}}`,
    );
  });

  test('the tree is typed too, and dataJson reads any path', async () => {
    expect(
      await api.data(`{ book(key: "b") {
        depth dataJson(path: "extra.x") parent { tags data { title } } ancestors { data { price } }
        children(where: { data: { price: { lt: 5 } } }) { nodes { data { title } } }
        descendants(where: { data: { price: { gt: 5 } } }) { totalCount }
      } gone: book(key: "z") { key } }`),
    ).toEqual({
      book: {
        depth: 1,
        dataJson: true,
        parent: { tags: ['new'], data: { title: 'Ash' } },
        ancestors: [{ data: { price: 7.5 } }],
        children: { nodes: [{ data: { title: 'Cedar' } }] },
        descendants: { totalCount: 0 },
      },
      gone: null,
    });
  });

  test('a typed object and its Document have ids of their own', async () => {
    const { book, document } = await api.data(
      `{ book(key: "a") { id } document(collection: "${collection}", key: "a") { id } }`,
    );
    const query =
      'query ($ids: [ID!]!) { nodes(ids: $ids) { __typename id ... on Book { data { title } } } }';
    expect((await api.data(query, { ids: [book.id, document.id] })).nodes).toEqual([
      { __typename: 'Book', id: book.id, data: { title: 'Ash' } },
      { __typename: 'Document', id: document.id },
    ]);
  });

  test('fragments that spell too many paths of a recursive type are refused', async () => {
    const self = { $ref: '#' };
    await typedCollection(api, 'Knot', { a: {} }, { type: 'object', properties: { l: self, r: self } });
    const fragments = Array.from(
      { length: 14 },
      (_, level) => `fragment F${level} on KnotData { l { ...F${level + 1} } r { ...F${level + 1} } }`,
    );
    const query = `{ knot(key: "a") { data { ...F0 } } } ${fragments.join(' ')} fragment F14 on KnotData { __typename }`;
    expect(await api.error(query)).toMatchObject({ code: 'LIMIT_EXCEEDED' });
  });
});

describe('filters', () => {
  test.each([
    ['{ price: { gte: 7.5 } }', 'ab'],
    ['{ price: { gt: 3, lt: "12" } }', 'a'],
    ['{ price: { in: [3, 12.0] } }', 'bc'],
    ['{ title: { startsWith: "B", ignoreCase: true } }', 'b'],
    ['{ title: { ignoreCase: true, not: { equals: "ASH" } } }', 'bc'],
    ['{ title: { search: "cedar" } }', 'c'],
    ['{ sold: { lt: "2026-03-01" } }', 'a'],
    ['{ sold: { isNull: true } }', 'c'],
    ['{ author: { isNull: false } }', 'ab'],
    ['{ author: { born: { isNull: true } } }', 'bc'],
    ['{ author: { born: { lte: "1950-02-03" } } }', 'a'],
    ['{ genres: { contains: ["sea", "crime"] } }', 'a'],
    ['{ genres: { overlaps: ["sea", "war"] } }', 'ab'],
    ['{ genres: { equals: ["sea"] } }', 'b'],
    ['{ genres: { length: { equals: 0 } } }', 'c'],
    ['{ parts: { some: { name: { equals: "one" }, pages: { gt: 50 } } } }', 'b'],
    ['{ parts: { every: { pages: { gt: 50 } } } }', 'bc'],
    ['{ parts: { none: { name: { equals: "two" } } } }', 'bc'],
    ['{ parts: { at: { index: -1, is: { pages: { equals: 90 } } } } }', 'a'],
    ['{ extra: { path: "x", equals: true } }', 'b'],
    ['{ or: [{ price: { lt: 5 } }, { title: { equals: "Ash" } }] }', 'ac'],
    ['{ not: { author: { name: { equals: "Ida" } } } }', 'c'],
    ['{ or: [] }', ''],
    ['{ price: {} }', 'abc'],
    ['{ price: { gt: 5 } }, dataJson: { path: "extra", type: OBJECT }', 'b'],
    ['{ price: { gt: 5 } }, not: { tags: { contains: ["new"] } }', 'b'],
  ])('data: %s finds %j', async (filter, found) => {
    expect(await keys(`where: { data: ${filter} }`)).toBe(found);
  });

  test.each([
    ['{ data: null }', 'data', 'operand null'],
    ['{ data: { author: null } }', 'data.author', 'operand null'],
    ['{ data: { price: { equals: null } } }', 'data.price.equals', 'operand null'],
    ['{ data: { price: { gt: "many" } } }', 'data.price.gt', 'Decimal "many"'],
    ['{ data: { author: { born: { in: ["2026-02-30"] } } } }', 'data.author.born.in[0]', 'Date "2026-02-30"'],
    ['{ data: { price: { gt: 1 }, title: { regex: "(" } } }', 'data.title.regex', 'regex "("'],
    [
      '{ data: { or: [{ price: { gt: 1 } }, { author: { name: {} } }] } }',
      'data.or[1].author.name',
      'empty filter',
    ],
    ['{ not: { data: { parts: { some: {} } } } }', 'not.data.parts.some', 'empty filter'],
    ['{ or: [{ data: {} }] }', 'or[0].data', 'empty filter'],
    ['{ data: { genres: { length: { gt: null } } } }', 'data.genres.length.gt', 'operand null'],
    ['{ dataJson: [{ path: "a" }, { path: "a[" }] }', 'dataJson[1].path', 'path "a["'],
  ])('%s is refused at %s', async (where, at, subject) => {
    expect(await api.error(`{ books(where: ${where}) { totalCount } }`)).toEqual({
      code: 'BAD_USER_INPUT',
      inputPath: `where.${at}`,
      message: expect.stringContaining(`Invalid ${subject} at where.${at}: `),
    });
  });

  test('a typed request becomes the very statement of its untyped twin, with its index', async () => {
    await api.data(
      `mutation { createIndex(input: { collection: "${collection}", path: "author.name" }) { name } }`,
    );
    const { typed, untyped } = await api.data(`{
      typed: books(where: { data: { author: { name: { equals: "Ida" } } } }, orderBy: { field: DATA_PRICE }) {
        explain { sql parameters }
      }
      untyped: documents(
        collection: "${collection}", where: { data: { path: "author.name", equals: "Ida" } }, orderBy: { path: "price" }
      ) { explain { sql parameters } }
    }`);
    expect(typed).toEqual(untyped);
  });
});

describe('orders and summaries', () => {
  test.each([
    ['{ field: DATA_PRICE, direction: DESC }', 'bac'],
    ['{ field: DATA_TITLE, ignoreCase: true }', 'abc'],
    ['[{ field: DATA_AUTHOR_NAME, nulls: FIRST }, { field: KEY, direction: DESC }]', 'cba'],
    ['{ field: DATA_EXTRA, path: "x" }', 'bac'],
    ['{ path: "parts[0].pages", direction: DESC }', 'bac'],
  ])('orderBy: %s gives %s', async (order, expected) => {
    expect(await keys(`orderBy: ${order}`)).toBe(expected);
  });

  test('a field inside a list is no sort key', async () => {
    expect(await api.error('{ books(orderBy: { field: DATA_PARTS_PAGES }) { totalCount } }')).toMatchObject({
      message:
        'Invalid field "DATA_PARTS_PAGES" at orderBy[0].field: expected one that is not inside a list.',
    });
  });

  test('facets nest, and reach into lists', async () => {
    const { books } = await api.data(
      '{ books { facet(field: DATA_GENRES) { value count stats(field: DATA_PARTS_PAGES) { sum } } } }',
    );
    expect(books.facet).toEqual([
      { value: 'sea', count: 2, stats: { sum: '180' } },
      { value: 'crime', count: 1, stats: { sum: '100' } },
    ]);
  });
});
