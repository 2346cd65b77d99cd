// The benchmark. `npm run bench -- --help` lists its options. A missed target is reported; a wrong answer fails.

import { writeFile } from 'node:fs/promises';
import { chart } from './chart.mjs';
import { cleanUpOnSignals, withCleanup } from './cleanup.mjs';
import { openCluster, query } from './databases.mjs';
import { loadedDatabase } from './dataset.mjs';
import { readOptions } from './options.mjs';
import { PROFILES, startServer } from './processes.mjs';
import { report, times } from './report.mjs';
import { WORKLOADS } from './workloads.mjs';

const options = readOptions();
const { documents, rounds, seconds } = options;
const timing = { rounds, seconds };
const tenth = Math.ceil(documents / 10);

/** Each workload starts its own servers, so that no prepared plan or heap of another's colours it. */
function measure(name, shared) {
  const [run, settings] = WORKLOADS[name];
  return withCleanup((defer) => {
    function start(server, database, label) {
      const profile = options.profile && server === 'jsonbql' && (label ? `${name}-${label}` : name);
      return startServer(server, database, { defer, profile });
    }
    return run({ ...shared, documents, tenth, timing, defer, start }, settings);
  });
}

function onDemand(cluster, name, count) {
  let loading;
  return () => (loading ??= loadedDatabase(cluster, name, count, options));
}

cleanUpOnSignals();
await withCleanup(async (defer) => {
  const cluster = await openCluster(options, defer);
  const [{ server_version: postgres }] = await query(cluster, 'show server_version');
  const database = onDemand(cluster, 'jsonbql_bench', documents);
  const tenthDatabase = onDemand(cluster, 'jsonbql_bench_tenth', tenth);
  const results = [];
  for (const name of options.only) {
    try {
      const measured = await measure(name, { cluster, database, tenthDatabase });
      console.error(`${name}: ${measured.map(({ ratio }) => times(ratio)).join(', ')}`);
      results.push(...measured);
    } catch (error) {
      console.error(`${name} failed: ${error.message}`);
      process.exitCode = 1;
    }
  }
  console.log(`\n${report(results, { documents, timing, postgres, profile: options.profile })}`);
  if (options.chart) await writeFile(options.chart, chart(results));
  if (options.profile) console.error(`The profiles are in ${PROFILES}.`);
});
