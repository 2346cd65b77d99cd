import { afterAll, beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { startCommand, until } from '../support/command.js';
import { startServer } from '../support/server.js';
import { holding } from '../support/writes.js';
import { startCluster } from './support/cluster.js';

let primary: Awaited<ReturnType<typeof startCluster>>;
let replica: typeof primary;

beforeAll(async () => {
  primary = await startCluster();
  // `places` tells which of the two answered. `slow_places` first waits for an advisory lock.
  await primary.sql(`create table gate (n int primary key); insert into gate values (1);
    create view places as select n, case when pg_is_in_recovery() then 'replica' else 'primary' end as name from gate;
    create function pause() returns boolean language sql as 'select pg_advisory_xact_lock_shared(1); select true';
    create view slow_places as select * from places where pause()`);
  replica = await startCluster(primary);
});
afterAll(() => Promise.all([replica?.remove(), primary?.remove()]));

const PLACE = '{ place(n: 1) { name } }';
const SLOW_PLACE = '{ slowPlace(n: 1) { name } }';
const placeOf = async (api) => (await api.data(PLACE)).place.name;
const create = (key) =>
  `mutation { createDocument(input: { collection: "c", key: "${key}", data: 1 }) { key } }`;
const read = (key) => `{ document(collection: "c", key: "${key}") { key } place(n: 1) { name } }`;

async function serve(options = {}) {
  const server = await startServer({
    databaseUrl: primary.url,
    readUrls: [replica.url],
    tables: ['places', 'slow_places'].map((name) => ({ table: `public.${name}`, primaryKey: ['n'] })),
    database: { replicaLagMilliseconds: 600_000 },
    ...options,
  });
  onTestFinished(server.close);
  await until(() => placeOf(server), 'replica');
  return server;
}

async function post({ url }, query, headers = {}) {
  const body = JSON.stringify({ query });
  const response = await fetch(url, {
    method: 'POST',
    headers: { 'content-type': 'application/json', ...headers },
    body,
  });
  return { status: response.status, headers: response.headers, ...(await response.json()) };
}

const replayed = () =>
  until(async () => (await replica.sql("select from pg_tables where tablename = 'documents'")).length, 1);

/** Returns a function that lets it go on. */
async function pauseReplay() {
  await replayed();
  const resume = () => replica.sql('select pg_wal_replay_resume()');
  onTestFinished(resume);
  await replica.sql('select pg_wal_replay_pause()');
  await until(() => replica.sql('select pg_get_wal_replay_pause_state() as state'), [{ state: 'paused' }]);
  return resume;
}

describe('a client reads its own write, though the replica does not have it yet', () => {
  const fresh = (key, name = 'primary') => ({ document: { key }, place: { name } });
  const STALE = { document: null, place: { name: 'replica' } };

  test('on another server, by the header or the cookie, and on the replica once that has it', async () => {
    const [one, other] = [await serve(), await serve()];
    const resume = await pauseReplay();
    const { data, headers } = await post(one, create('a'));
    expect(data).toEqual({ createDocument: { key: 'a' } });
    const position = { 'jsonbql-position': headers.get('jsonbql-position') };
    const cookie = { cookie: `theme=dark; ${headers.get('set-cookie').split(';')[0]}` };

    expect((await post(other, read('a'))).data).toEqual(STALE);
    expect((await post(other, read('a'), position)).data).toEqual(fresh('a'));
    expect((await post(other, read('a'), cookie)).data).toEqual(fresh('a'));
    await resume();
    await until(async () => (await post(other, read('a'), position)).data, fresh('a', 'replica'));
  });

  test("and others' from before it subscribed", async () => {
    const server = await serve();
    await pauseReplay();
    await post(server, create('c'), { authorization: 'Bearer bob' });
    const ann = { authorization: 'Bearer ann' };
    expect((await post(server, read('c'), ann)).data).toEqual(STALE);
    const query = encodeURIComponent('subscription { documentChanged(collection: "c") { key } }');
    const stream = await fetch(`${server.url}?query=${query}`, {
      headers: { ...ann, accept: 'text/event-stream' },
    });
    await stream.body.cancel();
    const position = { 'jsonbql-position': stream.headers.get('jsonbql-position') };
    expect((await post(server, read('c'), position)).data).toEqual(fresh('c'));
    expect((await post(server, read('c'), ann)).data).toEqual(fresh('c'));
  });

  test('on the same server, with nothing sent, while other clients stay on the replica', async () => {
    const server = await serve();
    await pauseReplay();
    const ann = { authorization: 'Bearer ann' };
    await post(server, create('b'), ann);
    expect((await post(server, read('b'), ann)).data).toEqual(fresh('b'));
    expect((await post(server, read('b'), { authorization: 'Bearer bob' })).data).toEqual(STALE);
    expect((await post(server, read('b'), { ...ann, 'jsonbql-position': '0/0' })).data).toEqual(STALE);
  });
});

test('a position that is not one is refused', async () => {
  expect(await post(await serve(), PLACE, { 'jsonbql-position': 'latest' })).toMatchObject({
    status: 400,
    errors: [
      {
        message: `Invalid position "latest" at the header jsonbql-position: expected a mutation's, such as 0/16B3748.`,
        extensions: { code: 'BAD_USER_INPUT' },
      },
    ],
  });
});

describe('the primary answers', () => {
  test('while the replica lags', async () => {
    const server = await serve({ database: { replicaLagMilliseconds: 300 } });
    const resume = await pauseReplay();
    await primary.sql('update gate set n = n');
    await until(() => placeOf(server), 'primary');
    expect(server.logs).toContainEqual({
      level: 'warn',
      replica: 'replica-1',
      message: 'A replica gets no reads: it is more than 300 ms behind the primary.',
    });
    await resume();
    await until(() => placeOf(server), 'replica');
  });

  test('a query under which the replica is killed, and all others until it is back', async () => {
    const server = await serve();
    const lock = await holding(replica, 'select pg_advisory_xact_lock(1)');
    const answer = server.data(SLOW_PLACE);
    await lock.untilWaiting(1);
    await replica.kill();
    expect(await answer).toEqual({ slowPlace: { name: 'primary' } });
    expect(await placeOf(server)).toBe('primary');
    await replica.start();
    await until(() => placeOf(server), 'replica');
  });

  test('a query that a frozen replica does not', async () => {
    const server = await serve({ limits: { statementMilliseconds: 600_000 } });
    replica.signal('SIGSTOP');
    const place = await placeOf(server).finally(() => replica.signal('SIGCONT'));
    expect(place).toBe('primary');
  });

  test('a query that the replica cancels in order to replay', async () => {
    await replica.sql('alter system set max_standby_streaming_delay = 0');
    await replica.sql('select pg_reload_conf()');
    const server = await serve();
    const lock = await holding(replica, 'select pg_advisory_xact_lock(1)');
    const answer = server.data(SLOW_PLACE);
    await lock.untilWaiting(1);
    await primary.sql('begin; lock gate; commit');
    expect(await answer).toEqual({ slowPlace: { name: 'primary' } });
  });
});

test('when the primary restarts under a request, that one is UNAVAILABLE, and queries go on meanwhile', async () => {
  const server = await serve();
  await replayed();
  const health = async () => (await (await fetch(new URL('/health/ready', server.url))).json()).status;
  const lock = await holding(primary, 'lock jsonbql.documents in share mode');
  const error = server.error(create('d'));
  await lock.untilWaiting(1);
  await primary.kill();
  expect((await error).code).toBe('UNAVAILABLE');
  expect((await post(server, PLACE, { authorization: 'Bearer bob' })).data).toEqual({
    place: { name: 'replica' },
  });
  expect(await health()).toBe('read-only');

  await primary.start();
  expect(await server.data(create('d'))).toEqual({ createDocument: { key: 'd' } });
  expect(await health()).toBe('ok');
});

test('serve takes --read-url more than once, and logs no password', async () => {
  const withPassword = replica.url.replace('postgres@', 'postgres:secret@');
  const reads = ['--read-url', withPassword, '--read-url', withPassword.replace(/postgres$/, 'none')];
  const command = startCommand(['serve', '--port', '0', '--database-url', primary.url, ...reads]);
  await command.serving();
  await until(() => command.output.stderr.includes('"replica":"replica-1","msg":"A replica gets reads."'));
  const { status, stderr } = await command.signal('SIGTERM');
  expect(status).toBe(0);
  expect(stderr).toMatch(/"replica":"replica-2","msg":"A replica gets no reads: it cannot be reached/);
  expect(stderr).not.toContain('secret');
});
