import { expect, onTestFinished, test } from 'vitest';
import type WebSocket from 'ws';
import { createJsonbql } from '../../src/index.js';
import { createDatabase } from '../support/database.js';
import { startServer } from '../support/server.js';
import { overSocket, overSse, socketClient } from '../support/streams.js';
import { jwtSecret, signIn } from '../support/tokens.js';

const CHANGES = 'subscription { documentChanged(collection: "c") { kind key document { data } } }';
const PATIENCE = { timeout: 20_000 };

async function serve(options = {}) {
  const database = await createDatabase();
  const server = await startServer({ databaseUrl: database.url, ...options });
  onTestFinished(async () => {
    await server.close();
    await database.drop();
    expect(server.logs.filter(({ level }) => level === 'error')).toEqual([]);
  });
  const insert = (count, data = '1') =>
    database.sql(
      `insert into jsonbql.documents (collection, key, data) select 'c', gen_random_uuid(), $2 from generate_series(1, $1)`,
      [count, data],
    );
  const leases = () => database.sql('select from jsonbql.listeners');
  return { ...server, database, insert, leases };
}

const transports = [
  ['server-sent events', overSse],
  ['graphql-ws', overSocket],
];

test.each(transports)('over %s, a stream ends when its token expires', async (_name, subscribe) => {
  const server = await serve({ jwtSecret });
  const admin = await signIn(server, { role: 'admin', exp: Date.now() / 1000 + 1.5 });
  expect(await (await subscribe(admin, CHANGES)).failure()).toEqual({
    code: 'UNAUTHENTICATED',
    message: 'The token is refused: it has expired.',
  });
});

test.each(transports)(
  'over %s, a stream ends when the server stops, and nothing stays in the log',
  async (_name, subscribe) => {
    const server = await serve();
    const stream = await subscribe(server, CHANGES);
    const failure = stream.failure();
    await expect.poll(server.leases, PATIENCE).toHaveLength(1);
    await server.insert(1);
    await server.closeStreams();
    expect(await failure).toEqual({
      code: 'UNAVAILABLE',
      message: 'The server is stopping; subscribe again, and read afresh.',
    });
    expect(await server.leases()).toEqual([]);
    expect(await server.database.sql('select from jsonbql.changes')).toEqual([]);
  },
);

test('a stream ends when the database is lost, and the next one works', async () => {
  const server = await serve();
  const stream = await overSse(server, CHANGES);
  await server.database.whileDown(async () => {
    expect(await stream.failure()).toMatchObject({ code: 'UNAVAILABLE' });
    expect(await stream.next()).toBeNull();
  });
  const again = await overSse(server, CHANGES);
  await server.insert(1);
  expect((await again.next()).data.documentChanged.kind).toBe('CREATED');
});

test('a change that has been told is still there for a slow reader once the lease is renewed', async () => {
  const server = await serve();
  const stream = await overSse(server, CHANGES);
  await server.insert(300, JSON.stringify('x'.repeat(100_000)));
  const expiry = async () =>
    (await server.database.sql('select expires_at from jsonbql.listeners'))[0].expires_at;
  await expect.poll(expiry, PATIENCE).not.toEqual(await expiry());
  expect(await stream.changes(300)).toHaveLength(300);
});

test('a stream ends when its lease is gone, as after a crash of the database', async () => {
  const server = await serve();
  const stream = await overSse(server, CHANGES);
  await server.database.sql('delete from jsonbql.listeners');
  expect(await stream.failure()).toMatchObject({ code: 'UNAVAILABLE' });
});

test('a reader that falls too far behind is ended, and the others are not', async () => {
  const server = await serve({ limits: { pendingChanges: 300 } });
  const stalled = await overSse(server, CHANGES);
  const keeping = await overSse(server, 'subscription { documentChanged(collection: "c") { kind key } }');
  for (let round = 0; round < 8; round++) {
    await server.insert(100, JSON.stringify('x'.repeat(100_000)));
    await keeping.changes(100);
  }
  expect(await stalled.failure()).toMatchObject({
    code: 'LIMIT_EXCEEDED',
    limit: 'pendingChanges',
    maximum: 300,
  });
});

const SLOW = `subscription { documentChanged(collection: "c", where: { data: { jsonPath: "$[*] ? (exists($[*] ? (exists($[*] ? (@ < 0)))))" } }) { key } }`;
const LONG_LIST = JSON.stringify(Array(2000).fill(1));

