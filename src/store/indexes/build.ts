import { setTimeout } from 'node:timers/promises';
import { sql } from 'drizzle-orm';
import type { Session } from '../../db/database.js';
import { isViolation, UNIQUE_VIOLATION } from '../../db/failures.js';
import { LOCK_SPACES } from '../../db/locks.js';
import { collections, documents } from '../../db/tables.js';
import { codeOf, messageOf, RequestError } from '../../errors.js';
import { type IndexDefinition, indexName } from '../../query/indexes/definition.js';
import type { QuerySettings } from '../../query/scope.js';
import { identifier, integer } from '../../query/sql.js';
import type { Store } from '../store.js';
import { type Index, listIndexes, readStoredIndexes } from './catalog.js';
import { describeIndex, duplicateValue, tooLongFor } from './failures.js';
import { createIndexSql, describeIndexSql } from './statements.js';

const RETRY_MILLISECONDS = 100;

/** Builds the index while writes go on, however long it takes, unless it is there already. */
export async function createIndex(store: Store, definition: IndexDefinition): Promise<Index> {
  const name = indexName(definition, store.settings);
  const find = async (session: Session): Promise<Index | undefined> =>
    (await listIndexes(session)).find((index) => index.name === name);
  try {
    const index = await oneAtATime(store, async (session) => {
      const existing = await find(session);
      if (existing) return existing;
      await buildIndex(session, definition, store.settings, true);
      await session.query(sql`analyze ${documents}`);
      return find(session);
    });
    if (!index) throw new Error(`The index ${name} was built but is not there.`);
    return index;
  } catch (error) {
    // Taking a turn clears away what the build left. If the database is down, the next turn will.
    await oneAtATime(store, async () => {}).catch(() => {});
    throw error;
  }
}

export async function buildIndex(
  session: Session,
  definition: IndexDefinition,
  settings: QuerySettings,
  concurrently: boolean,
): Promise<void> {
  if (definition.kind === 'TRIGRAM') await requireTrigrams(session);
  try {
    await session.query(createIndexSql(definition, settings, concurrently));
  } catch (error) {
    const index = { ...definition, name: indexName(definition, settings) };
    if (codeOf(error) === '54000') throw tooLongFor([index]);
    if (!isViolation(error, UNIQUE_VIOLATION)) throw error;
    throw new RequestError(
      'CONFLICT',
      `Cannot build ${describeIndex(index)}: several documents have ${duplicateValue(error)}.`,
    );
  }
  for (const statement of describeIndexSql(definition, settings)) await session.query(statement);
  // An index on a collection that has nothing yet must not be out of sight.
  await session.query(sql`insert into ${collections} (name) select ${definition.collection}
    where not exists (select from ${documents} where collection = ${definition.collection}) on conflict do nothing`);
}

async function requireTrigrams(session: Session): Promise<void> {
  const installed = sql`select set_config('search_path', concat_ws(', ', nullif(current_setting('search_path'), ''), extnamespace::regnamespace), false)
    from pg_extension where extname = 'pg_trgm'`;
  if ((await session.query(installed)).length > 0) return;
  await session.query(sql`create extension if not exists pg_trgm schema jsonbql`).catch((error: unknown) => {
    throw new RequestError(
      'FORBIDDEN',
      `A TRIGRAM index needs the extension pg_trgm (${messageOf(error)}); have the database's owner create it.`,
    );
  });
  await session.query(installed);
}

/** Whether there was such an index. Only path indexes can be named. */
export function dropIndex(store: Store, name: string): Promise<boolean> {
  return oneAtATime(store, async (session) => {
    const exists = (await readStoredIndexes(session)).some((index) => index.name === name);
    if (exists) await drop(session, name);
    return exists;
  });
}

export async function dropIndexesOf(store: Store, collection: string): Promise<void> {
  for (const { name } of await listIndexes(store.db, collection)) await dropIndex(store, name);
}

async function drop(session: Session, name: string): Promise<void> {
  await session.query(sql`drop statistics if exists ${identifier('jsonbql', name)}`);
  await session.query(sql`drop index concurrently if exists ${identifier('jsonbql', name)}`);
}

const queues = new WeakMap<Store, Promise<unknown>>();

/** Two concurrent builds on one table deadlock, so servers take turns, and each spends one connection on it. */
function oneAtATime<Result>(store: Store, work: (session: Session) => Promise<Result>): Promise<Result> {
  const turn = (): Promise<Result> =>
    store.db.maintain(async (session) => {
      // A statement that waited for the lock would be one that the build in turn waits for.
      // The lock ends with the connection, which is not used again.
      const lock = sql`select where pg_try_advisory_lock(${integer(LOCK_SPACES.indexes)}, 0)`;
      while ((await session.query(lock)).length === 0) await setTimeout(RETRY_MILLISECONDS);
      for (const { name, isValid } of await readStoredIndexes(session))
        if (!isValid) await drop(session, name);
      const result = await work(session);
      await store.indexes.refresh();
      return result;
    });
  const result = (queues.get(store) ?? Promise.resolve()).then(turn, turn);
  queues.set(store, result);
  return result;
}
