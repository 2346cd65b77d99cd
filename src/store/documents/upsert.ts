import type { Session } from '../../db/database.js';
import { badInput, quote, RequestError } from '../../errors.js';
import { mergePatch } from '../../json/merge-patch.js';
import type { Limits } from '../../limits.js';
import type { Access } from '../../query/access/access.js';
import type { Projection } from '../../query/projection.js';
import { applyListUpdate } from '../../query/update/list-update.js';
import { requireWriter } from '../access/refusals.js';
import { inBatches } from '../batches.js';
import { findRows, type Row } from '../rows.js';
import { lockRules, type Rules } from '../rules/rules.js';
import type { Store } from '../store.js';
import { type Draft, draftOf } from './draft.js';
import {
  contentOf,
  describeDocument,
  documentModel,
  documentsNamed,
  everyColumn,
  keyOf,
  nameOf,
} from './model.js';
import { requireChangeable, requireParentsReadable, requireWrittenAllowed } from './permission.js';
import { noticeGrowth } from './plans.js';
import { insertOrLock, updateChanged } from './save.js';
import { lockTrees, refuseLoops, refuseLoopsAmong } from './tree-guards.js';
import { writing } from './writing.js';

export type OnConflict = 'REPLACE' | 'MERGE' | 'SKIP';
export type Outcome = 'CREATED' | 'UPDATED' | 'UNCHANGED';

export interface UpsertResult {
  readonly outcome: Outcome;
  readonly document: Row;
}

export function createDocument(store: Store, draft: Draft, projection: Projection): Promise<Row> {
  const { access } = store;
  requireWriter(access, documentModel, draft.collection);
  return writing(store, async (tx) => {
    const rules = await lockRules(tx, [draft.collection]);
    rules.enforce([draft]);
    await requireParentsReadable(tx, access, [draft]);
    if ((await insertOrLock(tx, [draft])).size === 0) {
      await requireChangeable(tx, access, [draft]);
      throw alreadyExists(draft, 'use upsertDocuments to change it');
    }
    await requireWrittenAllowed(tx, access, [draft]);
    refuseLoopsAmong([draft]);
    return readBack(await findRows(tx, projection, [keyOf(draft)]), 0);
  });
}

export async function upsertDocuments(
  store: Store,
  drafts: readonly Draft[],
  onConflict: OnConflict,
  projection: Projection,
): Promise<UpsertResult[]> {
  refuseRepeatedKeys(drafts);
  for (const { collection } of drafts) requireWriter(store.access, documentModel, collection);
  const children = drafts.filter((draft) => draft.parentKey !== null);
  const results = await writing(store, async (tx) => {
    const rules = await lockRules(
      tx,
      drafts.map((draft) => draft.collection),
    );
    await lockTrees(
      tx,
      children.map((draft) => draft.collection),
    );
    const outcomes = await applyUpsert(tx, drafts, onConflict, rules, store.settings.limits, store.access);
    const having = (outcome: Outcome): Draft[] => drafts.filter((_, index) => outcomes[index] === outcome);
    // Only this batch can lie under a new document, so a loop is all new or passes through an updated one.
    refuseLoopsAmong(having('CREATED'));
    await refuseLoops(
      tx,
      having('UPDATED').filter((draft) => draft.parentKey !== null),
    );
    const rows = await findRows(tx, projection, drafts.map(keyOf));
    return outcomes.map((outcome, index) => ({ outcome, document: readBack(rows, index) }));
  });
  const created = drafts.filter((_, index) => results[index]?.outcome === 'CREATED');
  // The write is committed by now, and must not be reported as failed.
  await noticeGrowth(store.db, created).catch(() => {});
  return results;
}

/** Writes drafts with distinct keys, and tells what became of each. An import has no `access`. */
export async function applyUpsert(
  tx: Session,
  drafts: readonly Draft[],
  onConflict: OnConflict,
  rules: Rules,
  limits: Limits,
  access?: Access,
): Promise<Outcome[]> {
  if (access) await requireParentsReadable(tx, access, drafts);
  const created = await insertOrLock(tx, drafts);
  const conflicting = drafts.filter((draft) => !created.has(nameOf(draft)));
  if (access) await requireChangeable(tx, access, conflicting);
  const faults = rules.collector();
  faults.check(drafts.filter((draft) => onConflict === 'REPLACE' || created.has(nameOf(draft))));

  const updated = onConflict === 'REPLACE' ? await updateChanged(tx, conflicting) : new Set<string>();
  if (onConflict === 'MERGE') {
    for await (const merged of mergeIntoStored(tx, conflicting, limits)) {
      faults.check(merged);
      for (const name of await updateChanged(tx, merged)) updated.add(name);
    }
  }
  faults.throwIfAny();
  if (access) await requireWrittenAllowed(tx, access, drafts);
  return drafts.map(nameOf).map((name) => {
    if (created.has(name)) return 'CREATED';
    return updated.has(name) ? 'UPDATED' : 'UNCHANGED';
  });
}

async function* mergeIntoStored(
  tx: Session,
  drafts: readonly Draft[],
  limits: Limits,
): AsyncGenerator<Draft[]> {
  if (drafts.length === 0) return;
  const patches = new Map(drafts.map((draft) => [nameOf(draft), draft]));
  for await (const rows of inBatches(tx, documentsNamed(drafts), everyColumn())) {
    yield rows.map(contentOf).flatMap((stored) => {
      const patch = patches.get(nameOf(stored));
      if (!patch) return [];
      const data = mergePatch(stored.data, patch.data);
      const parentKey = patch.parentKey ?? stored.parentKey;
      return draftOf(
        { ...stored, data, tags: applyListUpdate(stored.tags, { add: patch.tags, remove: [] }), parentKey },
        patch,
        limits,
      );
    });
  }
}

function refuseRepeatedKeys(drafts: readonly Draft[]): void {
  const seen = new Map<string, Draft>();
  for (const draft of drafts) {
    const earlier = seen.get(nameOf(draft));
    if (earlier)
      throw badInput(
        `key ${quote(draft.key)}`,
        `${draft.at}.key`,
        `${earlier.at} has it too, and a batch may name a document once`,
      );
    seen.set(nameOf(draft), draft);
  }
}

export function alreadyExists(draft: Pick<Draft, 'collection' | 'key' | 'at'>, wayOut: string): RequestError {
  return new RequestError(
    'CONFLICT',
    `The key at ${draft.at} is taken: there is a document ${describeDocument(draft)}; ${wayOut}.`,
    {
      inputPath: `${draft.at}.key`,
    },
  );
}

export function readBack(rows: readonly (Row | undefined)[], index: number): Row {
  const row = rows[index];
  if (!row) throw new Error('A document that this transaction holds is gone.');
  return row;
}
