import { setTimeout } from 'node:timers/promises';
import { expect, onTestFinished, test } from 'vitest';
import { openEmbedded } from '../../src/db/embedded/embedded.js';
import { startCommand, until } from '../support/command.js';
import { runSql } from '../support/database.js';
import { postmasterPid, scratchFolder } from '../support/embedded-fixtures.js';
import { times, UPDATE_MANY, UPSERT } from '../support/writes.js';
import { startCluster } from './support/cluster.js';
import { signalPostgres } from './support/daemon.js';

const BATCH = 40;
const COUNTERS = 5;

/** Six clients that write without a pause: four add batches, and two add one to all the counters at once. */
function startWriters(currentApi) {
  const tally = { acknowledged: [], increments: 0, unknownIncrements: 0, codes: new Set() };
  let batches = 0;
  let isStopped = false;
  const succeeds = async (query, variables) => {
    const response = await currentApi()
      .request(query, variables)
      .catch(() => undefined);
    for (const { extensions } of response?.errors ?? []) tally.codes.add(extensions.code);
    if (response && !response.errors) return true;
    await setTimeout(100);
    return false;
  };
  const addBatch = async () => {
    const batch = ++batches;
    const inputs = times(BATCH, (n) => ({ collection: 'batches', key: `${batch}-${n}`, data: { batch } }));
    if (await succeeds(UPSERT, { inputs })) tally.acknowledged.push(batch);
  };
  const increment = async () => {
    const update = { data: { path: 'n', increment: 1 } };
    const isAcknowledged = await succeeds(UPDATE_MANY, { collection: 'counters', update });
    tally[isAcknowledged ? 'increments' : 'unknownIncrements']++;
  };
  const writers = [...times(4, () => addBatch), increment, increment].map(async (write) => {
    while (!isStopped) await write();
  });
  const stop = () => {
    isStopped = true;
    return Promise.all(writers);
  };
  onTestFinished(stop);
  return { tally, stop };
}

/** Kills the database, the server or both. After each, writes must be acknowledged again. */
async function writeThroughKills(kills, location, database) {
  const serve = () => startCommand(['serve', '--port', '0', ...location]);
  let server = serve();
  let api = await server.serving();
  const inputs = times(COUNTERS, (n) => ({ collection: 'counters', key: String(n), data: { n: 0 } }));
  await api.data(UPSERT, { inputs });
  const { tally, stop } = startWriters(() => api);
  const untilWriting = () => {
    const [batches, increments] = [tally.acknowledged.length, tally.increments];
    return until(() => tally.acknowledged.length > batches + 8 && tally.increments > increments + 2);
  };

  for (let kill = 0; kill < kills; kill++) {
    await untilWriting();
    const victim = ['database', 'server', 'database', 'both'][kill % 4];
    await Promise.all([
      victim !== 'server' && database.kill(),
      victim !== 'database' && server.signal('SIGKILL'),
    ]);
    if (victim !== 'server') await database.start();
    if (victim === 'database') continue;
    server = serve();
    api = await server.serving();
  }
  await untilWriting();
  await stop();
  return tally;
}

async function expectNothingLost(connection, { acknowledged, increments, unknownIncrements, codes }) {
  const batches = await runSql(
    connection,
    `select (data -> 'batch')::int as batch, count(*)::int from jsonbql.documents where collection = 'batches' group by 1`,
  );
  const stored = new Set(batches.map(({ batch }) => batch));
  expect(acknowledged.filter((batch) => !stored.has(batch))).toEqual([]);
  expect(batches.filter(({ count }) => count !== BATCH)).toEqual([]);

  const counters = await runSql(
    connection,
    `select (data -> 'n')::int as n, count(*)::int from jsonbql.documents where collection = 'counters' group by 1`,
  );
  expect(counters).toMatchObject([{ count: COUNTERS }]);
  expect(counters[0].n).toBeGreaterThanOrEqual(increments);
  expect(counters[0].n).toBeLessThanOrEqual(increments + unknownIncrements);
  expect([...codes]).toEqual(['UNAVAILABLE']);
}

test('20 kills of the server and of PostgreSQL lose no acknowledged write, and leave no batch half done', async () => {
  const cluster = await startCluster();
  onTestFinished(cluster.remove);
  await expectNothingLost(cluster.url, await writeThroughKills(20, ['--database-url', cluster.url], cluster));
});

test('nor do 4 with the embedded database, which the server starts again itself', async () => {
  const dataDir = scratchFolder();
  const database = { kill: () => signalPostgres(postmasterPid(dataDir), 'SIGKILL'), start() {} };
  const tally = await writeThroughKills(4, ['--data-dir', dataDir], database);
  const embedded = await openEmbedded(dataDir);
  await expectNothingLost(embedded.connection, tally).finally(embedded.close);
});
