import { beforeAll, expect, test } from 'vitest';
import { useServer } from './support/server.js';

const api = useServer();
beforeAll(() => api.collectionOf({ A: { owner: 'ann' }, B: { owner: null }, C: {} }));

const types = {
  $s: 'String',
  $j: 'JSON',
  $p: 'Path',
  $l: '[String!]',
  $f: 'StringFilter',
  $w: 'DocumentFilter',
};

/** A query that declares the variables that `where` uses. */
function queryFor(where) {
  const declared = [...new Set(where.match(/\$\w/g))].map((name) => `${name}: ${types[name]}`);
  return `query ${declared.length > 0 ? `(${declared})` : ''} { documents(where: ${where}) { nodes { key } } }`;
}

async function keys(where, variables?) {
  const { documents } = await api.data(queryFor(where), variables);
  return documents.nodes.map(({ key }) => key).join('');
}

test('null is refused as the operand of every operator but JSON equals', async () => {
  const homes = {
    DocumentFilter: [(part) => part, 'where'],
    JsonFilter: [(data) => ({ data }), 'where.data[0]'],
    StringFilter: [(key) => ({ key }), 'where.key'],
    IntFilter: [(version) => ({ version }), 'where.version'],
    DecimalFilter: [(number) => ({ data: { number } }), 'where.data[0].number'],
    DateTimeFilter: [(createdAt) => ({ createdAt }), 'where.createdAt'],
    StringArrayFilter: [(tags) => ({ tags }), 'where.tags'],
  };
  for (const [type, [wrap, at]] of Object.entries(homes)) {
    const { __type } = await api.data(`{ __type(name: "${type}") { inputFields { name } } }`);
    for (const { name } of __type.inputFields) {
      if (type === 'JsonFilter' && name === 'equals') continue;
      expect(await api.error(queryFor('$w'), { w: wrap({ [name]: null }) })).toEqual({
        code: 'BAD_USER_INPUT',
        message: `Invalid operand null at ${at}.${name}: expected a value; leave the operator out to set no condition.`,
        inputPath: `${at}.${name}`,
      });
    }
  }
});

test.each([
  ['{ key: { equals: $s } }', { s: null }, 'where.key.equals'],
  ['{ key: $f }', { f: null }, 'where.key'],
  ['{ tags: { slice: { end: null, is: { equals: [] } } } }', {}, 'where.tags.slice.end'],
])('%s with %j is refused at %s', async (where, variables, inputPath) => {
  expect(await api.error(queryFor(where), variables)).toMatchObject({ code: 'BAD_USER_INPUT', inputPath });
});

test.each([
  ['{ data: { path: "owner", equals: $j } }', { j: null }, 'B'],
  ['{ data: { path: "owner", in: [$j, "ann"] } }', { j: null }, 'AB'],
  ['{ data: { contains: { owner: $j } } }', { j: null }, 'B'],
  ['{ data: { contains: { owner: $s } } }', { s: 'ann' }, 'A'],
  ['{ data: { path: [$p], exists: true } }', { p: 'owner' }, 'AB'],
])('%s with %j finds %s', async (where, variables, found) => {
  expect(await keys(where, variables)).toBe(found);
});

test.each([
  ['$w', 'ABC'],
  ['{}', 'ABC'],
  ['{ and: [] }', 'ABC'],
  ['{ and: [{}], data: [] }', 'ABC'],
  ['{ key: $f }', 'ABC'],
  ['{ key: { equals: $s, ignoreCase: true } }', 'ABC'],
  ['{ key: { equals: $s, gt: "A" } }', 'BC'],
  ['{ tags: { overlaps: $l } }', 'ABC'],
  ['{ data: { path: "owner", equals: $j } }', 'ABC'],
  ['{ data: { path: "owner[*]", equals: $j } }', 'ABC'],
  ['{ data: { path: "owner", text: { equals: $s } } }', 'ABC'],
  ['{ data: { path: "owner", none: { equals: $j } } }', 'ABC'],
  ['{ or: [{ key: { equals: $s, gt: "B" } }] }', 'C'],
  ['{ or: [] }', ''],
  ['{ not: { or: [] } }', 'ABC'],
  ['{ key: { in: [] } }', ''],
])('with no variable sent, %s finds "%s"', async (where, found) => {
  expect(await keys(where)).toBe(found);
});

