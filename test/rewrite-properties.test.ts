import fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { statementsDuring, useServer } from './support/server.js';

const api = useServer();

// Enough rows for a probe to end in each of its ways: filled, out of rows, given up, and never begun.
const ROWS = 3000;
const DATA = `jsonb_strip_nulls(jsonb_build_object(
  'place', case when n <= 40 then 'start' when n > ${ROWS} - 40 then 'end' when n in (100, 2900) then 'twice' when n % 300 = 0 then 'sparse' end,
  'word', (array['Ab', 'aB', 'b c', 'É', 'é', 'abc'])[1 + n % 7], 'list', jsonb_build_array(n % 3, jsonb_build_object('k', n % 500))))
  || case when n % 11 > 0 then jsonb_build_object('rank', (array['1', '1.0', '2', '"x"', 'null', '[]', '{"k":1}'])[1 + n % 7]::jsonb) else '{}' end`;

beforeAll(async () => {
  await api.sql(`insert into jsonbql.documents (collection, key, data, tags, created_at)
    select collection, lpad(n::text, 4, '0'), ${DATA}, array['t' || n / 100], '2026-01-01'::timestamptz + (n / 2) * interval '1 us'
    from generate_series(1, ${ROWS}) as n, unnest(array['bare', 'indexed']) as collection`);
  await api.sql('vacuum analyze');
  for (const [path, kinds] of Object.entries({
    rank: ['VALUE', 'CONTAINMENT'],
    place: ['VALUE'],
    word: ['VALUE', 'IGNORE_CASE', 'TRIGRAM', 'FULL_TEXT'],
    'list[1]': ['CONTAINMENT'],
  })) {
    for (const kind of kinds) {
      await api.data('mutation ($input: IndexInput!) { createIndex(input: $input) { name } }', {
        input: { collection: 'indexed', path, kind },
      });
    }
  }
});

const one = fc.constantFrom;
const at = (path, operators, operands) =>
  fc.tuple(operators, operands).map(([name, operand]) => ({ data: [{ path, [name]: operand }] }));
const word = one('ab', 'Ab', 'é', 'b');
const condition = fc.oneof(
  at('place', one('equals', 'contains', 'gte'), one('start', 'end', 'twice', 'sparse', 'nowhere')),
  at('rank', one('equals', 'contains', 'gt', 'lte'), one(1, 2, 'x', [], { k: 1 })),
  at('rank', one('in'), one([1, null], [2, 'x'], [])),
  at('word', one('search'), word),
  at(
    'word',
    one('text'),
    fc
      .tuple(one('equals', 'lt', 'gte', 'contains', 'regex'), word, fc.boolean())
      .map(([name, text, ignoreCase]) => ({ [name]: text, ignoreCase })),
  ),
  at('word', one('text'), fc.record({ in: fc.array(word, { maxLength: 2 }), ignoreCase: fc.boolean() })),
  at('list[*].k', one('equals'), one(7, 499)),
  at('list[1]', one('contains'), one({ k: 7 })),
  at('', one('hasKey'), one('place', 'rank')),
  one({ tags: { overlaps: ['t0', 't29'] } }),
);
const order = fc.tuple(
  one(
    { field: 'KEY' },
    { field: 'CREATED_AT' },
    { path: 'rank' },
    { path: 'place' },
    { path: 'word', ignoreCase: true },
  ),
  fc.record({ direction: one('ASC', 'DESC'), nulls: one('FIRST', 'LAST') }),
);

async function threePages(collection, where, orderBy, size, backward) {
  const pages = [];
  let cursor = null;
  do {
    const { documents } = await api.data(
      `query ($collection: String, $where: DocumentFilter, $orderBy: [DocumentOrder!], $size: Int, $cursor: String) {
        documents(collection: $collection, where: $where, orderBy: $orderBy, ${backward ? 'last: $size, before' : 'first: $size, after'}: $cursor) {
          nodes { key } pageInfo { more: ${backward ? 'hasPreviousPage' : 'hasNextPage'} cursor: ${backward ? 'startCursor' : 'endCursor'} }
        }
      }`,
      { collection, where, orderBy, size, cursor },
    );
    pages.push(documents.nodes.map(({ key }) => key));
    cursor = documents.pageInfo.more && documents.pageInfo.cursor;
  } while (cursor && pages.length < 3);
  return pages;
}

test('no index and no probe changes a result', async () => {
  await fc.assert(
    fc.asyncProperty(
      fc.array(condition, { minLength: 1, maxLength: 2 }),
      order,
      one(1, 2, 20),
      fc.boolean(),
      async (and, [key, way], size, backward) => {
        const read = (collection, where) =>
          threePages(collection, where, [{ ...key, ...way }], size, backward);
        // Under two negations nothing is probed, and no index applies.
        const plain = await read('bare', { not: { not: { and } } });
        expect(await read('bare', { and })).toEqual(plain);
        expect(await read('indexed', { and })).toEqual(plain);
      },
    ),
    { seed: 5, numRuns: 120 },
  );
});

test.each([
  ['start', 'KEY'],
  ['start', 'CREATED_AT'],
  ['nowhere', 'KEY'],
])('matches at the %s are found by %s without a walk over the collection', async (place, field) => {
  const query = `{ documents(collection: "bare", where: {data: {path: "place", equals: "${place}"}}, orderBy: {field: ${field}, direction: DESC}) { nodes { key } } }`;
  const [{ text, values }, ...more] = await statementsDuring(() => api.data(query));
  const [
    {
      'QUERY PLAN': [{ Plan }],
    },
  ] = await api.sql(`explain (analyze, format json) ${text}`, values);
  const read = (node) =>
    (node['Relation Name'] ? node['Actual Rows'] + (node['Rows Removed by Filter'] ?? 0) : 0) +
    (node.Plans ?? []).reduce((sum, child) => sum + read(child), 0);
  expect(more).toEqual([]);
  expect(read(Plan)).toBeLessThan(ROWS / 4);
});

test('a query that repeats only walks, and probes again once the matches have moved away', async () => {
  const query =
    '{ documents(collection: "moving", where: {tags: {contains: ["x"]}}, first: 2) { nodes { key } } }';
  const read = async () => {
    let keys = [];
    const statements = await statementsDuring(async () => {
      keys = (await api.data(query)).documents.nodes.map(({ key }) => key);
    });
    return [keys.join(), ...statements.map(({ text }) => (text.includes('matches') ? 'probe' : 'walk'))];
  };
  await api.sql(`insert into jsonbql.documents (collection, key, data, tags)
    select 'moving', lpad(n::text, 4, '0'), '{}', '{x}' from generate_series(1, ${ROWS}) as n`);
  for (const statement of ['probe', 'probe', 'probe', 'walk'])
    expect(await read()).toEqual(['0001,0002', statement]);

  await api.sql(
    `update jsonbql.documents set tags = '{}' where collection = 'moving' and key between '0002' and '2900'`,
  );
  expect([await read(), await read()]).toEqual([
    ['0001,2901', 'walk', 'probe'],
    ['0001,2901', 'probe'],
  ]);
});
