import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { startCommand, until } from '../support/command.js';
import { scratchFolder } from '../support/embedded-fixtures.js';
import { overSse } from '../support/streams.js';
import { jwtSecret, signIn } from '../support/tokens.js';
import { codesOf, stored, times, UPDATE, UPSERT } from '../support/writes.js';
import { startCluster } from './support/cluster.js';
import { startPgBouncer } from './support/pgbouncer.js';

const rule = {
  role: 'user',
  collection: 'notes',
  can: ['read', 'write'],
  where: { data: { path: 'owner', equals: { $claim: 'sub' } } },
};
const note = (key, owner) => ({ inputs: [{ collection: 'notes', key, data: { owner, n: 0 } }] });

async function started(part) {
  onTestFinished((await part).remove);
  return part;
}

test('two servers, with PgBouncer before a primary and a replica, act as one', async () => {
  const primary = await started(startCluster());
  const replica = await started(startCluster(primary));
  const [writes, reads] = await Promise.all(
    [primary, replica].map((cluster) => started(startPgBouncer(cluster))),
  );
  const cwd = scratchFolder();
  writeFileSync(
    join(cwd, 'jsonbql.config.json'),
    JSON.stringify({ access: [rule], database: { replicaLagMilliseconds: 600_000 } }),
  );
  const env = {
    DATABASE_URL: writes.urlOf('shared'),
    JSONBQL_READ_URLS: reads.urlOf('shared'),
    JSONBQL_JWT_SECRET: jwtSecret,
  };
  const commands = times(2, () => startCommand('serve --port 0', { cwd, env }));
  const servers = await Promise.all(commands.map((command) => command.serving()));
  const clientsOf = (sub) => Promise.all(servers.map((server) => signIn(server, { role: 'user', sub })));
  const [ann, bob] = [await clientsOf('ann'), await clientsOf('bob')];

  // A subscriber on one hears of what she may read, written through the other.
  const stream = await overSse(ann[0], 'subscription { documentChanged(collection: "notes") { kind key } }');
  await bob[1].data(UPSERT, note('b', 'bob'));
  await ann[1].data(UPSERT, note('a', 'ann'));
  expect(await stream.changes(1)).toEqual(['CREATED a']);

  // Writes through both add up, and a rule holds on each.
  const increment = { collection: 'notes', update: { data: { path: 'n', increment: 1 } } };
  expect(await codesOf(times(40, (n) => ann[n % 2].request(UPDATE, increment)))).toEqual(
    times(40, () => 'OK'),
  );
  expect(await codesOf(bob.map((client) => client.request(UPDATE, increment)))).toEqual([
    'NOT_FOUND',
    'NOT_FOUND',
  ]);
  expect(await stream.changes(40)).toEqual(times(40, () => 'UPDATED a'));
  expect(await stored(primary, 'notes')).toEqual({ a: { owner: 'ann', n: 40 }, b: { owner: 'bob', n: 0 } });

  // It holds on the replica too, which gives itself away by lacking the last write.
  await until(() => stored(replica, 'notes', "data -> 'n'"), { a: 40, b: 0 });
  await replica.sql('select pg_wal_replay_pause()');
  await until(() => replica.sql('select pg_get_wal_replay_pause_state() as state'), [{ state: 'paused' }]);
  await bob[1].data(UPSERT, note('c', 'bob'));
  const NOTES = '{ documents(collection: "notes") { nodes { key } } }';
  const keysFor = async (client) => (await client.data(NOTES)).documents.nodes.map(({ key }) => key);
  expect(await keysFor(bob[1])).toEqual(['b', 'c']);
  await until(() => keysFor(bob[0]), ['b']);

  // One stops, though it has a subscriber, and the other goes on.
  expect((await commands[0].signal('SIGTERM')).status).toBe(0);
  expect((await stream.failure()).code).toBe('UNAVAILABLE');
  expect(await keysFor(ann[1])).toEqual(['a']);
});
