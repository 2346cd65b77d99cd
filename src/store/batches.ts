import { type SQL, sql } from 'drizzle-orm';
import type { Session } from '../db/database.js';
import { columnNamed, columnSql } from '../query/model.js';
import type { Projection } from '../query/projection.js';
import { fromRows, type Owner, type RowSet } from '../query/row-set.js';
import { commaList, identifier, integer } from '../query/sql.js';
import { findRows, type Row } from './rows.js';

let cursors = 0;

const BATCH_ROWS = 1000;
const BATCH_BYTES = 2 * 1024 * 1024;

/**
 * Reads rows that have a `data` column, in key order and in bounded memory, inside a transaction.
 * The cursor gives only keys and sizes, since a thousand documents may be a megabyte or 16 GB.
 */
export async function* inBatches(
  tx: Session,
  rows: RowSet,
  projection: Projection,
  locking: SQL = sql``,
): AsyncGenerator<Row[]> {
  const cursor = identifier(`batches${++cursors}`);
  const keys = commaList(rows.model.primaryKey.map((column) => columnSql(column)));
  const bytes = sql`octet_length(${columnSql(columnNamed(rows.model, 'data'))}::text)`;
  await tx.query(
    sql`declare ${cursor} no scroll cursor for select ${bytes}, ${keys} ${fromRows(rows)} order by ${keys} ${locking}`,
  );

  const read = async (batch: Owner[]): Promise<Row[]> =>
    (await findRows(tx, projection, batch)).filter((row) => row !== undefined);
  for (let isLast = false; !isLast; ) {
    const listed = await tx.query(sql`fetch ${integer(BATCH_ROWS)} from ${cursor}`);
    isLast = listed.length < BATCH_ROWS;
    let batch: Owner[] = [];
    let batchBytes = 0;
    for (const [size, ...key] of listed) {
      batch.push(key.map(String));
      batchBytes += Number(size);
      if (batchBytes < BATCH_BYTES) continue;
      yield await read(batch);
      batch = [];
      batchBytes = 0;
    }
    if (batch.length > 0) yield await read(batch);
  }
  await tx.query(sql`close ${cursor}`);
}
