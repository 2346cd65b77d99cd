import { describe, expect, onTestFinished, test } from 'vitest';
import { until } from './support/command.js';
import { sendAndStay } from './support/leaving.js';
import { startServer, useServer } from './support/server.js';
import { codesOf, holding, holdingDocuments, stored, times } from './support/writes.js';

// So that nothing here ends by running out of time.
const limits = { statementMilliseconds: 600_000 };
const api = useServer(
  { limits, tables: ['public.notes'] },
  'create table notes (n int primary key); create table marks (n int primary key)',
);

/** With no documents, so that it has no statements of its own in the queue. */
async function serverWith(database) {
  const options = { documents: false, limits, tables: [{ table: 'public.*', writable: true }], database };
  const server = await startServer({ databaseUrl: api.database.url, ...options });
  onTestFinished(server.close);
  return server;
}

const NOTES = '{ notes { totalCount } }';
const aliases = (count) => `{ ${times(count, (n) => `a${n}: notes { totalCount }`).join(' ')} }`;
const increment = (collection) =>
  `updateDocument(collection: "${collection}", key: "a", update: { data: { path: "n", increment: 1 } }) { key }`;
const statusOf = async (server, path) => (await fetch(new URL(path, server.url))).status;

describe('the queue for connections', () => {
  test('refuses what does not fit, and serves the rest', async () => {
    const server = await serverWith({ connections: 2, queueLength: 3, queueMilliseconds: 600_000 });
    const lock = await holding(api, 'lock notes');
    const running = times(2, () => server.request(NOTES));
    await lock.untilWaiting(2);
    const more = times(4, () => server.request(NOTES));
    expect((await Promise.race(more)).errors).toMatchObject([
      {
        message:
          'The server is overloaded: the queue for a connection is past the limit database.queueLength, which is 3; try again in a moment.',
        extensions: { code: 'UNAVAILABLE', limit: 'database.queueLength', maximum: 3 },
      },
    ]);
    await lock.release();
    expect((await codesOf([...running, ...more])).sort()).toEqual([...times(5, () => 'OK'), 'UNAVAILABLE']);
  });

  test('refuses an operation that waits too long, all its aliases at once, and the server stays ready', async () => {
    const server = await serverWith({ connections: 1, queueMilliseconds: 1000 });
    const lock = await holding(api, 'lock notes');
    const running = server.request(NOTES);
    await lock.untilWaiting(1);
    const lookUps = times(100, (n) => `a${n}: note(n: ${n}) { n }`).join(' ');
    const { errors } = await server.request(`{ ${lookUps} }`);
    expect(errors.map(({ extensions }) => extensions)).toEqual(
      times(100, () => ({ code: 'UNAVAILABLE', limit: 'database.queueMilliseconds', maximum: 1000 })),
    );
    for (const path of ['/health/live', '/health/ready', '/health'])
      expect(await statusOf(server, path)).toBe(200);
    await lock.release();
    expect(await codesOf([running, server.request(NOTES)])).toEqual(['OK', 'OK']);
  });

  test('lets one operation neither fill it nor take every connection', async () => {
    const server = await serverWith({ connections: 10, queueLength: 0 });
    const lock = await holding(api, 'lock notes');
    const large = server.data(aliases(100));
    await lock.untilWaiting(4);
    expect(await server.data('{ mark(n: 0) { n } }')).toEqual({ mark: null });
    await lock.release();
    expect(Object.values(await large)).toEqual(times(100, () => ({ totalCount: 0 })));
  });

  test('holds 500 clients at its default length', async () => {
    const server = await serverWith({ queueMilliseconds: 600_000 });
    const lock = await holding(api, 'lock notes');
    const requests = times(500, () => server.request(aliases(4)));
    await lock.untilWaiting(10);
    await lock.release();
    expect(new Set(await codesOf(requests))).toEqual(new Set(['OK']));
  });

  test('has settings that are checked', async () => {
    await expect(serverWith({ connections: 0, queue: 1 })).rejects.toThrow(
      'Mend the options: database.connections: Too small: expected number to be >0; database: Unrecognized key: "queue".',
    );
  });
});

