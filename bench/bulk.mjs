// Time and peak memory of bulk edits, trees and facets at two sizes, through the built command.
//
//   npm run build && node bench/bulk.mjs [--sizes 10000,100000] [--shapes bushy,chain,flat] [--statistics none|tiny|other]
//
// Each step has a process of its own, so that the peak is that step's. Autovacuum is off, so that the planner's
// statistics stay as stale as they can be: `none` were never gathered, `tiny` are of a table of one document,
// and `other` are of a table that held only another collection.
import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, mkdtempSync, openSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { parseArgs } from 'node:util';
import pg from 'pg';
import { openEmbedded } from '../dist/db/embedded/embedded.js';

const MAIN = fileURLToPath(new URL('../dist/cli/main.js', import.meta.url));
const REPORT_PEAK = `data:text/javascript,process.on('exit', () => console.error('peak', process.resourceUsage().maxRSS))`;
const BATCH = 10_000;

const { values: options } = parseArgs({
  options: {
    sizes: { type: 'string', default: '10000,100000' },
    shapes: { type: 'string', default: 'bushy,chain,flat' },
    statistics: { type: 'string', default: 'tiny' },
  },
});
const sizes = options.sizes.split(',').map(Number);

const STATISTICS = {
  none: 'select',
  tiny: `insert into jsonbql.documents (collection, key, data) values ('old', 'a', '{}'); analyze jsonbql.documents`,
  other: `insert into jsonbql.documents (collection, key, data) select 'old', n, '{}' from generate_series(1, 50000) n;
    analyze jsonbql.documents`,
};
assert(Object.hasOwn(STATISTICS, options.statistics), 'Expected --statistics none, tiny or other.');

const PARENTS = { bushy: (n) => Math.floor((n - 1) / 10), chain: (n) => n - 1, flat: () => 0 };
const SCHEMA = {
  type: 'object',
  required: ['title', 'status', 'price'],
  properties: {
    title: { type: 'string', maxLength: 200 },
    status: { enum: ['open', 'done', 'late'] },
    price: { type: 'number', minimum: 0, multipleOf: 0.01 },
  },
};

function inputOf(shape, n) {
  return {
    collection: shape,
    key: `n${n}`,
    parentKey: n === 0 ? null : `n${PARENTS[shape](n)}`,
    tags: [`team${n % 7}`],
    data: {
      title: `Task ${n} of a long list of things that remain to be done`,
      status: SCHEMA.properties.status.enum[n % 3],
      owner: `user${n % 1000}`,
      price: (n % 5000) / 100,
      items: [{ sku: `s${n % 50}` }, { sku: `t${n % 11}` }],
    },
  };
}

// A signal ends the step that runs, and the clean-up follows from its failure.
const stop = new AbortController();
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => stop.abort());

function launch(dataDir, args, stdout = 'pipe') {
  const child = spawn(process.execPath, ['--import', REPORT_PEAK, MAIN, ...args, '--data-dir', dataDir], {
    stdio: ['ignore', stdout, 'pipe'],
    signal: stop.signal,
    env: { ...process.env, DATABASE_URL: undefined },
  });
  let log = '';
  child.stderr.on('data', (text) => {
    log += text;
  });
  const megabytes = once(child, 'close').then(([code]) => {
    assert.equal(code, 0, log);
    return Number(/^peak (\d+)$/m.exec(log)[1]) / 1024;
  });
  return { child, megabytes };
}

async function secondsOf(work) {
  const start = performance.now();
  await work();
  return (performance.now() - start) / 1000;
}

async function measureCommand(dataDir, args, stdout) {
  const { megabytes } = launch(dataDir, args, stdout);
  return { seconds: await secondsOf(() => megabytes), megabytes: await megabytes };
}

async function measureServer(dataDir, work) {
  const { child, megabytes } = launch(dataDir, ['serve', '--port', '0']);
  let seconds;
  try {
    const url = String(await Promise.race([once(child.stdout, 'data'), megabytes])).trim();
    const request = async (query, variables) => {
      const body = JSON.stringify({ query, variables });
      const response = await fetch(url, {
        method: 'POST',
        headers: { 'content-type': 'application/json' },
        body,
      });
      const { data, errors } = await response.json();
      if (errors) throw new Error(errors[0].message);
      return Object.values(data)[0];
    };
    // Small writes leave the connection with plans that were made for the table as it is now.
    await upsert(
      request,
      Array.from({ length: 10 }, (_, n) => ({ ...inputOf('flat', n), collection: 'small' })),
    );
    await request('mutation { dropCollection(name: "small") { count } }');
    seconds = await secondsOf(() => work(request));
  } finally {
    child.kill();
    await megabytes;
  }
  return { seconds, megabytes: await megabytes };
}

function upsert(request, inputs) {
  return request('mutation ($inputs: [DocumentInput!]!) { upsertDocuments(inputs: $inputs) { outcome } }', {
    inputs,
  });
}

