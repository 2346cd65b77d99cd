import { expect, onTestFinished, test } from 'vitest';
import { startServer, useServer } from './support/server.js';

const api = useServer();

const CREATE =
  'mutation ($input: IndexInput!) { createIndex(input: $input) { name collection path kind unique bytes } }';
const create = async (input) => (await api.data(CREATE, { input })).createIndex;
const listed = async (name) =>
  (await api.data('query ($name: String!) { collection(name: $name) { indexes { name } } }', { name }))
    .collection?.indexes;
const inDatabase = async (collection) =>
  api.sql(
    `select relname as name from pg_class where relname like $1 union all select stxname from pg_statistic_ext where stxname like $1`,
    [`path\\_${collection}\\_%`],
  );

test('an index is created once, listed, and dropped', async () => {
  const collection = await api.collectionOf({ a: { n: 1 } });
  const index = await create({ collection, path: 'n' });
  expect(index).toMatchObject({ collection, path: 'n', kind: 'VALUE', unique: false, bytes: 16384 });
  expect(await create({ collection, path: ['n'] })).toEqual(index);
  expect(await listed(collection)).toEqual([{ name: index.name }]);

  const drop = `mutation { a: dropIndex(name: "${index.name}") b: dropIndex(name: "${index.name}") }`;
  expect(await api.data(drop)).toEqual({ a: true, b: false });
  expect(await inDatabase(collection)).toEqual([]);
});

test("the store's own indexes cannot be dropped", async () => {
  expect(await api.data('mutation { dropIndex(name: "documents_data_gin") }')).toEqual({ dropIndex: false });
  expect(await api.sql(`select from pg_class where relname = 'documents_data_gin'`)).toHaveLength(1);
});

test('odd names and paths stay text, in a collection that has nothing yet', async () => {
  const collection = `x'); drop table documents; --\\`;
  const index = await create({ collection, path: [`it's "$1" \\`, -1], unique: true });
  expect(index.path).toBe(`it's "$1" \\[-1]`);
  expect(await listed(collection)).toEqual([{ name: index.name }]);
});

test('two servers may build at once, the same index too', async () => {
  const other = await startServer({ databaseUrl: api.database.url });
  onTestFinished(other.close);
  const collection = await api.collectionOf({ a: { n: 1 } });
  await Promise.all(
    [api, other].flatMap((server) =>
      ['m', 'n'].map((path) => server.data(CREATE, { input: { collection, path } })),
    ),
  );
  expect(await listed(collection)).toHaveLength(2);
});

test('a build outlasts the time limit, and lets writes through', async () => {
  const hasty = await startServer({ databaseUrl: api.database.url, limits: { statementMilliseconds: 500 } });
  onTestFinished(hasty.close);
  const collection = await api.collectionOf({ a: { n: 1 } });
  const waiting = async (query) =>
    (await api.sql('select from pg_stat_activity where query like $1 and wait_event is not null', [query]))
      .length;
  // A concurrent build waits for every transaction that is writing.
  const writer = api.sql('lock table jsonbql.documents in row exclusive mode; select pg_sleep(2)');
  await expect.poll(() => waiting('lock table%'), { timeout: 20_000 }).toBe(1);
  const building = hasty.data(CREATE, { input: { collection, path: 'n' } });
  await api.data(`mutation { createDocument(input: {collection: "${collection}", data: {n: 2}}) { key } }`);
  await writer;
  expect((await building).createIndex.path).toBe('n');
});

test('statistics are fresh after a build', async () => {
  const collection = await api.collectionOf(
    Object.fromEntries(Array.from({ length: 300 }, (_, n) => [n, { n: n % 3 }])),
  );
  const { name } = await create({ collection, path: 'n' });
  const [{ common }] = await api.sql(
    'select most_common_vals::text as common from pg_stats_ext_exprs where statistics_name = $1',
    [name],
  );
  expect(common.match(/\d/g).sort()).toEqual(['0', '1', '2']);
});

test.each([
  ['VALUE', 'a@x', 'A@x'],
  ['IGNORE_CASE', 'A@x', 'b@x'],
])('a unique %s index refuses %s by its path, and takes %s', async (kind, refused, taken) => {
  const collection = await api.collectionOf({
    a: { user: { email: 'a@x' } },
    b: { user: { email: null } },
    c: {},
    d: {},
  });
  await create({ collection, path: 'user.email', kind, unique: true });
  const set = (email) =>
    `mutation { updateDocument(collection: "${collection}", key: "c", update: {data: {path: "user.email", set: "${email}"}}) { key } }`;
  const insert = (into) =>
    `mutation { createDocument(input: {collection: "${into}", data: {user: {email: "${refused}"}}}) { key } }`;
  for (const write of [set(refused), insert(collection)]) {
    expect(await api.error(write)).toMatchObject({
      code: 'CONFLICT',
      path: 'user.email',
      message: expect.stringContaining('"user.email"'),
    });
  }
  await api.data(set(taken));
  await api.data(insert(`${collection} again`));
});

test.each([
  [{ a: { v: 1 }, b: { v: 1 } }, 'CONFLICT'],
  [{ a: { v: Array.from({ length: 3000 }, (_, n) => (n * 7919) % 10_007).join() } }, 'LIMIT_EXCEEDED'],
])('a failed build leaves nothing behind', async (documents, code) => {
  const collection = await api.collectionOf(documents);
  expect(await api.error(CREATE, { input: { collection, path: 'v', unique: true } })).toMatchObject({
    code,
    message: expect.stringContaining('"v"'),
  });
  expect(await inDatabase(collection)).toEqual([]);
});

test.each([
  [{ path: 'a[*]' }, 'input.path'],
  [{ kind: 'TRIGRAM', unique: true }, 'input.kind'],
])('%j is refused', async (input, inputPath) => {
  expect(await api.error(CREATE, { input: { collection: 'any', ...input } })).toMatchObject({
    code: 'BAD_USER_INPUT',
    inputPath,
  });
});

test('dropping a collection drops its indexes', async () => {
  const collection = await api.collectionOf({ a: { n: 1 } });
  await create({ collection, path: 'n' });
  await api.data(`mutation { dropCollection(name: "${collection}") { count } }`);
  expect([await listed(collection), await inDatabase(collection)]).toEqual([undefined, []]);
});
