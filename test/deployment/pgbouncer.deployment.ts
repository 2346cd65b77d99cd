import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { runCommand, until } from '../support/command.js';
import { runSql } from '../support/database.js';
import { sendAndStay } from '../support/leaving.js';
import { startServer } from '../support/server.js';
import { codesOf, holding, stored, times } from '../support/writes.js';
import { startCluster } from './support/cluster.js';
import { startPgBouncer } from './support/pgbouncer.js';

let cluster: Awaited<ReturnType<typeof startCluster>>;
let pgbouncer: Awaited<ReturnType<typeof startPgBouncer>>;

beforeAll(async () => {
  cluster = await startCluster();
  // Defaults under which a session that lacks the server's settings gives wrong answers.
  await cluster.sql(`
    create schema extensions; create extension citext schema extensions;
    create table events (n int primary key, name extensions.citext, day date, at timestamptz, share float8);
    insert into events values (1, 'MixedCase', '2026-03-04', '2026-03-04T05:06:07.000008Z', 0.1::float8 + 0.2);
    alter database postgres set timezone = 'Asia/Kathmandu'; alter database postgres set datestyle = 'SQL, DMY';
    alter database postgres set extra_float_digits = 0`);
  pgbouncer = await startPgBouncer(cluster);
});
afterAll(async () => {
  await pgbouncer?.remove();
  await cluster?.remove();
});

async function serve(pool, options = {}) {
  const server = await startServer({
    databaseUrl: pgbouncer.urlOf(pool),
    tables: ['public.events'],
    ...options,
  });
  onTestFinished(server.close);
  return server;
}

const EVENTS = '{ events(where: { name: { equals: "mixedcase" } }) { nodes { day at share } } }';
const ANSWER = {
  events: { nodes: [{ day: '2026-03-04', at: '2026-03-04T05:06:07.000008Z', share: 0.30000000000000004 }] },
};
const createIndex = (path, kind = 'VALUE') =>
  `mutation { createIndex(input: { collection: "c", path: "${path}", kind: ${kind} }) { path } }`;

test('servers that start at once migrate once, and repeated queries are right on any session', async () => {
  const servers = await Promise.all([serve('shared'), serve('shared')]);
  expect(servers.flatMap(({ logs }) => logs.filter(({ migrations }) => migrations))).toHaveLength(1);
  const answers = await Promise.all(times(100, (n) => servers[n % 2].data(EVENTS)));
  expect(answers).toEqual(times(100, () => ANSWER));
});

test("the server's settings and another user's stay apart on one session", async () => {
  const other = (text) => runSql(pgbouncer.urlOf('single'), text);
  // PgBouncer itself passes the name on, and a session lists the settings of PL/pgSQL once it has run some.
  const state = () =>
    other(`select name, setting from pg_settings where name !~ '^(application_name|plpgsql)'
      union all select name, statement from pg_prepared_statements
      union all select 'pid', pg_backend_pid()::text union all select locktype, mode from pg_locks where locktype = 'advisory'`);
  const before = await state();
  const server = await serve('single');
  for (let visit = 0; visit < 10; visit++) await server.data(EVENTS);
  await server.data(
    'mutation { createDocument(input: { collection: "gone", data: 1 }) { key } dropCollection(name: "gone") { count } }',
  );
  expect(await state()).toEqual(before);

  onTestFinished(() => other('reset all'));
  await other("set extra_float_digits = -3; set default_transaction_isolation = 'serializable'");
  expect(await server.data(EVENTS)).toEqual(ANSWER);
});

test('a statement has its time limit', async () => {
  const server = await serve('shared', { limits: { statementMilliseconds: 1000 } });
  await holding(cluster, 'lock events');
  expect(await server.error(EVENTS)).toMatchObject({ code: 'TIMEOUT', maximum: 1000 });
});

test("a client that leaves has its statement cancelled, and nobody else's", async () => {
  const server = await serve('shared', { limits: { statementMilliseconds: 600_000 } });
  const lock = await holding(cluster, 'lock events');
  const staying = times(2, () => server.data(EVENTS));
  await lock.untilWaiting(2);
  // More than the pooler has sessions for, so that some leave while they wait there.
  const clients = times(6, () => sendAndStay(server.url, EVENTS));
  await lock.untilWaiting(5);
  for (const { leave } of clients) await leave();
  await lock.untilWaiting(2);
  const others = await codesOf(times(30, () => server.request('{ documents { totalCount } }')));
  expect(new Set(others)).toEqual(new Set(['OK']));
  await lock.untilWaiting(2);
  await lock.release();
  expect(await Promise.all(staying)).toEqual([ANSWER, ANSWER]);
});

test('two servers build indexes at once, past the time limit, and leave no lock', async () => {
  const options = { limits: { statementMilliseconds: 1000 } };
  const servers = [await serve('shared', options), await serve('shared', options)];
  const lock = await holding(cluster, 'lock jsonbql.documents in row exclusive mode');
  const builds = [
    servers[0].request(createIndex('a', 'TRIGRAM')),
    servers[1].request(createIndex('b')),
    servers[1].request(createIndex('a', 'TRIGRAM')),
  ];
  const waitedLong =
    "select from pg_stat_activity where wait_event_type = 'Lock' and now() - query_start > '1.2 s'";
  await until(async () => (await cluster.sql(waitedLong)).length, 1);
  await lock.release();
  expect(await codesOf(builds)).toEqual(['OK', 'OK', 'OK']);
  expect(await servers[0].data('{ collection(name: "c") { indexes { path kind } } }')).toEqual({
    collection: {
      indexes: [
        { path: 'a', kind: 'TRIGRAM' },
        { path: 'b', kind: 'VALUE' },
      ],
    },
  });
  expect(await cluster.sql("select from pg_locks where locktype = 'advisory'")).toEqual([]);
});

test('a build that the pooler has no second session for fails, and frees the first', async () => {
  const server = await serve('single', { limits: { statementMilliseconds: 1000 } });
  expect(await server.error(createIndex('c'))).toEqual({
    code: 'UNAVAILABLE',
    message:
      'The database or its pooler has no connection to spare. Building or dropping an index needs two at once.',
  });
  expect(await server.data(EVENTS)).toEqual(ANSWER);
});

test('import, export and restore work', async () => {
  const env = { DATABASE_URL: pgbouncer.urlOf('single') };
  const input = times(1000, (id) => JSON.stringify({ id, text: 'a\\b' })).join('\n');
  const imported = await runCommand('import --collection i --key id --on-conflict merge', { env, input });
  expect(imported.status, imported.stderr).toBe(0);
  const rows = () => stored(cluster, 'i', "concat_ws(' ', data, extract(epoch from created_at))");
  const before = await rows();
  expect(Object.keys(before)).toHaveLength(1000);

  const { stdout } = await runCommand('export --collection i', { env });
  await cluster.sql("delete from jsonbql.documents where collection = 'i'");
  expect((await runCommand('import --restore', { env, input: stdout })).status).toBe(0);
  expect(await rows()).toEqual(before);
});

test('statement mode is refused at the start', async () => {
  await expect(serve('statement')).rejects.toThrow(
    'Cannot connect to the database (transaction blocks not allowed in statement pooling mode).',
  );
});
