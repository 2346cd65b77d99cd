import { copyInto, copyLine, freshDatabase, query, urlOf, withClient } from './databases.mjs';
import { orders } from './orders.mjs';
import { runCommand } from './processes.mjs';

export const COLLECTION = 'orders';

const several = (make) => Array.from({ length: 8 }, (_, index) => make(index));

/** Filters by how their matches lie. Requests rotate over each list. */
export const FILTERS = {
  common: [
    ...['delivered', 'shipped', 'paid', 'cancelled'].map((value) => ({ path: 'status', value })),
    ...['Berlin', 'Lagos', 'Osaka', 'Zürich'].map((value) => ({ path: 'customer.city', value })),
  ],
  farEnd: [{ path: 'till', value: 'old' }],
  rare: several((index) => ({ path: 'lot', value: `L${index * 7}` })),
  middling: several((index) => ({ path: 'depot', value: `D${index * 23}` })),
};

/** The oldest 2% have the old till, each lot has 20 orders, and each depot 0.5% of them. */
export function* documents(count) {
  const lots = Math.ceil(count / 20);
  let index = 0;
  for (const order of orders(count)) {
    const till = index < count / 50 ? 'old' : 'new';
    yield { ...order, till, lot: `L${index % lots}`, depot: `D${index % 200}` };
    index++;
  }
}

/** The URL of a database with `count` documents. One that an earlier run loaded is used again. */
export async function loadedDatabase(cluster, name, count, { reload }) {
  const mark = `${count} documents`;
  const [found] = await query(
    cluster,
    `select shobj_description(oid, 'pg_database') as mark from pg_database where datname = $1`,
    [name],
  );
  if (found?.mark === mark && !reload) {
    await runCommand(['migrate'], urlOf(cluster, name));
    return urlOf(cluster, name);
  }
  console.error(`Loading ${mark} into ${name}.`);
  const url = await freshDatabase(cluster, name);
  await withClient(url, (client) => load(client, count));
  // Last, so that an interrupted load is not taken for a whole one.
  await query(cluster, `comment on database ${name} is '${mark}'`);
  return url;
}

async function load(client, count) {
  const { rows: indexes } = await client.query(
    `select indexrelid::regclass::text as name, pg_get_indexdef(indexrelid) as definition
     from pg_index where indrelid = 'jsonbql.documents'::regclass and not indisprimary`,
  );
  for (const { name } of indexes) await client.query(`drop index ${name}`);
  await copyInto(client, 'collection, key, data, created_at, updated_at', batches(count));
  await client.query(`set maintenance_work_mem = '256MB'`);
  for (const { definition } of indexes) await client.query(definition);
  await client.query('vacuum analyze jsonbql.documents');
  await client.query('checkpoint');
}

function* batches(count) {
  let batch = '';
  for (const order of documents(count)) {
    batch += copyLine(COLLECTION, order.id, JSON.stringify(order), order.placedAt, order.placedAt);
    if (batch.length < 65_536) continue;
    yield batch;
    batch = '';
  }
  if (batch) yield batch;
}
