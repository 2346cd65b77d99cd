import { once } from 'node:events';
import { request } from 'node:http';
import { connect } from 'node:net';
import { text } from 'node:stream/consumers';
import { auditServer } from 'graphql-http';
import pg from 'pg';
import { describe, expect, inject, onTestFinished, test } from 'vitest';
import { until } from './support/command.js';
import { runSql } from './support/database.js';
import { useServer } from './support/server.js';

const BODY_BYTES = 2000;
const api = useServer({
  corsOrigins: ['http://localhost:5173'],
  allowedHosts: ['API.example.test'],
  limits: { bodyBytes: BODY_BYTES },
});

const QUERY = '{"query":"{ __typename }"}';
const WRITE = 'mutation { createDocument(input: { collection: "refused", data: 1 }) { key } }';
const refusedWrites = () => api.sql("select from jsonbql.documents where collection = 'refused'");

/** `fetch` would not send a Host header of our choice. */
async function send({ method = 'POST', path = '/graphql', headers = {}, body = QUERY } = {}) {
  const options = { method, path, agent: false, headers: { 'content-type': 'application/json', ...headers } };
  const [response] = await once(
    request(api.url, options).end(method === 'POST' ? body : undefined),
    'response',
  );
  return { status: response.statusCode, headers: response.headers, body: await text(response) };
}

async function refusalOf(options) {
  const { status, body } = await send(options);
  const [{ message, extensions }] = JSON.parse(body).errors;
  return [status, extensions.code, message];
}

function openSocket(header) {
  const socket = connect(Number(new URL(api.url).port), '127.0.0.1');
  onTestFinished(() => socket.destroy());
  socket.write(
    `POST /graphql HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\n${header}\r\n\r\n`,
  );
  return socket;
}

test("graphql-http's audit passes whole", async () => {
  const results = await auditServer({ url: api.url });
  expect(results.length).toBeGreaterThan(50);
  expect(results.filter(({ status }) => status !== 'ok').map(({ name, reason }) => [name, reason])).toEqual(
    [],
  );
});

describe('origins', () => {
  test.each(['http://localhost:3000', 'https://localhost:5173', 'http://localhost:5173.other.test'])(
    'a page at %s is refused, and the log names the flag once',
    async (origin) => {
      const message = `A page at ${origin} may not call this server. To let it, start jsonbql with --cors-origin ${origin}`;
      const body = JSON.stringify({ query: WRITE });
      expect(await refusalOf({ headers: { origin }, body })).toEqual([403, 'FORBIDDEN', message]);
      const preflight = await send({ method: 'OPTIONS', headers: { origin } });
      expect([preflight.status, preflight.headers['access-control-allow-origin']]).toEqual([403, undefined]);
      expect(api.logs.filter((entry) => entry.message === message)).toEqual([{ level: 'warn', message }]);
      expect(await refusedWrites()).toEqual([]);
    },
  );

  test('an allowed origin is answered, errors included, without credentials', async () => {
    const origin = 'http://localhost:5173';
    const headers = { origin, 'access-control-request-headers': 'content-type, x-trace' };
    const allowed = { 'access-control-allow-origin': origin, vary: 'Origin' };
    expect(await send({ method: 'OPTIONS', headers })).toMatchObject({
      status: 204,
      headers: { ...allowed, 'access-control-allow-headers': 'content-type, x-trace' },
    });
    expect(await send({ headers, body: '{' })).toMatchObject({ status: 400, headers: allowed });
    const answer = await send({ headers });
    expect(answer).toMatchObject({ status: 200, headers: allowed });
    expect(answer.headers).not.toHaveProperty('access-control-allow-credentials');
  });

  test("the server's own pages are answered", async () => {
    expect((await send({ headers: { origin: new URL(api.url).origin } })).status).toBe(200);
  });
});

describe('the Host header', () => {
  test.each([
    ['localhost:4000', 200],
    ['app.localhost', 200],
    ['[::1]:4000', 200],
    ['api.EXAMPLE.test:8080', 200],
    ['localhost.other.test', 403],
    ['127.0.0.1.other.test', 403],
  ])('%s gets %i', async (host, status) => {
    expect((await send({ headers: { host, origin: `http://${host}` } })).status).toBe(status);
  });

  test('that is malformed is a bad request', async () => {
    expect((await send({ headers: { host: 'localhost:99999' } })).status).toBe(400);
  });

  test('of another site is refused, and the log names the setting', async () => {
    const message = `The host "other.test" is not this server's. To answer to it, add it to allowedHosts in the configuration.`;
    expect(await refusalOf({ headers: { host: 'other.test:4000' } })).toEqual([403, 'FORBIDDEN', message]);
    expect(api.logs).toContainEqual({ level: 'warn', message });
  });
});

