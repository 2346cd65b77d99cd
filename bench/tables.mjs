// The time from starting `serve` to its first answer, with many tables and with one. Build first.
//   node bench/tables.mjs [--tables 200] [--rounds 3]
// It runs on an embedded database that is already up, and fails if the median start takes over 5 s.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, rm } from 'node:fs/promises';
import { availableParallelism, loadavg, tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { parseArgs } from 'node:util';
import pg from 'pg';
import { openEmbedded } from '../dist/db/embedded/embedded.js';

const MAIN = join(import.meta.dirname, '../dist/cli/main.js');
const TARGET_SECONDS = 5;
const QUERY = '{ t0Items(where: { details: { path: "a", gt: 0 } }) { nodes { name parent { name } } } }';

const { values: options } = parseArgs({
  options: { tables: { type: 'string', default: '200' }, rounds: { type: 'string', default: '3' } },
});

const round = (number) => Number(number.toFixed(2));
const median = (numbers) => numbers.toSorted((a, b) => a - b)[Math.floor(numbers.length / 2)];

function schemaSql(schema, count) {
  const table = (n) => `${schema}.t${Math.max(n, 0)}_items`;
  const tables = Array.from(
    { length: count },
    (_, n) => `create table ${table(n)} (
      id bigint primary key, name text not null, email citext, state state, price numeric(10, 2),
      created_at timestamptz, details jsonb, scores int[], attrs hstore, stay daterange,
      parent_id bigint references ${table(n - 1)}, owner_id bigint references ${table(Math.floor(n / 10))});`,
  );
  return `create schema ${schema}; ${tables.join('\n')}
    insert into ${table(0)} (id, name, details, parent_id) values (1, 'first', '{"a": 1}', 1)`;
}

async function firstAnswer(dataDir, schema) {
  const start = performance.now();
  const args = ['serve', '--port', '0', '--data-dir', dataDir, '--no-documents', '--table', `${schema}.*`];
  const child = spawn(process.execPath, [MAIN, ...args], {
    cwd: dataDir,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const exited = once(child, 'exit');
  try {
    const { value: url } = await createInterface(child.stdout)[Symbol.asyncIterator]().next();
    const answer = await (await fetch(`${url}?${new URLSearchParams({ query: QUERY })}`)).json();
    if (answer.data?.t0Items.nodes[0]?.parent.name !== 'first') throw new Error(JSON.stringify(answer));
    return (performance.now() - start) / 1000;
  } finally {
    child.kill('SIGINT');
    await exited;
  }
}

const cases = [
  { schema: 'one', tables: 1, times: [] },
  { schema: 'many', tables: Number(options.tables), times: [] },
];
const dataDir = await mkdtemp(join(tmpdir(), 'jsonbql-bench-'));
const database = await openEmbedded(dataDir);
try {
  const client = new pg.Client(database.connection);
  await client.connect();
  await client.query(
    `create extension citext; create extension hstore; create type state as enum ('new', 'done')`,
  );
  for (const { schema, tables } of cases) await client.query(schemaSql(schema, tables));
  await client.end();
  for (let turn = 0; turn < Number(options.rounds); turn++) {
    for (const { schema, times } of cases) times.push(await firstAnswer(dataDir, schema));
  }
} finally {
  await database.close();
  await rm(dataDir, { recursive: true });
}

console.table(
  cases.map(({ tables, times }) => ({
    tables,
    'median seconds': round(median(times)),
    slowest: round(Math.max(...times)),
    'time / one table': round(median(times) / median(cases[0].times)),
  })),
);
console.log(`Load average ${round(loadavg()[0])} on ${availableParallelism()} cores.`);
if (median(cases[1].times) > TARGET_SECONDS) process.exitCode = 1;
