import pg from 'pg';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { startServer, statementsDuring, useServer } from '../support/server.js';
import { overSocket, overSse, socketClient } from '../support/streams.js';

const api = useServer();

const CHANGES = `subscription ($collection: String!, $where: DocumentFilter) {
  documentChanged(collection: $collection, where: $where) { kind key matches document { data version } }
}`;
const put = (collection, key, data, server = api) =>
  server.data('mutation ($input: DocumentInput!) { upsertDocuments(inputs: [$input]) { outcome } }', {
    input: { collection, key, data },
  });
const remove = (collection, key) =>
  api.data(`mutation { deleteDocument(collection: "${collection}", key: "${key}", cascade: true) { key } }`);

async function transaction() {
  const client = new pg.Client(api.database.url);
  await client.connect();
  onTestFinished(() => client.end());
  await client.query('begin');
  return client;
}
const insert = (client, collection, key) =>
  client.query(`insert into jsonbql.documents (collection, key, data) values ($1, $2, '{}')`, [
    collection,
    key,
  ]);

test('each change comes with the document as that change left it', async () => {
  const stream = await overSse(api, CHANGES, { collection: 'each' });
  await put('each', 'a', 1);
  await put('each', 'a', 1);
  await put('other', 'a', 1);
  await put('each', 'a', 2);
  await remove('each', 'a');
  const results = [await stream.next(), await stream.next(), await stream.next()];
  expect(results.map(({ data }) => data.documentChanged)).toEqual([
    { kind: 'CREATED', key: 'a', matches: true, document: { data: 1, version: 1 } },
    { kind: 'UPDATED', key: 'a', matches: true, document: { data: 2, version: 2 } },
    { kind: 'DELETED', key: 'a', matches: false, document: null },
  ]);
});

test('a change is told when the document met the filter before it, or meets it after', async () => {
  const stream = await overSse(api, CHANGES, { collection: 'where', where: { data: { gt: 5 } } });
  for (const [key, data] of [
    ['a', 1],
    ['a', 2],
    ['a', 6],
    ['a', 7],
    ['a', 3],
    ['a', 4],
    ['b', 9],
  ])
    await put('where', key, data);
  await remove('where', 'a');
  await remove('where', 'b');
  const told = [];
  while (told.length < 5) told.push((await stream.next()).data.documentChanged);
  expect(told.map(({ kind, key, matches }) => `${kind} ${key} ${matches}`)).toEqual([
    'UPDATED a true',
    'UPDATED a true',
    'UPDATED a false',
    'CREATED b true',
    'DELETED b false',
  ]);
});

test('bulk writes, cascades and a dropped collection tell of each document', async () => {
  const collection = await api.collectionOf([{ key: 'a' }, { key: 'b', parentKey: 'a' }, { key: 'c' }]);
  const stream = await overSse(api, CHANGES, { collection });
  await api.data(`mutation {
    updateDocuments(collection: "${collection}", where: { key: { gt: "a" } }, update: { tags: { add: ["x"] } }) { count }
    deleteDocument(collection: "${collection}", key: "a", cascade: true) { key }
    dropCollection(name: "${collection}") { count }
  }`);
  expect(await stream.changes(5)).toEqual(['UPDATED b', 'UPDATED c', 'DELETED a', 'DELETED b', 'DELETED c']);
});

test('a batch of many pages is told whole and in order', async () => {
  const stream = await overSse(api, CHANGES, { collection: 'many' });
  await api.sql(
    `insert into jsonbql.documents (collection, key, data) select 'many', n, '0' from generate_series(1000, 3500) as n`,
  );
  expect(await stream.changes(2501)).toEqual(Array.from({ length: 2501 }, (_, n) => `CREATED ${1000 + n}`));
});

test("another server's writes are told", async () => {
  const other = await startServer({ databaseUrl: api.database.url });
  onTestFinished(other.close);
  const [here, there] = [
    await overSse(api, CHANGES, { collection: 'two' }),
    await overSse(other, CHANGES, { collection: 'two' }),
  ];
  await put('two', 'a', 1, other);
  await put('two', 'b', 1);
  expect(await here.changes(2)).toEqual(['CREATED a', 'CREATED b']);
  expect(await there.changes(2)).toEqual(['CREATED a', 'CREATED b']);
});

test('a write is told only once it commits, even after a later one', async () => {
  const stream = await overSse(api, CHANGES, { collection: 'late' });
  const [slow, undone] = [await transaction(), await transaction()];
  await insert(slow, 'late', 'slow');
  await insert(undone, 'late', 'undone');
  await put('late', 'quick', 1);
  expect(await stream.changes(1)).toEqual(['CREATED quick']);
  await undone.query('rollback');
  await slow.query('commit');
  expect(await stream.changes(1)).toEqual(['CREATED slow']);
});

