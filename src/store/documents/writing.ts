import { sql } from 'drizzle-orm';
import type { Session } from '../../db/database.js';
import { quote, type RequestError } from '../../errors.js';
import { explainIndexFailure, tooLongFor } from '../indexes/failures.js';
import type { Store } from '../store.js';
import { describeDocument } from './model.js';
import { incoming, PastDatabaseLimit } from './save.js';

/** Runs a transaction that saves documents. */
export async function writing<Result>(
  { db }: Store,
  work: (tx: Session) => Promise<Result>,
): Promise<Result> {
  try {
    return await db.transaction(work, { repeatable: true });
  } catch (error) {
    if (!(error instanceof PastDatabaseLimit)) throw (await explainIndexFailure(db, error)) ?? error;
    throw (await blameIndex(db, error).catch(() => undefined)) ?? error;
  }
}

/** PostgreSQL never names the document, nor the index once an entry is past 8 kB, so look for the longest entry. */
async function blameIndex(
  session: Session,
  { failure, drafts }: PastDatabaseLimit,
): Promise<RequestError | undefined> {
  if (!/^(index_form_tuple|_bt_check_third_page)/.test(failure.routine ?? '')) return undefined;
  const indexes = await session.query(sql`
    select relname, pg_get_expr(indexprs, indrelid), coalesce(pg_get_expr(indpred, indrelid), 'true')
    from pg_index join pg_class on pg_class.oid = indexrelid join pg_am on pg_am.oid = relam
    where indrelid = 'jsonbql.documents'::regclass and amname = 'btree' and indexprs is not null
      and relname = coalesce(${failure.constraint ?? null}, relname)`);
  if (indexes.length === 0) return undefined;
  const entries = indexes.map(
    ([name, expressions, predicate]) => sql`
      select ${name}::text, collection, key, pg_column_size(row(${sql.raw(String(expressions))})) as bytes
      from documents where ${sql.raw(String(predicate))}`,
  );
  const [[index, collection, key] = []] = await session.query(sql`
    with documents as (select collection, key, data, tags::text[], parent_key from ${incoming(drafts)})
    ${sql.join(entries, sql` union all `)} order by bytes desc limit 1`);
  if (!index || !collection || !key) return undefined;
  const subject = `The document ${describeDocument({ collection, key })} has a value that is`;
  return tooLongFor(index, `the index ${quote(index)}`, subject, key);
}
