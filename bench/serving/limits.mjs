import { EXCESSES, refusalOf, SET_UP } from '../../test/limits/excesses.mjs';
import { query } from '../databases.mjs';
import { number } from '../report.mjs';

const MOST_MILLISECONDS = 1000;

/** The slowest refusal for each limit, from the first byte sent to the answer. */
export async function refusals(bench) {
  const database = await bench.empty();
  await query(database, SET_UP);
  const { url } = await bench.start(database, { env: { NODE_OPTIONS: '--max-old-space-size=512' } });
  const results = [];
  for (const [limit, requests] of Object.entries(EXCESSES)) {
    let slowest = { milliseconds: 0 };
    for (const [name, makeBody] of Object.entries(requests)) {
      const body = Buffer.from(makeBody());
      const start = performance.now();
      const refusal = await refusalOf(url, body);
      const milliseconds = performance.now() - start;
      if (refusal?.limit !== limit) throw new Error(`${limit}, ${name}: got ${JSON.stringify(refusal)}.`);
      if (milliseconds > slowest.milliseconds) slowest = { name, milliseconds };
    }
    console.error(`${limit}: ${number(slowest.milliseconds)} ms`);
    results.push({
      work: `Past \`${limit}\` with a heap of 512 MB, slowest of ${Object.keys(requests).length}: ${slowest.name}`,
      measured: `${number(slowest.milliseconds)} ms`,
      target: `≤ ${number(MOST_MILLISECONDS)} ms`,
      isMet: slowest.milliseconds <= MOST_MILLISECONDS,
    });
  }
  return results;
}