test('a subscription starts only after the writes that were under way, and so went unlogged', async () => {
  const earlier = await transaction();
  await insert(earlier, 'race', 'earlier');
  const started = vi.fn();
  const subscribing = overSse(api, CHANGES, { collection: 'race' }).finally(started);
  await expect
    .poll(() => api.sql(`select from jsonbql.listeners where collection = 'race'`), { timeout: 10_000 })
    .toHaveLength(1);
  // Later writes do not wait for it, and a subscription to another collection goes past it.
  await put('race', 'between', 1);
  await overSse(api, CHANGES, { collection: 'beside' });
  expect(started).not.toHaveBeenCalled();
  await earlier.query('commit');
  const stream = await subscribing;
  await put('race', 'after', 1);
  expect(await stream.changes(1)).toEqual(['CREATED after']);
});

test('concurrent edits of one document are each told once, in the order of their versions', async () => {
  const collection = await api.collectionOf({ n: 0 });
  const stream = await overSse(api, CHANGES, { collection });
  const increment = `mutation { updateDocument(collection: "${collection}", key: "n", update: { data: { increment: 1 } }) { key } }`;
  await Promise.all(Array.from({ length: 40 }, () => api.data(increment)));
  for (let n = 1; n <= 40; n++)
    expect((await stream.next()).data.documentChanged.document).toEqual({ data: n, version: n + 1 });
});

test('subscribers with different filters and selections each get their own', async () => {
  const streams = await Promise.all(
    Array.from({ length: 60 }, (_, n) =>
      overSse(
        api,
        `subscription { documentChanged(collection: "own", where: { data: { path: "for", in: [${n}, "all"] } }) {
        key document { part: data(path: "parts[${n % 3}]") parent { key } } } }`,
      ),
    ),
  );
  await put('own', 'one', { for: 55, parts: ['x', 'y', 'z'] });
  await put('own', 'all', { for: 'all', parts: [0, 1, 2] });
  expect((await streams[55].next()).data.documentChanged).toEqual({
    key: 'one',
    document: { part: 'y', parent: null },
  });
  for (const [n, stream] of streams.entries())
    expect((await stream.next()).data.documentChanged).toEqual({
      key: 'all',
      document: { part: n % 3, parent: null },
    });
});

test('nothing is logged of a collection that nobody follows', async () => {
  await overSse(api, CHANGES, { collection: 'followed' });
  await put('unfollowed', 'a', 1);
  await put('followed', 'a', 1);
  expect(await api.sql(`select collection from jsonbql.changes where collection like '%followed'`)).toEqual([
    { collection: 'followed' },
  ]);
});

describe.each([
  ['server-sent events', overSse],
  ['graphql-ws', overSocket],
])('over %s', (_name, subscribe) => {
  test.each([
    [{ collection: '' }, 'BAD_USER_INPUT'],
    [{ collection: 'c', where: { key: { regex: '(' } } }, 'BAD_USER_INPUT'],
    [{ collection: 'c', where: { key: { equals: null } } }, 'BAD_USER_INPUT'],
    [{ collection: 'c'.repeat(513) }, 'LIMIT_EXCEEDED'],
    [{}, 'BAD_USER_INPUT'],
  ])('bad input %# is refused', async (variables, code) => {
    expect(await (await subscribe(api, CHANGES, variables)).failure()).toMatchObject({ code });
  });
});

test('over graphql-ws, what is sent after a subscription runs once that listens', async () => {
  const client = socketClient(api);
  const changes = client.iterate({ query: CHANGES, variables: { collection: 'socket' } });
  const query = 'mutation { createDocument(input: { collection: "socket", key: "a", data: "é" }) { key } }';
  expect((await client.iterate({ query }).next()).value).toEqual({ data: { createDocument: { key: 'a' } } });
  expect((await changes.next()).value.data.documentChanged).toEqual({
    kind: 'CREATED',
    key: 'a',
    matches: true,
    document: { data: 'é', version: 1 },
  });
});

test('large documents are read a few at a time', async () => {
  const stream = await overSse(api, CHANGES, { collection: 'large' });
  const statements = await statementsDuring(async () => {
    await api.sql(
      `insert into jsonbql.documents (collection, key, data) select 'large', n, to_jsonb(repeat('x', 600000)) from generate_series(1, 3) as n`,
    );
    await stream.changes(3);
  });
  expect(statements.filter(({ text }) => text.includes('and t.is_after'))).toHaveLength(3);
});