describe('what any page can send without asking writes nothing', () => {
  test.each([
    ['application/x-www-form-urlencoded', `query=${encodeURIComponent(WRITE)}`],
    ['multipart/form-data; boundary=b', '--b--'],
    ['text/plain; application/json', JSON.stringify({ query: WRITE })],
  ])('%s', async (type, body) => {
    expect(await refusalOf({ headers: { 'content-type': type }, body })).toEqual([
      415,
      'BAD_USER_INPUT',
      'Send the request as JSON, with the header Content-Type: application/json.',
    ]);
    expect(await refusedWrites()).toEqual([]);
  });

  test('a mutation in a GET', async () => {
    expect((await send({ method: 'GET', path: `/graphql?query=${encodeURIComponent(WRITE)}` })).status).toBe(
      405,
    );
    expect(await refusedWrites()).toEqual([]);
  });
});

describe('the body', () => {
  test.each([{}, { 'transfer-encoding': 'chunked' }])(
    'may be as long as the limit, with %o',
    async (headers) => {
      expect((await send({ headers, body: QUERY.padEnd(BODY_BYTES) })).status).toBe(200);
      expect(await refusalOf({ headers, body: QUERY.padEnd(BODY_BYTES + 1) })).toEqual([
        413,
        'LIMIT_EXCEEDED',
        'The size in bytes of the body is 2001, but the limit bodyBytes is 2000.',
      ]);
    },
  );

  test('is refused by its declared length, before it is sent', async () => {
    const [answer] = await once(openSocket('Content-Length: 1000000000'), 'data');
    expect(String(answer)).toMatch(/^HTTP\/1.1 413 /);
  });

  test('is refused also to a client that reads only once it has sent all its chunks', async () => {
    const socket = openSocket('Transfer-Encoding: chunked');
    const bytes = 20_000_000;
    await new Promise((sent) =>
      socket.write(`${bytes.toString(16)}\r\n${' '.repeat(bytes)}\r\n0\r\n\r\n`, sent),
    );
    expect(String(await once(socket, 'data'))).toMatch(/^HTTP\/1.1 413 /);
  });

  test('that breaks off is no internal error', async () => {
    const socket = openSocket('Content-Length: 100');
    await once(socket.end('{').resume(), 'close');
    expect((await send()).status).toBe(200);
    expect(api.logs.filter(({ level }) => level === 'error')).toEqual([]);
  });
});

test.each([
  ['body', { body: Buffer.from('{"query":"{ __typename } # é"}', 'latin1') }],
  ['URL', { method: 'GET', path: '/graphql?query={__typename}%23%E9' }],
])('a %s that is not UTF-8 is refused', async (part, options) => {
  expect(await refusalOf(options)).toEqual([400, 'BAD_USER_INPUT', `The ${part} is not valid UTF-8.`]);
});

test('GraphiQL comes in one page, which opens on its own tab unless the link holds a query', async () => {
  const pageAt = async (path) => (await send({ method: 'GET', path, headers: { accept: 'text/html' } })).body;
  const page = await pageAt('/graphql');
  expect(page.match(/<(script|link)\b[^<>]{0,99}\b(src|href)="(https?:)?\/\//g)).toBeNull();
  expect(page.slice(-1000)).toMatch(/query Collections.*"initialQuery":null/);
  expect((await pageAt('/graphql?query={a}')).slice(-1000)).not.toContain('initialQuery');
});

describe('when the database goes away', () => {
  const admin = (statement) => runSql(inject('adminUrl'), statement);
  const sessions = () =>
    `from pg_stat_activity where datname = '${api.database.name}' and application_name = 'jsonbql'`;
  const endSessions = () => admin(`select pg_terminate_backend(pid, 30000) ${sessions()}`);

  test.each([
    '{ documents { totalCount } }',
    'mutation { createDocument(input: { collection: "c", data: 1 }) { key } }',
  ])('%s is UNAVAILABLE, and the next request works', async (query) => {
    const blocker = new pg.Client(api.database.url);
    await blocker.connect();
    await blocker.query('begin; lock jsonbql.documents');
    const error = api.error(query);
    await until(async () => (await admin(`select ${sessions()} and wait_event_type = 'Lock'`)).length, 1);
    await endSessions();
    await blocker.end();
    expect(await error).toEqual({
      code: 'UNAVAILABLE',
      message: 'The database cannot be reached; try again in a moment.',
    });
    expect(await api.request(query)).not.toHaveProperty('errors');
  });

  test('/health is 503 until it is back', async () => {
    const health = () => send({ method: 'GET', path: '/health' });
    await admin(`alter database ${api.database.name} allow_connections false`);
    await endSessions();
    expect(await health()).toMatchObject({ status: 503, body: '{"status":"unavailable"}' });
    expect((await send({ method: 'GET', path: '/health/live' })).status).toBe(200);
    await admin(`alter database ${api.database.name} allow_connections true`);
    expect(await health()).toMatchObject({ status: 200, body: '{"status":"ok"}' });
  });
});
