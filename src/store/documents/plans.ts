import { sql } from 'drizzle-orm';
import type { Database, Session } from '../../db/database.js';
import { documents } from '../../db/tables.js';
import { explainRows } from '../summaries.js';
import { type DocumentName, documentsOf } from './model.js';

const WORTH_ANALYSING = 1000;
const TOLERATED_UNDERESTIMATE = 10;

/**
 * Call before a write that checks the parent key many times. A connection keeps its plan for that check, and
 * one that was made while the table was tiny reads all of the table for each row.
 */
export async function replanParentChecks(tx: Session): Promise<void> {
  await tx.query(sql`discard plans`);
}

/**
 * Analyses the table if the planner takes a collection that has just grown for a nearly empty one. Autovacuum
 * waits until a tenth of the whole table has changed, which a new collection beside large ones may never do.
 */
export async function noticeGrowth(db: Database, created: readonly DocumentName[]): Promise<void> {
  const counts = new Map<string, number>();
  for (const { collection } of created) counts.set(collection, (counts.get(collection) ?? 0) + 1);
  for (const [collection, count] of counts) {
    if (count < WORTH_ANALYSING) continue;
    const { estimate } = await explainRows(db, documentsOf(collection));
    if (estimate * TOLERATED_UNDERESTIMATE > count) continue;
    await db.query(sql`analyze (skip_locked) ${documents} (collection, key, parent_key)`);
    return;
  }
}
