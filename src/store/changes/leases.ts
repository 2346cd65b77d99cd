import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { sql } from 'drizzle-orm';
import { changes, listeners } from '../../db/change-tables.js';
import type { Session } from '../../db/database.js';
import { quote, RequestError } from '../../errors.js';
import { bind, integer } from '../../query/sql.js';

/** The first half of the advisory lock that the triggers hold. */
const WRITERS_LOCK = 0x6a62_7120;
const LIFETIME = sql`interval '60 seconds'`;
/** A lease this near its end may have ended for some write already. */
const MARGIN = sql`interval '5 seconds'`;
const WRITERS_POLL_MILLISECONDS = 20;
const PRUNED_AT_ONCE = 20_000;

/** Makes the triggers log a collection, and returns the lease's id once no write can commit unlogged. */
export async function takeLease(
  db: Session,
  collection: string,
  patienceMilliseconds: number,
): Promise<string> {
  const id = randomUUID();
  await db.query(sql`insert into ${listeners} (id, collection, expires_at, needs_from)
    values (${id}, ${collection}, clock_timestamp() + ${LIFETIME}, pg_snapshot_xmin(pg_current_snapshot()))`);
  try {
    await outlastWriters(db, collection, Date.now() + patienceMilliseconds);
  } catch (error) {
    await releaseLeases(db, [id]).catch(() => {});
    throw error;
  }
  return id;
}

/** Taking their lock would do the same, but would hold up every later write behind a long one. */
async function outlastWriters(db: Session, collection: string, deadline: number): Promise<void> {
  const writers = async (): Promise<unknown[]> =>
    (
      await db.query(sql`select virtualtransaction from pg_locks
        where locktype = 'advisory' and database = (select oid from pg_database where datname = current_database())
          and classid = ${integer(WRITERS_LOCK)} and objid = (hashtext(${bind(collection, 'text')}) & 255)::oid`)
    ).flat();
  for (let earlier = await writers(); earlier.length > 0; ) {
    if (Date.now() > deadline) {
      throw new RequestError(
        'UNAVAILABLE',
        `A long write to the collection ${quote(collection)} began before anyone listened; subscribe once it is done.`,
      );
    }
    await sleep(WRITERS_POLL_MILLISECONDS);
    const current = await writers();
    earlier = earlier.filter((writer) => current.includes(writer));
  }
}

/** Keeps what was not yet committed in `snapshot`. False if a lease has run out, or a crash has emptied the tables. */
export async function renewLeases(db: Session, ids: readonly string[], snapshot: string): Promise<boolean> {
  const renewed = await db.query(sql`update ${listeners}
    set expires_at = clock_timestamp() + ${LIFETIME}, needs_from = pg_snapshot_xmin(${bind(snapshot, 'pg_snapshot')})
    where id = any(${bind(ids, 'uuid[]')}) and expires_at > clock_timestamp() + ${MARGIN} returning 1`);
  return renewed.length === ids.length;
}

export async function releaseLeases(db: Session, ids: readonly string[]): Promise<void> {
  if (ids.length > 0) await db.query(sql`delete from ${listeners} where id = any(${bind(ids, 'uuid[]')})`);
}

/** Deletes the changes that no server needs, and the leases of servers that died. */
export async function pruneChanges(db: Session): Promise<void> {
  for (let count = PRUNED_AT_ONCE; count === PRUNED_AT_ONCE; ) {
    const [cells] = await db.query(sql`with
      expired as (delete from ${listeners} where expires_at < now()),
      gone as (
        delete from ${changes} where ctid = any(array(
          select ctid from ${changes} where xid < coalesce(
            (select min(needs_from) from ${listeners} where expires_at >= now()), pg_snapshot_xmax(pg_current_snapshot()))
          limit ${integer(PRUNED_AT_ONCE)} for update skip locked))
        returning 1)
      select count(*) from gone`);
    count = Number(cells?.[0]);
  }
}
