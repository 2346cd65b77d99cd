// Time and peak memory of the command's Node.js process, on the embedded database. Build first.
//   node bench/import.mjs [--documents 100000] [--transfer]
// --transfer adds export, restore and a merge. A tenth of the documents goes first, as the base of the ratios.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, open, rm, stat } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { text } from 'node:stream/consumers';
import { parseArgs } from 'node:util';
import { writeOrders } from './orders.mjs';

const MAIN = join(import.meta.dirname, '../dist/cli/main.js');
const REPORT_PEAK = `data:text/javascript,import { writeSync } from 'node:fs';
  process.on('exit', () => writeSync(3, String(process.resourceUsage().maxRSS)));`;

const { values: options } = parseArgs({
  options: { documents: { type: 'string', default: '100000' }, transfer: { type: 'boolean' } },
});

const round = (number, digits = 2) => Number(number.toFixed(digits));
const secondsSince = (start) => round((performance.now() - start) / 1000);

async function measure(cwd, args, stdout = 'ignore') {
  const start = performance.now();
  const child = spawn(process.execPath, ['--import', REPORT_PEAK, MAIN, ...args], {
    cwd,
    stdio: ['ignore', stdout, 'inherit', 'pipe'],
  });
  const [kilobytes, [code]] = await Promise.all([text(child.stdio[3]), once(child, 'exit')]);
  if (code !== 0) throw new Error(`jsonbql ${args.join(' ')} ended with ${code}.`);
  return { seconds: secondsSince(start), peakMB: round(Number(kilobytes) / 1024, 0) };
}

/** From the launch of `serve`, with PostgreSQL stopped, to the answer of a filtered page. */
async function firstAnswer(cwd) {
  const start = performance.now();
  const child = spawn(process.execPath, [MAIN, 'serve', '--port', '0', '--data-dir', 'first'], {
    cwd,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const exited = once(child, 'exit');
  try {
    const { value: url } = await createInterface(child.stdout)[Symbol.asyncIterator]().next();
    const query =
      '{ documents(collection: "orders", where: { tags: { contains: "gift" } }) { nodes { data } } }';
    const answer = await (await fetch(`${url}?${new URLSearchParams({ query })}`)).json();
    if (!answer.data?.documents.nodes.length) throw new Error(JSON.stringify(answer));
    return { seconds: secondsSince(start) };
  } finally {
    child.kill('SIGINT');
    await exited;
  }
}

async function runSteps(documents) {
  const folder = await mkdtemp(join(tmpdir(), 'jsonbql-bench-'));
  const run = (dataDir, args, stdout) => measure(folder, [...args, '--data-dir', dataDir], stdout);
  const importArgs = ['import', 'orders.jsonl', '--collection', 'orders', '--key', 'id', '--tags', 'tags'];
  try {
    await writeOrders(join(folder, 'orders.jsonl'), documents);
    const { size } = await stat(join(folder, 'orders.jsonl'));
    console.error(`${documents} documents of ${Math.round(size / documents)} bytes:`);
    await run('first', ['migrate']);
    const steps = { import: await run('first', importArgs), 'second start': await firstAnswer(folder) };
    if (!options.transfer) return steps;

    const file = await open(join(folder, 'export.jsonl'), 'w');
    steps.export = await run('first', ['export'], file.fd).finally(() => file.close());
    await run('second', ['migrate']);
    steps.restore = await run('second', ['import', 'export.jsonl', '--restore']);
    steps.merge = await run('second', [...importArgs, '--on-conflict', 'merge']);
    return steps;
  } finally {
    await rm(folder, { recursive: true });
  }
}

const documents = Number(options.documents);
const tenth = await runSteps(Math.ceil(documents / 10));
const whole = await runSteps(documents);
for (const [name, step] of Object.entries(whole)) {
  step['time / tenth'] = round(step.seconds / tenth[name].seconds);
  if (step.peakMB) step['memory / tenth'] = round(step.peakMB / tenth[name].peakMB);
}
console.table(whole);
