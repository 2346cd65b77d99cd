import { sql } from 'drizzle-orm';
import type { Session } from '../db/database.js';
import { LOCK_SPACES, takeLocks } from '../db/locks.js';
import { collections, documents } from '../db/tables.js';
import { countQuery, fromRows, ownedRows } from '../query/row-set.js';
import { documentColumn, documentModel, documentsOf } from './documents/model.js';
import { replanParentChecks } from './documents/plans.js';
import { dropIndexesOf } from './indexes/build.js';
import { queryForEach } from './rows.js';
import { type Definition, emptyDefinition, readDefinitions } from './rules/definitions.js';
import type { Store } from './store.js';

/** A collection exists once it has a document or a definition. */
export async function listCollections(session: Session): Promise<Definition[]> {
  // One index probe for each name, where DISTINCT would read every document.
  const names = await session.query(sql`
    with recursive used(name) as (
      select min(collection) from ${documents}
      union all
      select (select min(collection) from ${documents} where collection > name) from used where name is not null
    )
    select name from used where name is not null union select name from ${collections} order by name`);
  const defined = new Map(
    (await readDefinitions(session)).map((definition) => [definition.name, definition]),
  );
  return names.map(([name]) => defined.get(String(name)) ?? emptyDefinition(String(name)));
}

export async function findCollection(session: Session, name: string): Promise<Definition | undefined> {
  const [definition] = await readDefinitions(session, [name]);
  return definition ?? ((await hasDocuments(session, name)) ? emptyDefinition(name) : undefined);
}

export async function hasDocuments(session: Session, collection: string): Promise<boolean> {
  return (
    (await session.query(sql`select ${fromRows(documentsOf(collection))} order by t.key limit 1`)).length > 0
  );
}

export async function countDocuments(session: Session, names: readonly string[]): Promise<number[]> {
  const rows = ownedRows(documentModel, [documentColumn('collection')]);
  const counts = await queryForEach(
    session,
    rows,
    countQuery(rows),
    names.map((name) => [name]),
  );
  return counts.map(([cells]) => Number(cells?.[0]));
}

/** Deletes the indexes, the documents and the definition, however long it takes, and returns the number of documents. */
export async function dropCollection(store: Store, name: string): Promise<number> {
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
