import { join } from 'node:path';
import { query } from '../databases.mjs';
import { drive } from '../drive.mjs';
import { orders, writeOrders } from '../orders.mjs';
import { runCommand } from '../processes.mjs';
import { ask } from '../requests.mjs';
import { alternate } from '../rounds.mjs';
import { comparison } from './comparison.mjs';

const AS_FAST = 1.1;
const WRITE = `mutation ($data: JSON!) {
  createDocument(input: { collection: "orders", data: $data }) { version } }`;

/** Each round starts on an empty table, with the triggers that fill the change log on or off. */
function withAndWithout(database, rounds, sample) {
  return alternate({ own: 'enable', base: 'disable' }, rounds, async (verb) => {
    await query(database, `truncate jsonbql.documents; alter table jsonbql.documents ${verb} trigger user`);
    return sample();
  });
}

export async function triggersOnWrites(bench) {
  const { rounds, seconds } = bench.timing;
  const database = await bench.empty();
  const { url } = await bench.start(database);
  const exchanges = [await ask(url, { query: WRITE, variables: { data: [...orders(1)][0] } })];
  await drive(exchanges, { connections: 16, seconds: 5 * seconds });
  const figures = await withAndWithout(database, rounds, () =>
    drive(exchanges, { connections: 16, seconds: 2 * seconds }),
  );
  return [comparison('Single writes with no subscriber, against no triggers', 'writes/s', figures, AS_FAST)];
}

export async function triggersOnImport(bench) {
  const count = Math.ceil(20_000 * bench.timing.seconds);
  const database = await bench.empty();
  const file = join(bench.folder, 'orders.jsonl');
  await writeOrders(file, count);
  const figures = await withAndWithout(database, bench.timing.rounds, async () => {
    const start = performance.now();
    await runCommand(['import', file, '--collection', 'orders', '--key', 'id'], database);
    return (count * 1000) / (performance.now() - start);
  });
  const work = `An import of ${count.toLocaleString('en')} with no subscriber, against no triggers`;
  return [comparison(work, 'documents/s', figures, AS_FAST)];
}