test.each([
  ['{ or: [{}] }', 'where.or[0]', 'or'],
  ['{ or: [{ key: { equals: "A" } }, { key: { equals: $s } }] }', 'where.or[1].key', 'or'],
  ['{ or: [{ and: [] }] }', 'where.or[0].and', 'or'],
  ['{ data: { or: [{ path: "owner", equals: $j }] } }', 'where.data[0].or[0]', 'or'],
  ['{ not: {} }', 'where.not', 'not'],
  ['{ not: { data: [] } }', 'where.not.data', 'not'],
  ['{ not: { key: { gt: "A" }, tags: { overlaps: $l } } }', 'where.not.tags', 'not'],
  ['{ not: { data: { some: { equals: $j } } } }', 'where.not.data[0].some[0]', 'not'],
  ['{ key: { not: { ignoreCase: true } } }', 'where.key.not', 'not'],
])('%s is refused for its empty part at %s', async (where, inputPath, connective) => {
  expect(await api.error(queryFor(where))).toEqual({
    code: 'BAD_USER_INPUT',
    message: `Invalid empty filter at ${inputPath}: expected an operator with a value, since no part may be empty under "${connective}".`,
    inputPath,
  });
});

test.each([
  ['{ data: [{ contains: { owner: $j } }] }', 'where.data[0].contains.owner'],
  ['{ data: { contains: { owner: $j } } }', 'where.data[0].contains.owner'],
  ['{ data: { equals: [1, [{ a: [$j] }]] } }', 'where.data[0].equals[1][0].a[0]'],
  ['{ data: { in: [1, $j] } }', 'where.data[0].in[1]'],
  ['{ data: { in: { a: $j } } }', 'where.data[0].in[0].a'],
  ['{ data: { jsonPath: "$", variables: { a: $j } } }', 'where.data[0].variables.a'],
])('%s is refused for the unsent variable at %s', async (where, inputPath) => {
  expect(await api.error(queryFor(where))).toEqual({
    code: 'BAD_USER_INPUT',
    message: `Invalid variable $j at ${inputPath}: it was not sent, and part of a literal cannot be left out.`,
    inputPath,
  });
});

test('an unsent variable in a literal is found inside a fragment', async () => {
  const query = `query ($o: JSON) { ...Outer } fragment Outer on Query { ...Inner }
    fragment Inner on Query { documents(where: { data: [{ contains: { owner: $o } }] }) { totalCount } }`;
  expect(await api.error(query)).toMatchObject({ inputPath: 'where.data[0].contains.owner' });
});

test('an unsent variable does no harm in a field that is skipped', async () => {
  const query = `query ($o: JSON, $mine: Boolean!) {
    all: documents { totalCount }
    mine: documents(where: { data: { contains: { owner: $o } } }) @include(if: $mine) { totalCount }
    ...Mine @include(if: $mine)
  }
  fragment Mine on Query { more: documents(where: { data: { in: [$o] } }) { totalCount } }`;
  expect(await api.data(query, { mine: false })).toEqual({ all: { totalCount: 3 } });
  expect(await api.error(query, { mine: true })).toMatchObject({ inputPath: 'where.data[0].contains.owner' });
});

test("a variable's default counts as sent", async () => {
  const query =
    'query ($o: JSON = "ann") { documents(where: { data: { contains: { owner: $o } } }) { totalCount } }';
  expect(await api.data(query)).toEqual({ documents: { totalCount: 1 } });
});

test('a null argument of a read is the same as none', async () => {
  const { documents } = await api.data(`{
    documents(collection: null, where: null, orderBy: null, first: null, after: null, last: null, before: null) {
      nodes { data(path: null, jsonPath: null, default: null) }
    }
  }`);
  expect(documents.nodes).toEqual([{ data: { owner: 'ann' } }, { data: { owner: null } }, { data: {} }]);
});
