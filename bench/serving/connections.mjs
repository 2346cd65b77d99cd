import { query } from '../databases.mjs';
import { FILTERS } from '../dataset.mjs';
import { drive } from '../drive.mjs';
import { number, times } from '../report.mjs';
import { ask, askEach, filteredPage } from '../requests.mjs';
import { memoryDuring } from '../workloads/memory.mjs';

const CONNECTIONS = 500;
const COUNTERS = 100;

const INCREMENT = `mutation ($key: String!) {
  updateDocument(collection: "counters", key: $key, update: { data: { path: "n", increment: 1 } }) { key } }`;
const CREATE =
  'mutation { createDocument(input: { collection: "notes", data: { text: "hello" } }) { version } }';

/** Eight pages to two writes. A request that is turned away misses the target, and any other error fails. */
export async function manyConnections(bench) {
  const database = await bench.orders();
  const tidy = () =>
    query(database, `delete from jsonbql.documents where collection in ('counters', 'notes')`);
  await tidy();
  bench.defer(tidy);
  await query(
    database,
    `insert into jsonbql.documents (collection, key, data) select 'counters', n, '{"n": 0}' from generate_series(1, ${COUNTERS}) as n`,
  );
  const { url, pid } = await bench.start(database);
  const pages = await askEach(
    url,
    FILTERS.common.map((filter) => filteredPage.jsonbql(filter, { order: 'time', first: 20 })),
  );
  const create = await ask(url, { query: CREATE });
  const increments = await askEach(
    url,
    Array.from({ length: COUNTERS }, (_, index) => ({
      query: INCREMENT,
      variables: { key: String(index + 1) },
    })),
  );
  const exchanges = increments.flatMap((increment) => [...pages, increment, create]);

  const seconds = 60 * bench.timing.seconds;
  let rate;
  const { figures, ratio, atMost, also, isMet } = await memoryDuring(pid, seconds, async () => {
    rate = await drive(exchanges, { connections: CONNECTIONS, seconds, anyLength: true });
  });
  const { OK, UNAVAILABLE = 0, ...errors } = await countsByCode(url);
  if (!OK || Object.keys(errors).length > 0)
    throw new Error(`The server counted ${JSON.stringify({ OK, ...errors })}.`);
  return [
    {
      work: `${CONNECTIONS} connections for ${seconds} s, a fifth of the requests writes`,
      measured: `${number(rate)} requests/s, no internal error, ${number(UNAVAILABLE)} turned away; memory ${number(figures.base.median)} MB early and ${number(figures.own.median)} MB late: ${times(ratio)}`,
      target: `≤ ${atMost}×, ${also}`,
      isMet: isMet && UNAVAILABLE === 0,
    },
  ];
}

async function countsByCode(url) {
  const metrics = await (await fetch(new URL('/metrics', url))).text();
  const counts = {};
  for (const [, code, count] of metrics.matchAll(/^jsonbql_operations_total\{.*code="(\w+)"\} (\d+)$/gm))
    counts[code] = (counts[code] ?? 0) + Number(count);
  return counts;
}