async function measureTree(shape, size, dataDir, record) {
  const step = async (name, work) => record(`${shape}: ${name}`, await measureServer(dataDir, work));
  const named = (n) => `collection: "${shape}", key: "n${n}"`;
  const editAll = async (request) => {
    const { count } =
      await request(`mutation { updateDocuments(collection: "${shape}", where: {version: {gt: 0}},
      update: {data: {path: "price", increment: 0.01}}) { count } }`);
    assert.equal(count, size);
  };

  await step('build by upserts', async (request) => {
    for (let start = 0; start < size; start += BATCH) {
      const length = Math.min(BATCH, size - start);
      await upsert(
        request,
        Array.from({ length }, (_, n) => inputOf(shape, start + n)),
      );
    }
  });
  await step('descendants, totalCount', async (request) => {
    const { all, some } = await request(`{ document(${named(0)}) {
      all: descendants(maxDepth: ${size}) { totalCount nodes { key } }
      some: descendants(maxDepth: ${size}, where: {tags: {contains: "team0"}}, orderBy: {field: CREATED_AT}) {
        totalCount nodes { key } } } }`);
    assert.deepEqual([all.totalCount, some.totalCount], [size - 1, Math.floor((size - 1) / 7)]);
  });
  if (shape === 'chain') {
    await step('ancestors, depth', async (request) => {
      const { depth, ancestors } = await request(
        `{ document(${named(size - 1)}) { depth ancestors { key } } }`,
      );
      assert.deepEqual([depth, ancestors.length], [size - 1, size - 1]);
    });
  }
  if (shape === 'bushy') {
    await step('nested facet', async (request) => {
      const { facet } =
        await request(`{ documents(collection: "${shape}") { facet(path: "owner", first: 1000) {
        count facet(path: "items[*].sku", first: 5) { value count } stats(path: "price") { avg } } } }`);
      assert.equal(
        facet.reduce((sum, { count }) => sum + count, 0),
        size,
      );
    });
    await step('bulk edit', editAll);
    await step('define rules', (request) =>
      request('mutation ($input: CollectionInput!) { defineCollection(input: $input) { name } }', {
        input: { name: shape, dataSchema: SCHEMA },
      }),
    );
    await step('bulk edit with rules', editAll);
  }
  // In the chain, the lower half is hung from the top, and then back.
  await step('move a subtree', async (request) => {
    const [moved, parents] = shape === 'chain' ? [size / 2, [0, size / 2 - 1]] : [1, [2, 0]];
    for (const parent of parents)
      await request(
        `mutation { updateDocument(${named(moved)}, update: {parentKey: "n${parent}"}) { key } }`,
      );
  });

  const file = join(dataDir, '..', 'export.jsonl');
  const output = openSync(file, 'w');
  record(`${shape}: export`, await measureCommand(dataDir, ['export', '--collection', shape], output));
  closeSync(output);
  await step('cascading delete', async (request) => {
    const { count } = await request(`mutation {
      deleteDocuments(collection: "${shape}", where: {key: {equals: "n0"}}, cascade: true) { count } }`);
    assert.equal(count, size);
  });
  return file;
}

/** Runs `work` on a new database whose statistics are stale. */
async function withDatabase(dataDir, work) {
  const embedded = await openEmbedded(dataDir);
  try {
    await launch(dataDir, ['migrate']).megabytes;
    const client = new pg.Client(embedded.connection);
    await client.connect();
    await client.query('alter table jsonbql.documents set (autovacuum_enabled = false)');
    await client.query(STATISTICS[options.statistics]);
    await client.end();
    return await work();
  } finally {
    await embedded.close();
    rmSync(dataDir, { recursive: true });
  }
}

const results = new Map();
const folder = mkdtempSync(join(tmpdir(), 'jsonbql-bench-'));
const dataDir = join(folder, 'data');
try {
  for (const size of sizes) {
    const record = (name, result) => {
      results.set(name, [...(results.get(name) ?? []), result]);
      console.error(size, name, result.seconds.toFixed(2), 's', result.megabytes.toFixed(0), 'MB');
    };
    for (const shape of options.shapes.split(',')) {
      const file = await withDatabase(dataDir, () => measureTree(shape, size, dataDir, record));
      record(
        `${shape}: restore`,
        await withDatabase(dataDir, () => measureCommand(dataDir, ['import', file, '--restore'])),
      );
    }
  }
} finally {
  rmSync(folder, { recursive: true });
}

console.log(`| Step | ${sizes.map((size) => size.toLocaleString('en')).join(' | ')} | Ratio | Peak memory |`);
console.log(`|${' --- |'.repeat(sizes.length + 3)}`);
for (const [name, runs] of results) {
  const times = runs.map(({ seconds }) => `${seconds.toFixed(2)} s`).join(' | ');
  const ratio = (runs.at(-1).seconds / runs[0].seconds).toFixed(1);
  console.log(
    `| ${name} | ${times} | ${ratio} | ${Math.max(...runs.map((run) => run.megabytes)).toFixed(0)} MB |`,
  );
}
