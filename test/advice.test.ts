import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { startServer, statementsDuring, useServer } from './support/server.js';

const DATA = `jsonb_build_object('n', n, 'code', 'C' || md5(n::text), 'text', 'word' || n, 'inner', jsonb_build_object('k' || n, 1))`;

const api = useServer(
  { tables: ['items', { table: 'recent_items', primaryKey: ['id'] }] },
  `create extension hstore;
  create table items (id int primary key, size int, name text, scores int[], attrs hstore, ages int4range, data jsonb);
  insert into items select n, n, md5(n::text), array[n], hstore('k' || n, 'v'), int4range(n, n + 1), ${DATA} from generate_series(1, 20000) as n;
  create view recent_items as select * from items;`,
);

beforeAll(async () => {
  await api.sql(
    `insert into jsonbql.documents (collection, key, data) select 'things', n, ${DATA} from generate_series(1, 20000) as n`,
  );
  await api.sql('vacuum analyze');
});

async function explain(field, args, analyze = false) {
  // For a short page of a table this small, the planner may rightly prefer to walk the primary key.
  const first = args.startsWith('where') ? 1000 : 20;
  const data =
    await api.data(`{ found: ${field}(${field === 'documents' ? 'collection: "things",' : ''} ${args}, first: ${first}) {
    explain(analyze: ${analyze}) { sql parameters plan indexes suggestions { collection path kind reason sql } } } }`);
  return data.found.explain;
}

const jsonCases = [
  ['orderBy: {field: DATA, path: "n", direction: DESC}', 'n', 'VALUE'],
  ['where: {data: {path: "n", gt: 19990}}', 'n', 'VALUE'],
  ['orderBy: {field: DATA, path: "code", ignoreCase: true}', 'code', 'IGNORE_CASE'],
  [
    'where: {data: {path: "code", text: {equals: "c8f14e45fceea167a5a36dedd4bea2543", ignoreCase: true}}}',
    'code',
    'IGNORE_CASE',
  ],
  ['where: {data: {path: "code", text: {contains: "14E45F", ignoreCase: true}}}', 'code', 'TRIGRAM'],
  ['where: {data: {path: "code", text: {regex: "14e45f.*"}}}', 'code', 'TRIGRAM'],
  ['where: {data: {path: "text", search: "word7"}}', 'text', 'FULL_TEXT'],
  ['where: {data: {path: "inner", hasKey: "k7"}}', 'inner', 'CONTAINMENT'],
];

test.each(jsonCases)('documents, %s: the suggested index is built and used', async (args, path, kind) => {
  const { suggestions } = await explain('documents', args);
  expect(suggestions).toMatchObject([{ collection: 'things', path, kind }]);
  const { createIndex } = await api.data(
    'mutation ($input: IndexInput!) { createIndex(input: $input) { name } }',
    {
      input: { collection: 'things', path, kind },
    },
  );
  onTestFinished(() => api.data(`mutation { dropIndex(name: "${createIndex.name}") }`));
  expect(await explain('documents', args)).toMatchObject({
    indexes: expect.arrayContaining([createIndex.name]),
    suggestions: [],
  });
});

test("a suggestion's SQL builds the same index", async () => {
  const args = 'orderBy: {path: "text"}';
  const [{ sql }] = (await explain('documents', args)).suggestions;
  await api.sql(sql);
  const { indexes, suggestions } = await explain('documents', args);
  onTestFinished(() => api.data(`mutation { dropIndex(name: "${indexes[0]}") }`));
  expect([indexes, suggestions]).toEqual([[/"(path_\w+)"/.exec(sql)[1]], []]);
});

test.each([
  ['VALUE', 'n', 'equals: 7'],
  ['VALUE', 'code', 'text: {in: ["a", "b"]}'],
  ['CONTAINMENT', 'inner', 'contains: {k7: 1}'],
])('a %s index on %s takes over %s from the GIN index', async (kind, path, test) => {
  const args = `where: {data: {path: "${path}", ${test}}}`;
  expect(await explain('documents', args)).toMatchObject({
    indexes: expect.arrayContaining(['documents_data_gin']),
    suggestions: [],
  });
  const { createIndex } = await api.data(
    `mutation { createIndex(input: {collection: "things", path: "${path}", kind: ${kind}}) { name } }`,
  );
  onTestFinished(() => api.data(`mutation { dropIndex(name: "${createIndex.name}") }`));
  expect((await explain('documents', args)).indexes).toContain(createIndex.name);
});

test.each([
  ...jsonCases,
  ['where: {data: {path: "n", equals: 7}}', '', 'CONTAINMENT'],
  ['orderBy: {field: SIZE}', null, 'VALUE'],
  ['where: {size: {equals: 7}}', null, 'VALUE'],
  ['where: {name: {equals: "A", ignoreCase: true}}', null, 'IGNORE_CASE'],
  ['where: {name: {contains: "14e45f"}}', null, 'TRIGRAM'],
  ['where: {scores: {overlaps: [7]}}', null, 'CONTAINMENT'],
  ['where: {attrs: {hasKey: "k7"}}', null, 'CONTAINMENT'],
  ['where: {ages: {containsValue: 7}}', null, 'CONTAINMENT'],
])("a user's table, %s: the suggested SQL runs and its index is used", async (args, path, kind) => {
  const { suggestions } = await explain('items', args);
  expect(suggestions).toMatchObject([{ collection: null, path, kind }]);
  await api.sql(suggestions[0].sql);
  await api.sql('analyze items');
  const [{ name }] = await api.sql(
    `select indexname as name from pg_indexes where tablename = 'items' and indexname <> 'items_pkey'`,
  );
  onTestFinished(() => api.sql(`drop index ${name}`));
  expect(await explain('items', args)).toMatchObject({
    indexes: expect.arrayContaining([name]),
    suggestions: [],
  });
});

test('a view cannot be indexed, so it gets no suggestion', async () => {
  expect((await explain('recentItems', 'orderBy: {field: SIZE}')).suggestions).toEqual([]);
});

test('explain gives a statement that runs with its parameters, and with analyze true counts', async () => {
  const { sql, parameters, plan } = await explain(
    'documents',
    'where: {data: {path: "n", in: [7, 8]}}',
    true,
  );
  expect(await api.sql(sql, parameters)).toMatchObject([{ s0: '7' }, { s0: '8' }]);
  expect(plan[0].Plan['Actual Rows']).toBe(2);
});

test('a slow page is logged with advice, and without its values', async () => {
  const server = await startServer({ databaseUrl: api.database.url, slowMilliseconds: 0 });
  onTestFinished(server.close);
  await server.data(
    '{ documents(collection: "things", where: {data: {path: "code", gt: "private"}}) { nodes { key } } }',
  );
  await expect
    .poll(() => server.logs, { timeout: 20_000 })
    .toMatchObject([{ message: 'A page was slow.', suggestions: [{ path: 'code', kind: 'VALUE' }] }]);
  expect(JSON.stringify(server.logs)).not.toContain('private');
});

test('a page that comes back is prepared, unless its plan depends on its values', async () => {
  const namesOf = async (where) => {
    const query = `query ($n: JSON) { documents(collection: "things", where: {data: {path: "n", ${where}: $n}}) { nodes { key } } }`;
    const statements = await statementsDuring(async () => {
      for (const n of [1, 2, 3, 4]) await api.data(query, { n });
    });
    expect(new Set(statements.map(({ text }) => text)).size).toBe(1);
    return statements.map(({ name }) => name !== undefined);
  };
  expect(await namesOf('equals')).toEqual([false, false, true, true]);
  expect(await namesOf('gt')).toEqual([false, false, false, false]);
});
