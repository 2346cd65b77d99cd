import { isDeepStrictEqual } from 'node:util';
import { askEach, filteredPage } from '../requests.mjs';
import { race } from '../rounds.mjs';

/** The same filtered pages from jsonbql, PostGraphile and the floor. */
export async function againstPeers(
  bench,
  { title, filters, order = 'time', first = 20, connections = 1, atLeast },
) {
  const database = await bench.database();
  const contenders = {};
  for (const [name, request] of Object.entries(filteredPage)) {
    const { url } = await bench.start(name, database);
    contenders[name] = await askEach(
      url,
      filters.map((filter) => request(filter, { order, first })),
    );
  }
  for (const [index, filter] of filters.entries()) requireSameRows(contenders, index, filter);

  const figures = await race(contenders, { ...bench.timing, connections });
  const isLatency = connections === 1;
  const speedOver = (peer) => (figures.jsonbql.median / figures[peer].median) ** (isLatency ? -1 : 1);
  const ratio = speedOver('postgraphile');
  const unit = isLatency ? 'ms' : 'requests/s';
  return [{ title, unit, figures, ratio, ofFloor: speedOver('floor'), atLeast, isMet: ratio >= atLeast }];
}

function requireSameRows(contenders, index, filter) {
  const expected = rowsOf(contenders.floor[index]);
  if (expected.nodes.length === 0) throw new Error(`Nothing matches ${JSON.stringify(filter)}.`);
  for (const [name, exchanges] of Object.entries(contenders)) {
    if (!isDeepStrictEqual(rowsOf(exchanges[index]), expected))
      throw new Error(`${name} and the floor return different rows for ${JSON.stringify(filter)}.`);
  }
}

/** Each server has its own spelling of a time and of a cursor. */
function rowsOf({ data: { documents } }) {
  const nodes = documents.nodes.map((node) => ({ ...node, createdAt: Date.parse(node.createdAt) }));
  return { nodes, hasNextPage: documents.pageInfo.hasNextPage };
}
