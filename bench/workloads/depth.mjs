import { deepStrictEqual } from 'node:assert';
import { query } from '../databases.mjs';
import { ask, createIndex, orderedPage } from '../requests.mjs';
import { race } from '../rounds.mjs';

const AT_MOST = 1.5;

/** A page 90% deep against the first page, in both directions. `column` is `order` in SQL. */
export async function deepPage(bench, { title, order, column }) {
  const database = await bench.database();
  const { url } = await bench.start('jsonbql', database);
  if (order.path) await ask(url, createIndex(order.path));
  const depth = Math.floor(bench.documents * 0.9);
  const results = [];
  for (const [direction, word] of Object.entries({ ASC: 'ascending', DESC: 'descending' })) {
    const orderBy = { ...order, direction };
    const rows = await query(
      database,
      `select key from jsonbql.documents order by ${column} ${direction}, key ${direction} offset $1 limit 21`,
      [depth - 1],
    );
    const [previous, ...expected] = rows.map(({ key }) => key);
    const found = await ask(url, orderedPage({ orderBy, where: { key: { equals: previous } } }));
    const deep = await ask(url, orderedPage({ orderBy, after: found.data.documents.pageInfo.endCursor }));
    deepStrictEqual(
      deep.data.documents.nodes.map(({ key }) => key),
      expected,
    );
    const first = await ask(url, orderedPage({ orderBy }));
    const { rounds, seconds } = bench.timing;
    const figures = await race(
      { own: [deep], base: [first] },
      { rounds, seconds: seconds / 4, connections: 1 },
    );
    const ratio = figures.own.median / figures.base.median;
    results.push({
      title: `A page ${depth.toLocaleString('en')} rows deep, ${title}, ${word}`,
      against: 'the first page',
      unit: 'ms',
      figures,
      ratio,
      atMost: AT_MOST,
      isMet: ratio <= AT_MOST,
    });
  }
  return results;
}
