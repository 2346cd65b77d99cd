import { strictEqual } from 'node:assert';
import { createReadStream } from 'node:fs';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { copyInto, copyLine, dropDatabase, freshDatabase, query, withClient } from '../databases.mjs';
import { COLLECTION, documents } from '../dataset.mjs';
import { runCommand } from '../processes.mjs';
import { alternate } from '../rounds.mjs';

const DATABASE = 'jsonbql_bench_import';
const AT_MOST = 1.5;
const MOST_ROUNDS = 3;

/** The command against a bare COPY, each into a fresh database. Its start-up is an import of one document. */
export async function importAgainstCopy({ cluster, defer, timing, tenth: count }) {
  const folder = await mkdtemp(join(tmpdir(), 'jsonbql-bench-'));
  defer(() => rm(folder, { recursive: true }));
  defer(() => dropDatabase(cluster, DATABASE));

  async function write(name, length, toLine) {
    await writeFile(join(folder, name), [...documents(length).map(toLine)].join(''));
    return join(folder, name);
  }
  const jsonLine = (order) => `${JSON.stringify(order)}\n`;
  const one = await write('one.jsonl', 1, jsonLine);
  const all = await write('all.jsonl', count, jsonLine);
  const rows = await write('all.tsv', count, (order) =>
    copyLine(COLLECTION, order.id, JSON.stringify(order)),
  );

  async function secondsOf(expected, load) {
    const url = await freshDatabase(cluster, DATABASE);
    await query(url, 'checkpoint');
    const start = performance.now();
    await load(url);
    const seconds = (performance.now() - start) / 1000;
    const [{ loaded }] = await query(url, 'select count(*)::int as loaded from jsonbql.documents');
    strictEqual(loaded, expected);
    return seconds;
  }
  const importing = (file) => (url) =>
    runCommand(['import', file, '--collection', COLLECTION, '--key', 'id'], url);
  const copying = (url) =>
    withClient(url, (client) => copyInto(client, 'collection, key, data', createReadStream(rows)));

  const contenders = {
    own: async () => (await secondsOf(count, importing(all))) - (await secondsOf(1, importing(one))),
    base: () => secondsOf(count, copying),
  };
  const figures = await alternate(contenders, Math.min(timing.rounds, MOST_ROUNDS), (measure) => measure());
  if (figures.own.least <= 0)
    throw new Error('The start-up outweighs so small an import. Raise --documents.');
  const ratio = figures.own.median / figures.base.median;
  const title = `Import of ${count.toLocaleString('en')} documents, less start-up`;
  return [
    { title, against: 'a bare COPY', unit: 's', figures, ratio, atMost: AT_MOST, isMet: ratio <= AT_MOST },
  ];
}
