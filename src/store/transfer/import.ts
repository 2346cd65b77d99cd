import { sql } from 'drizzle-orm';
import type { Transaction } from '../../db/database.js';
import { documents } from '../../db/tables.js';
import { columnNamed } from '../../query/model.js';
import { Projection } from '../../query/projection.js';
import { allRows } from '../../query/row-set.js';
import { inBatches } from '../batches.js';
import { type Draft, draftOf } from '../documents/draft.js';
import { contentOf, documentModel, everyColumn, keyOf } from '../documents/model.js';
import { alreadyExists, applyUpsert, type OnConflict, type Outcome } from '../documents/upsert.js';
import { findRows } from '../rows.js';
import { lockRules, type Rules } from '../rules/rules.js';
import type { Store } from '../store.js';
import { copyDrafts, RepeatedKey } from './copy.js';
import { stage, stagedModel } from './staging.js';

export type ImportMode = OnConflict | 'FAIL';
export type Tally = Record<Outcome, number>;

/** Fewer new rows than this are left to autovacuum. */
const WORTH_ANALYSING = 1000;

/** Writes all of the drafts, or none. */
export async function importDrafts(
  store: Store,
  collection: string,
  batches: AsyncIterable<readonly Draft[]>,
  mode: ImportMode,
): Promise<Tally> {
  try {
    return await store.db.transaction(
      async (tx) => {
        const rules = await lockRules(tx, [collection]);
        return mode === 'FAIL'
          ? copyStraightIn(tx, batches, rules)
          : upsertThroughStaging(store, tx, batches, mode, rules);
      },
      { untimed: true },
    );
  } catch (error) {
    if (mode !== 'FAIL' || !(error instanceof RepeatedKey)) throw error;
    const [stored] = await findRows(store.db, new Projection(documentModel), [keyOf(error.draft)]);
    throw stored ? alreadyExists(error.draft, 'pass --on-conflict replace, merge or skip') : error;
  }
}

async function copyStraightIn(
  tx: Transaction,
  batches: AsyncIterable<readonly Draft[]>,
  rules: Rules,
): Promise<Tally> {
  async function* checked(): AsyncGenerator<readonly Draft[]> {
    for await (const batch of batches) {
      rules.enforce(batch);
      yield batch;
    }
  }
  const created = await copyDrafts(tx, checked(), { table: sql`${documents} (collection, key, data, tags)` });
  return { CREATED: created, UPDATED: 0, UNCHANGED: 0 };
}

async function upsertThroughStaging(
  { settings: { limits } }: Store,
  tx: Transaction,
  batches: AsyncIterable<readonly Draft[]>,
  mode: OnConflict,
  rules: Rules,
): Promise<Tally> {
  await stage(tx, batches);
  const tally: Tally = { CREATED: 0, UPDATED: 0, UNCHANGED: 0 };
  const origin = columnNamed(stagedModel, 'origin');
  for await (const rows of inBatches(tx, allRows(stagedModel), everyColumn(stagedModel))) {
    const drafts = rows.map((row) => draftOf(contentOf(row), { at: row.text(origin) }, limits));
    for (const outcome of await applyUpsert(tx, drafts, mode, rules, limits)) tally[outcome]++;
  }
  return tally;
}

/** Follows an import, so that the next query is planned well. VACUUM also empties the GIN indexes' backlog. */
export async function refreshStatistics(store: Store, tally: Tally): Promise<void> {
  if (tally.CREATED + tally.UPDATED < WORTH_ANALYSING) return;
  // The import is committed by now, and autovacuum makes up for a failure here.
  await store.db.maintain((session) => session.query(sql`vacuum (analyze) ${documents}`)).catch(() => {});
}
