import { once } from 'node:events';
import { createServer } from 'node:net';
import { describe, expect, onTestFinished, test } from 'vitest';
import { failure, until, useCommand } from './support/command.js';
import { holding } from './support/writes.js';

const cli = useCommand();

/** A port that is taken until `release`. */
async function takePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const release = () => new Promise((resolve) => server.close(resolve));
  onTestFinished(release);
  return { port: String(server.address().port), release };
}

describe('the port', () => {
  test('comes from PORT, and the URL is all that goes to standard output', async () => {
    const { port, release } = await takePort();
    await release();
    const command = cli.start('serve', { env: { PORT: port } });
    expect(await (await command.serving()).data('{ __typename }')).toEqual({ __typename: 'Query' });
    expect(await command.signal('SIGTERM')).toMatchObject({
      status: 0,
      stdout: `http://127.0.0.1:${port}/graphql\n`,
    });
  });

  test('and the database come from flags before the environment', async () => {
    const [taken, closed] = [await takePort(), await takePort()];
    await closed.release();
    const env = { PORT: taken.port, DATABASE_URL: `postgres://127.0.0.1:${closed.port}/none` };
    const api = await cli
      .start(['serve', '--port', '0', '--database-url', cli.database.url], { env })
      .serving();
    expect(await api.data('{ __typename }')).toEqual({ __typename: 'Query' });
  });

  test('gets one line when it is in use', async () => {
    const { port } = await takePort();
    expect(await cli.run(`serve --port ${port}`)).toEqual(
      failure(`Port ${port} is in use. Stop what listens there, or choose another with --port or PORT.`),
    );
  });
});

describe('a database that cannot be used gets one line, without the password', () => {
  const cannotConnect = (reason) =>
    failure(
      `Cannot connect to the database (${reason}). Start it, or mend --database-url or DATABASE_URL; with neither, jsonbql runs its own.`,
    );

  test('nothing listens', async () => {
    const { port, release } = await takePort();
    await release();
    expect(await cli.run(`serve --port 0 --database-url postgres://me:secret@127.0.0.1:${port}/db`)).toEqual(
      cannotConnect(`connect ECONNREFUSED 127.0.0.1:${port}`),
    );
  });

  test.each([
    ['--database-url=postgres://me:secret#1@127.0.0.1/db', cannotConnect('Invalid URL')],
    [
      '--database-url=mysql://me:secret@127.0.0.1/db',
      failure('The database URL must look like postgres://user:password@host:5432/database.'),
    ],
    [
      '--url=postgres://me:secret@127.0.0.1/db',
      { status: 1, stdout: '', stderr: "error: unknown option '--url=postgres://…'\n" },
    ],
  ])('%s', async (flag, result) => {
    expect(await cli.run(`migrate ${flag}`)).toEqual(result);
  });
});

test('--demo loads the earthquakes once, keyed by id and tagged from their types', async () => {
  const first = cli.start('serve --demo --port 0');
  await first.serving();
  await first.signal('SIGINT');
  const [counts] = await cli.sql(`select count(*)::int as documents, count(*) filter (
      where key = data ->> 'id' and ',' || array_to_string(tags, ',') || ',' = data #>> '{properties,types}'
    )::int as right from jsonbql.documents where collection = 'earthquakes'`);
  expect(counts).toEqual({ documents: 1707, right: 1707 });

  await cli.sql("delete from jsonbql.documents where key = 'us1000chhc'");
  const api = await cli.start('serve --demo --port 0').serving();
  expect(await api.data('{ documents(collection: "earthquakes") { totalCount } }')).toEqual({
    documents: { totalCount: 1706 },
  });
  const page = await (await fetch(api.url, { headers: { accept: 'text/html' } })).text();
  expect(page.slice(-10_000)).toContain('query Strongest');
});

test.each(['SIGTERM', 'SIGINT'])(
  '%s lets a request under way finish, and is not ready meanwhile',
  async (signal) => {
    const command = cli.start('serve --port 0');
    const api = await command.serving();
    const statusOf = async (path) => (await fetch(new URL(path, api.url))).status;
    const lock = await holding(cli, 'lock jsonbql.documents in share mode');
    const answer = api.data(
      `mutation { createDocument(input: { collection: "c", key: "${signal}", data: 1 }) { key } }`,
    );
    await lock.untilWaiting(1);
    expect(await statusOf('/health/ready')).toBe(200);

    const ended = command.signal(signal);
    await until(() => statusOf('/health/ready'), 503);
    expect(await statusOf('/health/live')).toBe(200);
    expect(await api.data('{ documents(collection: "none") { totalCount } }')).toEqual({
      documents: { totalCount: 0 },
    });
    await lock.release();
    expect(await answer).toEqual({ createDocument: { key: signal } });
    expect((await ended).status).toBe(0);
  },
);

test('an index that a killed server was building is cleared away by the next', async () => {
  const command = cli.start('serve --port 0');
  const api = await command.serving();
  // A concurrent build waits for earlier writers after it has entered the index in the catalog.
  const lock = await holding(cli, 'lock jsonbql.documents in row exclusive mode');
  api.request('mutation { createIndex(input: { collection: "c", path: "n" }) { name } }').catch(() => {});
  await lock.untilWaiting(1);
  await command.signal('SIGKILL');
  await lock.untilWaiting(0);
  await lock.release();
  const unfinished = async () => (await cli.sql('select from pg_index where not indisvalid')).length;
  expect(await unfinished()).toBe(1);

  await cli.start('serve --port 0').serving();
  await until(unfinished, 0);
});

describe('the configuration', () => {
  test('is read from jsonbql.config.json, and --cors-origin adds to it', async () => {
    cli.write(
      'jsonbql.config.json',
      '\uFEFF{ "limits": { "pageSize": 25 }, "corsOrigins": ["http://a.test"] }',
    );
    onTestFinished(() => cli.write('jsonbql.config.json', '{}'));
    const command = cli.start('serve --port 0 --cors-origin http://b.test --cors-origin http://c.test/');
    const api = await command.serving();
    expect(await api.error('{ documents(first: 26) { totalCount nodes { key } } }')).toMatchObject({
      limit: 'pageSize',
      maximum: 25,
    });

    const statusFor = async (name) =>
      (await fetch(`${api.url}?query={__typename}`, { headers: { origin: `http://${name}.test` } })).status;
    expect(await Promise.all(['a', 'b', 'c', 'd'].map(statusFor))).toEqual([200, 200, 200, 403]);
    expect((await command.signal('SIGINT')).stderr).toContain(
      'start jsonbql with --cors-origin http://d.test',
    );
  });

  test.each([
    ['{ "limits": { "pagesize": 5 } }', 'Mend my.json: limits: Unrecognized key: "pagesize".'],
    ['', 'Cannot read the configuration my.json: Unexpected end of JSON input.'],
  ])('%j is refused', async (content, message) => {
    cli.write('my.json', content);
    expect(await cli.run('serve --port 0 --config my.json')).toEqual(failure(message));
  });
});

test('an address beyond loopback needs --allow-open-access', async () => {
  expect(await cli.run('serve --port 0 --host 0.0.0.0')).toEqual(
    failure(
      'On 0.0.0.0, anyone who reaches the port could read and write everything. Set JSONBQL_JWT_SECRET or auth.jwksUrl, or pass --allow-open-access if you mean that.',
    ),
  );
});
