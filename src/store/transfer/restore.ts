import { isDeepStrictEqual } from 'node:util';
import { sql } from 'drizzle-orm';
import type { Session } from '../../db/database.js';
import { LOCK_SPACES, takeLocks } from '../../db/locks.js';
import { documents } from '../../db/tables.js';
import { badInput, quote, RequestError } from '../../errors.js';
import { describeRecord, type JsonRecord } from '../../files/read-records.js';
import type { IndexDefinition } from '../../query/indexes/definition.js';
import { missingParent } from '../documents/save.js';
import { refuseLoops } from '../documents/tree-guards.js';
import { alreadyExists } from '../documents/upsert.js';
import { buildIndex } from '../indexes/build.js';
import { requireDocumentsFit } from '../rules/define.js';
import { type Definition, readDefinitions, saveDefinition } from '../rules/definitions.js';
import type { Store } from '../store.js';
import { refuseTypeClashes } from '../typed/collections.js';
import { readLine } from './format.js';
import type { ImportMode, Tally } from './import.js';
import { ALL_COLUMNS, type StagedDraft, stage, staged } from './staging.js';

export type RestoreMode = Exclude<ImportMode, 'MERGE'>;

/** Reads an export back with every field as it was: all of it, or none. Its lines may be in any order. */
export async function restore(
  store: Store,
  records: AsyncIterable<readonly JsonRecord[]>,
  mode: RestoreMode,
): Promise<Tally> {
  const definitions = new Map<string, Definition>();
  const collections = new Set<string>();
  const indexes: IndexDefinition[] = [];
  const toDrafts = (record: JsonRecord): StagedDraft[] => {
    const line = readLine(record, store.settings.limits);
    if ('index' in line) {
      indexes.push(line.index);
      return [];
    }
    collections.add('document' in line ? line.document.collection : line.definition.name);
    if ('document' in line) return [line.document];
    const { name } = line.definition;
    if (definitions.has(name))
      throw badInput(`definition of ${quote(name)}`, describeRecord(record), 'an earlier line has one too');
    definitions.set(name, line.definition);
    return [];
  };
  async function* drafts(): AsyncGenerator<StagedDraft[]> {
    for await (const batch of records) yield batch.flatMap(toDrafts);
  }

  return store.db.transaction(
    async (tx) => {
      const count = await stage(tx, drafts());
      // With every other write shut out, what is checked below stays true.
      await takeLocks(tx, LOCK_SPACES.definitions, [...collections], 'exclusive');
      await restoreDefinitions(tx, definitions, mode);
      const written = await insertStaged(tx, mode);
      for (const definition of await readDefinitions(tx, [...collections]))
        await requireDocumentsFit(tx, definition);
      // Not concurrently, so that a unique index that cannot be built undoes the restore.
      for (const index of indexes) await buildIndex(tx, index, store.settings, false);
      return { ...written, UNCHANGED: count - written.CREATED - written.UPDATED };
    },
    { untimed: true },
  );
}

async function restoreDefinitions(
  tx: Session,
  definitions: ReadonlyMap<string, Definition>,
  mode: RestoreMode,
): Promise<void> {
  const saved = new Map(definitions);
  for (const stored of mode === 'REPLACE' ? [] : await readDefinitions(tx, [...definitions.keys()])) {
    saved.delete(stored.name);
    if (mode === 'SKIP' || isDeepStrictEqual(stored, definitions.get(stored.name))) continue;
    throw new RequestError(
      'CONFLICT',
      `The collection ${quote(stored.name)} has another definition; pass --on-conflict replace or skip.`,
    );
  }
  // Which names the tables take is for each server to find.
  await refuseTypeClashes(tx, [...saved.values()], () => false);
  // First without their types, since one may pass its name to another.
  for (const definition of saved.values()) await saveDefinition(tx, { ...definition, typeName: null });
  for (const definition of saved.values())
    if (definition.typeName !== null) await saveDefinition(tx, definition);
}

async function insertStaged(tx: Session, mode: RestoreMode): Promise<Omit<Tally, 'UNCHANGED'>> {
  const [[taken, collection, key, at] = []] = await tx.query(sql`
    select count(*) over (), collection, key, origin from ${staged} join ${documents} using (collection, key) limit 1`);
  if (taken && mode === 'FAIL') {
    throw alreadyExists(
      { collection: String(collection), key: String(key), at: String(at) },
      'pass --on-conflict replace or skip',
    );
  }
  await refuseOrphans(tx);

  const fields = sql`data, tags, parent_key, version, created_at, updated_at`;
  const incoming = sql`excluded.tags, excluded.parent_key, excluded.version, excluded.created_at, excluded.updated_at`;
  const replace = sql`update set (${fields}) = (excluded.data, ${incoming})
    where (d.data::text, d.tags, d.parent_key, d.version, d.created_at, d.updated_at) is distinct from (excluded.data::text, ${incoming})`;
  // One statement, since the foreign key is checked at its end: a child may come before its parent.
  const [[all, written] = []] = await tx.query(sql`
    with written as (
      insert into ${documents} as d (${ALL_COLUMNS}) select ${ALL_COLUMNS} from ${staged}
      on conflict (collection, key) do ${mode === 'REPLACE' ? replace : sql`nothing`} returning 1
    )
    select (select count(*) from ${staged}), count(*) from written`);
  await refuseLoops(
    tx,
    sql`select distinct collection, parent_key from ${staged} where parent_key is not null`,
  );
  const created = Number(all) - Number(taken ?? 0);
  return { CREATED: created, UPDATED: Number(written) - created };
}

async function refuseOrphans(tx: Session): Promise<void> {
  const [[collection, parentKey, at] = []] = await tx.query(sql`
    select collection, parent_key, origin from ${staged} as child where parent_key is not null
      and not exists (select from ${staged} where collection = child.collection and key = child.parent_key)
      and not exists (select from ${documents} where collection = child.collection and key = child.parent_key)
    limit 1`);
  if (collection && parentKey && at) throw missingParent({ collection, parentKey, at });
}