test('rows past responseBytes are cut off as they arrive, and the next request works', async () => {
  const collection = await api.collectionOf(
    times(50, (n) => ({ key: String(n), data: 'x'.repeat(100_000) })),
  );
  const server = await startServer({ databaseUrl: api.database.url, limits: { responseBytes: 500_000 } });
  onTestFinished(server.close);
  const page = (size) => `{ documents(collection: "${collection}", first: ${size}) { nodes { data } } }`;
  const error = await server.error(page(50));
  expect(error).toMatchObject({ code: 'LIMIT_EXCEEDED', limit: 'responseBytes', maximum: 500_000 });
  expect(error.message).toMatch(/^The size in bytes of the rows so far is 1\d{6},/);
  expect((await server.data(page(3))).documents.nodes).toHaveLength(3);
});

describe('a client that leaves', () => {
  test("has its statements cancelled, those held back too, and nobody else's", async () => {
    const lock = await holding(api, 'lock notes');
    const staying = api.request(NOTES);
    const { leave } = sendAndStay(api.url, aliases(50));
    await lock.untilWaiting(5);
    await leave();
    await lock.untilWaiting(1);
    await lock.release();
    expect(await staying).toEqual({ data: { notes: { totalCount: 0 } } });
  });

  test('keeps the mutations that were done, and the rest are undone or never begun', async () => {
    const [before, blocked, after] = await Promise.all(times(3, () => api.collectionOf({ a: { n: 0 } })));
    const lock = await holdingDocuments(api, blocked);
    const { leave } = sendAndStay(
      api.url,
      `mutation { a: ${increment(before)} b: ${increment(blocked)} c: ${increment(after)} }`,
    );
    await lock.untilWaiting(1);
    await leave();
    await lock.untilWaiting(0);
    await lock.release();
    await api.data(`mutation { b: ${increment(blocked)} c: ${increment(after)} }`);
    for (const collection of [before, blocked, after])
      expect(await stored(api, collection)).toEqual({ a: { n: 1 } });
  });

  test('has its queued work dropped', async () => {
    const server = await serverWith({ connections: 1, queueLength: 1, queueMilliseconds: 600_000 });
    const mark = (n) => `mutation { createMark(input: { n: ${n} }) { n } }`;
    const lock = await holding(api, 'lock notes');
    const running = server.request(NOTES);
    await lock.untilWaiting(1);
    // Of two, the one that is not refused is in the queue.
    const pair = times(2, (n) => sendAndStay(server.url, mark(n)));
    await Promise.race(pair.map(({ answer }) => answer));
    for (const { leave } of pair) await leave();
    // Time for the server to hear of it.
    await statusOf(server, '/health/ready');
    await lock.release();
    await running;
    await server.data(mark(2));
    expect(await api.sql('select n from marks')).toEqual([{ n: 2 }]);
  });

  test('does not stop an index from being built, or a collection from being dropped', async () => {
    const [indexed, dropped] = await Promise.all(times(2, () => api.collectionOf({ a: { n: 0 } })));
    const lock = await holding(api, 'lock jsonbql.documents in share mode; lock notes');
    const clients = [
      `mutation { createIndex(input: { collection: "${indexed}", path: "n" }) { name } }`,
      `mutation { dropCollection(name: "${dropped}") { count } }`,
      NOTES,
    ].map((query) => sendAndStay(api.url, query));
    await lock.untilWaiting(3);
    for (const { leave } of clients) await leave();
    await lock.untilWaiting(2);
    await lock.release();
    await until(() => api.data(`{ collection(name: "${indexed}") { indexes { path } } }`), {
      collection: { indexes: [{ path: 'n' }] },
    });
    await until(() => stored(api, dropped), {});
  });
});
