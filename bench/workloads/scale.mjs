import { ask, askEach, createIndex } from '../requests.mjs';
import { race } from '../rounds.mjs';

const AT_MOST = 2;

/** The same pages from all the documents and from a tenth of them. */
export async function tenfold(bench, { title, requests, indexedPath }) {
  async function exchangesWith(database, label) {
    const { url } = await bench.start('jsonbql', database, label);
    if (indexedPath) await ask(url, createIndex(indexedPath));
    return askEach(url, requests);
  }
  const own = await exchangesWith(await bench.database());
  const base = await exchangesWith(await bench.tenthDatabase(), 'tenth');
  const { rounds, seconds } = bench.timing;
  const figures = await race({ own, base }, { rounds, seconds: seconds / 2, connections: 1 });
  const ratio = figures.own.median / figures.base.median;
  const against = 'a tenth of the documents';
  return [{ title, against, unit: 'ms', figures, ratio, atMost: AT_MOST, isMet: ratio <= AT_MOST }];
}
