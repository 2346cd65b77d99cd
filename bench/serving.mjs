// How the server holds up: limits, many connections, access rules and subscribers. Build first, then
// `node bench/serving.mjs --help`. A missed target is reported; a wrong answer fails.

import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { cleanUpOnSignals, withCleanup } from './cleanup.mjs';
import { dropDatabase, freshDatabase, openCluster, query } from './databases.mjs';
import { loadedDatabase } from './dataset.mjs';
import { benchCommand, onlyOption, positiveNumber, wholeNumberFrom } from './options.mjs';
import { startServer } from './processes.mjs';
import { MACHINE, table, verdict } from './report.mjs';
import { costOfAccess } from './serving/access.mjs';
import { manyConnections } from './serving/connections.mjs';
import { refusals } from './serving/limits.mjs';
import { ownRules, sharedFilter } from './serving/subscribers.mjs';
import { SECRET } from './serving/tokens.mjs';
import { triggersOnImport, triggersOnWrites } from './serving/triggers.mjs';

const WORKLOADS = {
  limits: refusals,
  connections: manyConnections,
  access: costOfAccess,
  'subscribers-shared': sharedFilter,
  'subscribers-own': ownRules,
  'triggers-writes': triggersOnWrites,
  'triggers-import': triggersOnImport,
};

const COLUMNS = {
  Work: ({ work }) => work,
  Measured: ({ measured }) => measured,
  Target: ({ target }) => target,
  Met: verdict,
};

const options = benchCommand('node bench/serving.mjs')
  .description(
    'Measures jsonbql under limits, connections, access rules and subscribers, and prints Markdown.',
  )
  .option('--documents <count>', 'the size of the collection that is read', wholeNumberFrom(1000), 100_000)
  .option('--rounds <count>', 'rounds for each contender', wholeNumberFrom(1), 5)
  .option('--seconds <seconds>', 'a round; other times and sizes scale with it', positiveNumber, 1)
  .addOption(onlyOption(Object.keys(WORKLOADS)))
  .parse()
  .opts();

function measure(name, cluster) {
  const { documents, rounds, seconds } = options;
  return withCleanup(async (defer) => {
    const folder = await mkdtemp(join(tmpdir(), 'jsonbql-bench-'));
    defer(() => rm(folder, { recursive: true }));
    return WORKLOADS[name]({
      timing: { rounds, seconds },
      folder,
      defer,
      orders: () => loadedDatabase(cluster, 'jsonbql_bench_serving', documents, options),
      empty() {
        defer(() => dropDatabase(cluster, 'jsonbql_bench_empty'));
        return freshDatabase(cluster, 'jsonbql_bench_empty');
      },
      /** With `access`, the server takes tokens. */
      async start(database, { access, env } = {}) {
        const config = join(folder, 'config.json');
        await writeFile(config, JSON.stringify({ access }));
        const JSONBQL_JWT_SECRET = access && SECRET;
        return startServer('jsonbql', database, {
          defer,
          args: ['--config', config],
          env: { JSONBQL_JWT_SECRET, ...env },
        });
      },
    });
  });
}

cleanUpOnSignals();
await withCleanup(async (defer) => {
  const cluster = await openCluster(options, defer);
  const [{ server_version: postgres }] = await query(cluster, 'show server_version');
  const results = [];
  for (const name of options.only) {
    try {
      const rows = await measure(name, cluster);
      console.error(`${name}: ${rows.map(({ measured }) => measured).join('; ')}`);
      results.push(...rows);
    } catch (error) {
      console.error(`${name} failed: ${error.message}`);
      process.exitCode = 1;
    }
  }
  console.log(`
${table(COLUMNS, results)}

${options.documents.toLocaleString('en')} documents. Comparisons are medians of ${options.rounds} alternating rounds, with the least and the greatest.
PostgreSQL ${postgres}, Node.js ${process.versions.node}. ${MACHINE}`);
});