test('a filter that runs too long ends its own stream', async () => {
  const server = await serve({ limits: { statementMilliseconds: 1000 } });
  const slow = await overSse(server, SLOW);
  await server.insert(1, LONG_LIST);
  expect(await slow.failure()).toMatchObject({ code: 'TIMEOUT' });
});

test('other streams go on while a filter runs long', async () => {
  const server = await serve({ limits: { statementMilliseconds: 120_000 } });
  await overSse(server, SLOW);
  const quick = await overSse(server, CHANGES);
  for (let round = 0; round < 3; round++) {
    await server.insert(1, LONG_LIST);
    expect(await quick.changes(1)).toHaveLength(1);
  }
});

test("one subject's subscriptions are limited", async () => {
  const server = await serve({ jwtSecret, limits: { subjectSubscriptions: 1 } });
  const subscribeAs = async (sub) => overSse(await signIn(server, { role: 'admin', sub }), CHANGES);
  const [, second, others] = [await subscribeAs('ann'), await subscribeAs('ann'), await subscribeAs('bob')];
  expect(await second.failure()).toMatchObject({ code: 'LIMIT_EXCEEDED', limit: 'subjectSubscriptions' });
  await server.insert(1);
  expect(await others.changes(1)).toHaveLength(1);
});

test('subscriptions are limited, and a client that leaves or is refused gives its place back', async () => {
  const server = await serve({ limits: { subscriptions: 1 } });
  const refusedType = await fetch(server.url, {
    method: 'POST',
    headers: { 'content-type': 'application/json', accept: 'application/json' },
    body: JSON.stringify({ query: CHANGES }),
  });
  expect(refusedType.status).toBe(406);
  const first = await overSse(server, CHANGES);
  await server.insert(1);
  await first.changes(1);
  expect(await (await overSse(server, CHANGES)).failure()).toMatchObject({
    code: 'LIMIT_EXCEEDED',
    limit: 'subscriptions',
  });
  first.leave();
  // The last subscriber's lease goes with it.
  await expect.poll(server.leases, PATIENCE).toEqual([]);
  const second = await overSse(server, CHANGES);
  await server.insert(1);
  expect(await second.changes(1)).toHaveLength(1);
});

test("the library's fetch streams events, and ends them when the body is cancelled", async () => {
  const server = await serve();
  const jsonbql = await createJsonbql({ databaseUrl: server.database.url, limits: { subscriptions: 1 } });
  onTestFinished(jsonbql.close);
  for (const round of [1, 2]) {
    const response = await jsonbql.fetch(
      new Request(`http://localhost/graphql?query=${encodeURIComponent(CHANGES)}`, {
        headers: { accept: 'text/event-stream' },
      }),
    );
    await server.insert(1, `${round}.10`);
    const reader = response.body.getReader();
    let text = '';
    while (!text.includes('}}\n') && !text.includes('errors'))
      text += Buffer.from((await reader.read()).value);
    expect(text).toContain(`"document":{"data":${round}.10}`);
    await reader.cancel();
  }
});

test('a socket that leaves, or completes an operation, gives its place back', async () => {
  const server = await serve();
  const open = async () =>
    /^jsonbql_subscriptions\S* (\d+)$/m.exec(await (await fetch(new URL('/metrics', server.url))).text())[1];
  const client = socketClient(server, { lazy: false, onNonLazyError() {} });
  const sink = { next() {}, error() {}, complete() {} };
  const [complete] = [1, 2].map(() => client.subscribe({ query: CHANGES }, sink));
  await expect.poll(open, PATIENCE).toBe('2');
  complete();
  await expect.poll(open, PATIENCE).toBe('1');
  await client.dispose();
  await expect.poll(open, PATIENCE).toBe('0');
});

test('a socket whose reader falls too far behind is told so once it reads on', async () => {
  const server = await serve({ limits: { pendingChanges: 300 } });
  let socket: WebSocket;
  const stalled = overSocket(server, CHANGES, undefined, {
    on: {
      connected(opened) {
        socket = opened;
      },
    },
  });
  const failure = stalled.failure();
  await expect.poll(server.leases, PATIENCE).toHaveLength(1);
  const keeping = await overSse(server, 'subscription { documentChanged(collection: "c") { kind key } }');
  socket.pause();
  for (let round = 0; round < 8; round++) {
    await server.insert(100, JSON.stringify('x'.repeat(100_000)));
    await keeping.changes(100);
  }
  socket.resume();
  expect(await failure).toMatchObject({ code: 'LIMIT_EXCEEDED', limit: 'pendingChanges' });
});
