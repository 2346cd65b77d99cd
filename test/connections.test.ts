import { describe, expect, onTestFinished, test } from 'vitest';
import { until } from './support/command.js';
import { createDatabase } from './support/database.js';
import { relayTo } from './support/relay.js';
import { startServer, useServer } from './support/server.js';
import { stored } from './support/writes.js';

const api = useServer();

const UNAVAILABLE = {
  code: 'UNAVAILABLE',
  message: 'The database cannot be reached; try again in a moment.',
};
const create = (collection, key) =>
  `mutation { createDocument(input: { collection: "${collection}", key: "${key}", data: 1 }) { key } }`;

async function serve(options) {
  const server = await startServer({ databaseUrl: api.database.url, ...options });
  onTestFinished(server.close);
  return server;
}

describe('with a pool of one connection', () => {
  test.each([
    ['as it is made', 'application_name'],
    ['as it is set up', 'set session timezone'],
    ['just before BEGIN', 'begin'],
    ['just before COMMIT', 'commit\0'],
  ])('its death %s loses no place in the pool, and writes nothing', async (collection, text) => {
    const relay = await relayTo(api.database.url);
    const server = await serve({ databaseUrl: relay.url, database: { connections: 1 } });
    // The first cut takes the connection that the server started with.
    for (const cutAt of ['begin', text, text]) {
      relay.meddle = (chunk) => chunk.includes(cutAt) && 'cut';
      expect(await server.error(create(collection, 'lost'))).toEqual(UNAVAILABLE);
    }
    relay.meddle = () => {};
    await server.data(create(collection, 'kept'));
    expect(await stored(api, collection)).toEqual({ kept: 1 });
  });

  test('a statement that is never answered is given up, and the next request works', async () => {
    const relay = await relayTo(api.database.url);
    const limits = { statementMilliseconds: 1000 };
    const server = await serve({ databaseUrl: relay.url, database: { connections: 1 }, limits });
    relay.meddle = (chunk) => chunk.includes('begin') && 'drop';
    expect(await server.error(create('silent', 'lost'))).toEqual(UNAVAILABLE);
    relay.meddle = () => {};
    await server.data(create('silent', 'kept'));
    expect(await stored(api, 'silent')).toEqual({ kept: 1 });
  });
});

test('a database with no room for another connection is busy, not dead', async () => {
  const database = await createDatabase();
  const role = `role_${database.name}`;
  onTestFinished(async () => {
    await database.drop();
    await api.sql(`drop role ${role}`);
  });
  await api.sql(
    `create role ${role} login password 'secret'; alter database ${database.name} owner to ${role}`,
  );
  const url = Object.assign(new URL(database.url), { username: role, password: 'secret' });
  const server = await serve({ databaseUrl: url.href });
  await api.sql(`alter role ${role} connection limit 0`);
  expect(await (await fetch(new URL('/health/ready', server.url))).json()).toEqual({ status: 'ok' });
});

describe('a read URL', () => {
  const COUNT = '{ documents(collection: "none") { totalCount } }';
  const warningsOf = (server) => server.logs.filter(({ replica }) => replica);

  test.each([
    [
      { readUrls: ['mysql://me:secret@127.0.0.1/db'] },
      'A read URL must look like postgres://user:password@host:5432/database.',
    ],
    [{ readUrls: 'postgres://127.0.0.1/db' }, 'readUrls must be a list of URLs.'],
    [
      { readUrls: ['postgres://127.0.0.1/db'], databaseUrl: undefined },
      'The embedded database has no replicas. With --read-url, name their primary by --database-url.',
    ],
  ])('is refused in %j', async (options, message) => {
    await expect(serve(options)).rejects.toThrow(message);
  });

  test('that is no replica gets no reads', async () => {
    const other = await createDatabase();
    onTestFinished(other.drop);
    const server = await serve({ readUrls: [other.url] });
    expect(await server.data(COUNT)).toEqual({ documents: { totalCount: 0 } });
    await until(() => warningsOf(server).at(-1), {
      level: 'warn',
      replica: 'replica-1',
      message: "A replica gets no reads: it is not a streaming replica of the primary's database.",
    });
  });

  test('that cannot be used is logged without its password, and the primary answers', async () => {
    const relay = await relayTo(api.database.url);
    relay.meddle = () => 'cut';
    const closed = Object.assign(new URL(relay.url), { password: 'secret' }).href;
    const server = await serve({ readUrls: [closed, 'postgres://me:secret#1@127.0.0.1/db'] });
    expect(await server.data(COUNT)).toEqual({ documents: { totalCount: 0 } });
    expect(
      warningsOf(server)
        .map(({ replica }) => replica)
        .sort(),
    ).toEqual(['replica-1', 'replica-2']);
    expect(JSON.stringify(server.logs)).not.toContain('secret');
  });
});
