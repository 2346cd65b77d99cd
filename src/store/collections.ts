import { sql } from 'drizzle-orm';
import type { Session } from '../db/database.js';
import { LOCK_SPACES, takeLocks } from '../db/locks.js';
import { collections, documents } from '../db/tables.js';
import type { Access } from '../query/access/access.js';
import { countQuery, fromRows } from '../query/row-set.js';
import { documentModel, documentsOf, ownCollection } from './documents/model.js';
import { replanParentChecks } from './documents/plans.js';
import { dropIndexesOf } from './indexes/build.js';
import { queryForEach } from './rows.js';
import { type Definition, emptyDefinition, readDefinitions } from './rules/definitions.js';
import type { Store } from './store.js';

interface Reader {
  readonly db: Session;
  readonly access: Access;
}

/** A collection exists, for a caller with a rule to read it, once it has a definition or a readable document. */
export async function listCollections({ db, access }: Store): Promise<Definition[]> {
  // One index probe for each name, where DISTINCT would read every document.
  const names = await db.query(sql`
    with recursive used(name) as (
      select min(collection) from ${documents}
      union all
      select (select min(collection) from ${documents} where collection > name) from used where name is not null
    )
    select name from used where name is not null union select name from ${collections} order by name`);
  const defined = new Map((await readDefinitions(db)).map((definition) => [definition.name, definition]));
  const allowed = names
    .map(([name]) => String(name))
    .filter((name) => access.may('read', documentModel, name));
  const unsure = allowed.filter((name) => !defined.has(name) && access.restricts('read', documentsOf(name)));
  const rows = access.readable(ownCollection);
  const found = await queryForEach(
    db,
    rows,
    sql`select ${fromRows(rows)} limit 1`,
    unsure.map((name) => [name]),
  );
  const hidden = new Set(unsure.filter((_, index) => !found[index]?.length));
  return allowed
    .filter((name) => !hidden.has(name))
    .map((name) => defined.get(name) ?? emptyDefinition(name));
}

export async function findCollection(store: Reader, name: string): Promise<Definition | undefined> {
  if (!store.access.may('read', documentModel, name)) return undefined;
  const [definition] = await readDefinitions(store.db, [name]);
  return definition ?? ((await hasDocuments(store, name)) ? emptyDefinition(name) : undefined);
}

export async function hasDocuments({ db, access }: Reader, collection: string): Promise<boolean> {
  const rows = access.readable(documentsOf(collection));
  return (await db.query(sql`select ${fromRows(rows)} order by t.key limit 1`)).length > 0;
}

export async function countDocuments({ db, access }: Store, names: readonly string[]): Promise<number[]> {
  const rows = access.readable(ownCollection);
  const counts = await queryForEach(
    db,
    rows,
    countQuery(rows),
    names.map((name) => [name]),
  );
  return counts.map(([cells]) => Number(cells?.[0]));
}

/** Deletes the indexes, the documents and the definition, however long it takes, and returns the number of documents. */
export async function dropCollection(store: Store, name: string): Promise<number> {
  store.access.requireAdmin('dropCollection');
  await dropIndexesOf(store, name);
  return store.db.transaction(
    async (tx) => {
      await takeLocks(tx, LOCK_SPACES.definitions, [name], 'exclusive');
      await tx.query(sql`delete from ${collections} where name = ${name}`);
      await replanParentChecks(tx);
      const [count] = await tx.query(
        sql`with gone as (delete from ${documents} where collection = ${name} returning 1) select count(*) from gone`,
      );
      return Number(count?.[0]);
    },
    { untimed: true, repeatable: true },
  );
}
