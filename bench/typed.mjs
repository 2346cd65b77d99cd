// Requests a second for a typed page, and for the untyped page that gives a client the same values.
//
//   npm run build && npm install --prefix bench && bench/node_modules/.bin/node bench/typed.mjs [--rounds 5] [--seconds 1]
//
// An untyped client has two ways to them: the whole `data`, or an alias of `data(path:)` for each. Both are measured.
import assert from 'node:assert/strict';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { cleanUpOnSignals, withCleanup } from './cleanup.mjs';
import { copyInto, copyLine, freshDatabase, openCluster, withClient } from './databases.mjs';
import { orders } from './orders.mjs';
import { startServer } from './processes.mjs';
import { ask } from './requests.mjs';
import { race } from './rounds.mjs';

const { values: options } = parseArgs({
  options: { rounds: { type: 'string', default: '5' }, seconds: { type: 'string', default: '1' } },
});
const timing = { rounds: Number(options.rounds), seconds: Number(options.seconds), connections: 8 };
assert(timing.rounds >= 1 && timing.seconds > 0, 'Expected --rounds and --seconds above 0.');

const STATUSES = ['delivered', 'shipped', 'paid', 'cancelled'];
const HISTORY = 50;

/** About 600 bytes each, and about 30 KB. */
const COLLECTIONS = {
  orders: { typeName: 'Order', documents: () => orders(20_000) },
  dossiers: {
    typeName: 'Dossier',
    *documents() {
      for (const [index, order] of [...orders(2000)].entries())
        yield { ...order, history: [...orders(HISTORY, index + 2)] };
    },
  },
};

const FEW = { selection: 'status total customer { city }', paths: ['status', 'total', 'customer.city'] };
const ALL = {
  selection: 'id status customer { id email city } total placedAt items { sku qty price } note tags',
  paths: [
    ...['id', 'status', 'customer.id', 'customer.email', 'customer.city', 'total', 'placedAt'],
    ...['items[*].sku', 'items[*].qty', 'items[*].price', 'note', 'tags'],
  ],
};

const CASES = [
  { name: '600 bytes, 3 fields', collection: 'orders', first: 20, ...FEW },
  { name: '600 bytes, 3 fields', collection: 'orders', first: 100, ...FEW },
  { name: '600 bytes, every field', collection: 'orders', first: 20, ...ALL },
  { name: '600 bytes, every field', collection: 'orders', first: 100, ...ALL },
  { name: '30 KB, 3 fields', collection: 'dossiers', first: 20, ...FEW },
];

function queriesOf({ collection, first, selection, paths }) {
  const page = (field, where, data) =>
    `${field}where: { data: ${where} }, orderBy: { field: CREATED_AT, direction: DESC }, first: ${first}) {
      nodes { key createdAt ${data} } pageInfo { hasNextPage endCursor } }`;
  const untyped = (data) =>
    `query ($status: JSON) { page: ${page(`documents(collection: "${collection}", `, '{ path: "status", equals: $status }', data)} }`;
  return {
    typed: `query ($status: String) { page: ${page(`${collection}(`, '{ status: { equals: $status } }', `data { ${selection} }`)} }`,
    whole: untyped('data'),
    paths: untyped(paths.map((path, index) => `p${index}: data(path: "${path}")`).join(' ')),
  };
}

async function load(databaseUrl, serverUrl) {
  for (const [name, { typeName, documents }] of Object.entries(COLLECTIONS)) {
    const lines = Iterator.from(documents()).map((order) =>
      copyLine(name, order.id, JSON.stringify(order), order.placedAt),
    );
    await withClient(databaseUrl, (client) => copyInto(client, 'collection, key, data, created_at', lines));
    await ask(serverUrl, {
      query: `mutation { defineCollection(input: { name: "${name}", typeName: "${typeName}" }) { name } }`,
    });
  }
  await withClient(databaseUrl, (client) => client.query('vacuum analyze jsonbql.documents'));
}

async function measure(url, scenario) {
  const contenders = {};
  for (const [name, query] of Object.entries(queriesOf(scenario)))
    contenders[name] = await Promise.all(
      STATUSES.map((status) => ask(url, { query, variables: { status } })),
    );
  for (const [index, { data }] of contenders.typed.entries()) {
    assert.equal(data.page.nodes.length, scenario.first);
    assert.partialDeepStrictEqual(contenders.whole[index].data, data);
  }
  return race(contenders, timing);
}

cleanUpOnSignals();
await withCleanup(async (defer) => {
  const folder = mkdtempSync(join(tmpdir(), 'jsonbql-bench-'));
  defer(() => rmSync(folder, { recursive: true }));
  const cluster = await openCluster({ dataDir: join(folder, 'data') }, defer);
  const databaseUrl = await freshDatabase(cluster, 'jsonbql_bench_typed');
  const { url } = await startServer('jsonbql', databaseUrl, { defer });
  await load(databaseUrl, url);

  console.log(
    '| Documents, selection | Page | Typed, requests/s | Against the whole `data` | Against `data(path:)` |',
  );
  console.log(`|${' --- |'.repeat(5)}`);
  for (const scenario of CASES) {
    const { typed, whole, paths } = await measure(url, scenario);
    const ratios = [whole, paths].map((other) => `${(typed.median / other.median).toFixed(2)} ×`);
    console.log(`| ${[scenario.name, scenario.first, Math.round(typed.median), ...ratios].join(' | ')} |`);
  }
});
