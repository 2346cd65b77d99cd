import { setTimeout } from 'node:timers/promises';
import { sql } from 'drizzle-orm';
import type { Session } from '../../db/database.js';
import { LOCK_SPACES } from '../../db/locks.js';
import { codeOf, messageOf } from '../../errors.js';
import { identifier, integer } from '../../query/sql.js';
import type { Store } from '../store.js';
import { type IndexCatalog, readStoredIndexes } from './catalog.js';

const RETRY_MILLISECONDS = 100;
const TIDY_MILLISECONDS = 60_000;

/**
 * A statement that waited for the lock would be one that the build in turn waits for. A build may also be running
 * with no lock: one made by hand, or one whose server was killed.
 */
const TRY_LOCK = sql`select where pg_try_advisory_xact_lock(${integer(LOCK_SPACES.indexes)}, 0) and not exists (
  select from pg_stat_progress_create_index where datname = current_database() and relid = 'jsonbql.documents'::regclass)`;

const queues = new WeakMap<IndexCatalog, Promise<unknown>>();

/**
 * Two concurrent builds on one table deadlock, so servers take turns. A turn first clears away what failed builds
 * left. It runs outside the pool, and goes on if the client leaves.
 */
export function oneAtATime<Result>(
  store: Store,
  work: (session: Session) => Promise<Result>,
): Promise<Result> {
  const turn = (): Promise<Result> =>
    holdingLock(store, () =>
      store.db.maintain(async (session) => {
        for (const { name, isValid } of await readStoredIndexes(session))
          if (!isValid) await removeIndex(session, name);
        return work(session);
      }),
    ).then(async (result) => {
      // The work is done, and the catalog soon looks again by itself.
      await store.indexes.refresh().catch(() => {});
      return result;
    });
  const result = (queues.get(store.indexes) ?? Promise.resolve()).then(turn, turn);
  queues.set(store.indexes, result);
  return result;
}

/** A concurrent build cannot run in a transaction, and a pooler keeps no lock outside one. So a second connection holds it. */
async function holdingLock<Result>({ db }: Store, work: () => Promise<Result>): Promise<Result> {
  const keeper = db.apart();
  try {
    for (;;) {
      const done = await keeper.transaction(
        async (tx) => ((await tx.query(TRY_LOCK)).length > 0 ? { result: await work() } : undefined),
        { untimed: true },
      );
      if (done) return done.result;
      await setTimeout(RETRY_MILLISECONDS);
    }
  } finally {
    await keeper.close();
  }
}

export async function removeIndex(session: Session, name: string): Promise<void> {
  await session.query(sql`drop statistics if exists ${identifier('jsonbql', name)}`);
  await session.query(sql`drop index concurrently if exists ${identifier('jsonbql', name)}`);
}

/**
 * A build that is killed leaves an index that serves no read, but slows writes and, if unique, refuses some. Looks
 * for one now, in the background. The function that is returned looks again, at most once a minute.
 */
export function watchUnfinishedIndexes(store: Store): () => void {
  let nextLook = store.hasDocuments ? 0 : Number.POSITIVE_INFINITY;
  const tidy = async (): Promise<void> => {
    if ((await readStoredIndexes(store.db)).some(({ isValid }) => !isValid))
      await oneAtATime(store, async () => {});
  };
  const look = (): void => {
    if (Date.now() < nextLook) return;
    nextLook = Number.POSITIVE_INFINITY;
    tidy()
      .catch((error: unknown) => {
        if (codeOf(error) !== 'UNAVAILABLE')
          store.log.warn({ reason: messageOf(error) }, 'Cannot clear away unfinished indexes.');
      })
      .finally(() => {
        nextLook = Date.now() + TIDY_MILLISECONDS;
      });
  };
  look();
  return look;
}
