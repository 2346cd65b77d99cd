import { type SQL, sql } from 'drizzle-orm';
import type { Session } from '../../db/database.js';
import { isViolation, UNIQUE_VIOLATION } from '../../db/failures.js';
import { collections, documents } from '../../db/tables.js';
import { codeOf, messageOf, RequestError } from '../../errors.js';
import { type IndexDefinition, indexName } from '../../query/indexes/definition.js';
import type { QuerySettings } from '../../query/scope.js';
import { identifier } from '../../query/sql.js';
import type { Store } from '../store.js';
import { type Index, listIndexes, readStoredIndexes } from './catalog.js';
import { describeIndex, duplicateValue, tooLongFor } from './failures.js';
import { createIndexSql, describeIndexSql } from './statements.js';
import { oneAtATime, removeIndex } from './turns.js';

/** Builds the index while writes go on, however long it takes, unless it is there already. */
export async function createIndex(store: Store, definition: IndexDefinition): Promise<Index> {
  const name = indexName(definition, store.settings);
  const find = async (session: Session): Promise<Index | undefined> =>
    (await listIndexes(session)).find((index) => index.name === name);
  let hasBegun = false;
  try {
    const index = await oneAtATime(store, async (session) => {
      const existing = await find(session);
      if (existing) return existing;
      hasBegun = true;
      await buildIndex(session, definition, store.settings, true);
      await session.query(sql`analyze ${documents}`);
      return find(session);
    });
    if (!index) throw new Error(`The index ${name} was built but is not there.`);
    return index;
  } catch (error) {
    // Taking a turn clears away what the build left. If the database is down, the next turn will.
    if (hasBegun) await oneAtATime(store, async () => {}).catch(() => {});
    throw error;
  }
}

export async function buildIndex(
  session: Session,
  definition: IndexDefinition,
  settings: QuerySettings,
  concurrently: boolean,
): Promise<void> {
  const trigrams = definition.kind === 'TRIGRAM' ? await requireTrigrams(session) : undefined;
  try {
    await session.query(createIndexSql(definition, settings, concurrently, trigrams));
  } catch (error) {
    const index = { ...definition, name: indexName(definition, settings) };
    if (codeOf(error) === '54000') throw tooLongFor(index.name, describeIndex(index));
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

/** The operator class, with its schema: behind a pooler, a concurrent build can be given no search path. */
async function requireTrigrams(session: Session): Promise<SQL> {
  const [[schema] = []] = await session.query(
    sql`select nspname from pg_extension join pg_namespace on pg_namespace.oid = extnamespace where extname = 'pg_trgm'`,
  );
  if (schema) return identifier(schema, 'gin_trgm_ops');
  await session.query(sql`create extension if not exists pg_trgm schema jsonbql`).catch((error: unknown) => {
    throw new RequestError(
      'FORBIDDEN',
      `A TRIGRAM index needs the extension pg_trgm (${messageOf(error)}); have the database's owner create it.`,
    );
  });
  return identifier('jsonbql', 'gin_trgm_ops');
}

/** Whether there was such an index. Only path indexes can be named. */
export function dropIndex(store: Store, name: string): Promise<boolean> {
  return oneAtATime(store, async (session) => {
    const exists = (await readStoredIndexes(session)).some((index) => index.name === name);
    if (exists) await removeIndex(session, name);
    return exists;
  });
}

export async function dropIndexesOf(store: Store, collection: string): Promise<void> {
  for (const { name } of await listIndexes(store.db.shared, collection)) await dropIndex(store, name);
}
