import { expect, test } from 'vitest';
import { until, useCommand } from '../support/command.js';
import { useServer } from '../support/server.js';
import { jwtSecret } from '../support/tokens.js';
import { CREATE } from '../support/writes.js';
import { bearer, get, post } from './requests.js';

const api = useServer({ slowMilliseconds: 0, corsOrigins: ['http://localhost:5173'] });
const quiet = useServer({ logLevel: 'warn' });
const cli = useCommand();

const UUID = expect.stringMatching(/^[0-9a-f-]{36}$/);
const linesOf = ({ logs }, id) => logs.filter(({ requestId }) => requestId === id);
const withId = (id) => ({ 'x-request-id': id });

test.each([
  ['abc-123', 'abc-123'],
  ['Root=1-67891233-abcdef', 'Root=1-67891233-abcdef'],
  ['two words', UUID],
  ['<script>', UUID],
  ['"}', UUID],
  ['', UUID],
  ['x'.repeat(129), UUID],
])('the request id %j comes back as %j', async (sent, returned) => {
  expect((await post(api, withId(sent))).headers.get('x-request-id')).toEqual(returned);
});

test('each response of every route has an id of its own', async () => {
  const ids = [];
  for (const path of ['/health', '/health/live', '/metrics', '/nowhere', '/graphql'])
    ids.push((await get(api, path)).headers.get('x-request-id'));
  expect([...new Set(ids)]).toEqual([UUID, UUID, UUID, UUID, UUID]);
});

test('a page of another origin may read the id', async () => {
  const { headers } = await post(api, { origin: 'http://localhost:5173' });
  expect(headers.get('access-control-expose-headers').split(', ')).toContain('x-request-id');
});

test('by default a request has a line only if it fails', async () => {
  await post(api, withId('good'));
  await post(api, withId('bad'), 'query Few { documents(first: -1) { totalCount } }');
  expect(linesOf(api, 'good')).toEqual([]);
  expect(linesOf(api, 'bad')).toEqual([
    {
      level: 'info',
      message: 'A request failed.',
      requestId: 'bad',
      method: 'POST',
      path: '/graphql',
      status: 200,
      type: 'query',
      name: 'Few',
      code: 'BAD_USER_INPUT',
      milliseconds: expect.any(Number),
    },
  ]);
});

test('at the level warn, a failed request has none either', async () => {
  await post(quiet, withId('bad'), '{');
  expect(linesOf(quiet, 'bad')).toEqual([]);
});

test('slow pages that run together each carry their own id', async () => {
  const ids = ['slow-1', 'slow-2', 'slow-3'];
  await Promise.all(ids.map((id) => post(api, withId(id), '{ documents { nodes { key } } }')));
  for (const id of ids)
    await until(() => linesOf(api, id).map(({ message }) => message), ['A page was slow.']);
});

test('the command logs every request at the level debug, an internal error with its id, and no secret', async () => {
  cli.write('jsonbql.config.json', '{ "logLevel": "debug", "slowMilliseconds": 0 }');
  const command = cli.start('serve --port 0', { env: { JSONBQL_JWT_SECRET: jwtSecret } });
  const server = await command.serving();
  await cli.sql(`
    create function fail() returns trigger language plpgsql as $$
      begin raise exception 'cannot take %', new.data using detail = new.data::text; end $$;
    create trigger fail before insert on jsonbql.documents for each row execute function fail()`);
  const admin = await bearer('admin', 'private-subject');
  const page = '{ documents(where: { data: { path: "a", equals: "private-literal" } }) { nodes { key } } }';

  await get(server, `/graphql?${new URLSearchParams({ query: page })}`, { ...admin, ...withId('read') });
  await post(server, { authorization: 'Bearer private-token', ...withId('refused') });
  const input = { collection: 'c', data: 'private-document' };
  const { errors } = await post(server, { ...admin, ...withId('broken') }, CREATE, { input });

  expect(errors).toMatchObject([
    {
      message: 'Unexpected error in request broken.',
      extensions: { code: 'INTERNAL_SERVER_ERROR', requestId: 'broken' },
    },
  ]);
  const { stderr } = await command.signal('SIGTERM');
  const logs = stderr
    .trim()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect(linesOf({ logs }, 'read')).toContainEqual(
    expect.objectContaining({ level: 'debug', status: 200, type: 'query' }),
  );
  expect(linesOf({ logs }, 'refused')).toMatchObject([
    { level: 'info', status: 401, code: 'UNAUTHENTICATED' },
  ]);
  expect(linesOf({ logs }, 'broken')).toMatchObject([
    { level: 'error', err: { code: 'P0001', stack: expect.stringContaining('\n    at ') } },
    { level: 'info', type: 'mutation', code: 'INTERNAL_SERVER_ERROR' },
  ]);
  for (const secret of ['private', jwtSecret, admin.authorization.split('.').at(-1)])
    expect(stderr).not.toContain(secret);
});
