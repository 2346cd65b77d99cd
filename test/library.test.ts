import { once } from 'node:events';
import { createServer } from 'node:http';
import { json } from 'node:stream/consumers';
import { afterAll, beforeAll, expect, onTestFinished, test, vi } from 'vitest';
import { createJsonbql, SetupError } from '../src/index.js';
import { createDatabase } from './support/database.js';
import { clientOf } from './support/server.js';

let database: Awaited<ReturnType<typeof createDatabase>>;
beforeAll(async () => {
  database = await createDatabase();
});
afterAll(() => database.drop());

async function create(options = {}) {
  const logger = { info: vi.fn(), warn: vi.fn(), error: vi.fn() };
  const jsonbql = await createJsonbql({ databaseUrl: database.url, logger, ...options });
  onTestFinished(jsonbql.close);
  return { ...jsonbql, logger };
}

async function originOf(listener) {
  const server = createServer(listener).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}`;
}

const TYPENAME = '{"data":{"__typename":"Query"}}';
const textAt = async (url) => (await fetch(url)).text();

test("the handler serves under a prefix, beside the application's own routes", async () => {
  const { handler } = await create({ path: '/api/graphql' });
  const origin = await originOf((request, response) => {
    if (!request.url.startsWith('/api/')) return response.end('mine');
    // What Express does for `app.use('/api', handler)`.
    Object.assign(request, { originalUrl: request.url, url: request.url.slice('/api'.length) });
    handler(request, response);
  });
  expect(await clientOf(() => `${origin}/api/graphql`).text('{ __typename }')).toBe(TYPENAME);
  expect(await textAt(`${origin}/api/graphql?query={__typename}`)).toBe(TYPENAME);
  expect(await textAt(`${origin}/api/health`)).toBe('{"status":"ok"}');
  expect(await textAt(`${origin}/other`)).toBe('mine');
  expect((await fetch(`${origin}/api/other`)).status).toBe(404);
});

test('behind a body parser, the log says what to change', async () => {
  const { handler, logger } = await create();
  const origin = await originOf(async (request, response) =>
    handler(Object.assign(request, { body: await json(request) }), response),
  );
  expect(await clientOf(() => `${origin}/graphql`).error('{ __typename }')).toMatchObject({
    code: 'INTERNAL_SERVER_ERROR',
  });
  expect(logger.error.mock.calls[0][0].err.message).toBe(
    'Something else has read the body. Mount jsonbql before any body parser.',
  );
});

test('fetch answers a Request from its own origin with a Response, and keeps every digit', async () => {
  const jsonbql = await create();
  const query =
    'mutation ($data: JSON!) { createDocument(input: { collection: \\"c\\", data: $data }) { data } }';
  const response = await jsonbql.fetch(
    new Request('http://localhost:3000/graphql', {
      method: 'POST',
      headers: { 'content-type': 'application/json', origin: 'http://localhost:3000' },
      body: `{"query":"${query}","variables":{"data":9007199254740993}}`,
    }),
  );
  expect(response).toBeInstanceOf(Response);
  expect(await response.text()).toBe('{"data":{"createDocument":{"data":9007199254740993}}}');
  expect(await database.sql('select data::text from jsonbql.documents')).toEqual([
    { data: '9007199254740993' },
  ]);
});

test("fetch refuses another site's name in the URL", async () => {
  const jsonbql = await create();
  expect((await jsonbql.fetch(new Request('http://other.test/graphql?query={__typename}'))).status).toBe(403);
});

test('graphiql: false serves no page', async () => {
  const jsonbql = await create({ graphiql: false });
  const response = await jsonbql.fetch(
    new Request('http://localhost/graphql', { headers: { accept: 'text/html' } }),
  );
  expect(response.status).toBe(406);
});

test('after close(), which may be called twice, requests are UNAVAILABLE', async () => {
  const jsonbql = await create();
  await Promise.all([jsonbql.close(), jsonbql.close()]);
  const response = await jsonbql.fetch(new Request('http://localhost/graphql?query={collections{name}}'));
  expect((await response.json()).errors[0].extensions).toEqual({ code: 'UNAVAILABLE' });
});

test('a misspelt option is a SetupError', async () => {
  await expect(create({ corsOrigin: ['*'] })).rejects.toEqual(
    new SetupError('Mend the options: Unrecognized key: "corsOrigin".'),
  );
});
