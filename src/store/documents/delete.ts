import { sql } from 'drizzle-orm';
import type { Session } from '../../db/database.js';
import { FOREIGN_KEY_VIOLATION, isViolation } from '../../db/failures.js';
import { documents } from '../../db/tables.js';
import { RequestError } from '../../errors.js';
import type { Access } from '../../query/access/access.js';
import type { Projection } from '../../query/projection.js';
import { fromRows, type RowSet } from '../../query/row-set.js';
import { mayNot, requireWriter } from '../access/refusals.js';
import type { Row } from '../rows.js';
import type { Store } from '../store.js';
import { lockDocument, oneDocument, type Target } from './lock.js';
import { describeDocument, documentModel } from './model.js';
import { replanParentChecks } from './plans.js';
import { childrenOf } from './tree.js';
import { lockTrees } from './tree-guards.js';

/** A cascade cannot see a child that is added while it runs, so it starts again. */
const CASCADE_ATTEMPTS = 5;

/** Returns the document as it was. */
export function deleteDocument(
  store: Store,
  target: Target,
  cascade: boolean,
  projection: Projection,
): Promise<Row | undefined> {
  return deleting(store, target.collection, cascade, async (tx) => {
    const row = await lockDocument(tx, store.access, target, projection, sql`for update`);
    if (cascade) await replanParentChecks(tx);
    if (row) await deleteRows(tx, store.access, oneDocument(target), cascade);
    return row;
  });
}

/** Returns how many went, descendants included. */
export function deleteDocuments(
  store: Store,
  collection: string,
  rows: RowSet,
  cascade: boolean,
): Promise<number> {
  return deleting(store, collection, cascade, async (tx) => {
    await replanParentChecks(tx);
    return deleteRows(tx, store.access, rows, cascade);
  });
}

async function deleting<Result>(
  store: Store,
  collection: string,
  cascade: boolean,
  work: (tx: Session) => Promise<Result>,
): Promise<Result> {
  requireWriter(store.access, documentModel, collection);
  for (let attempt = 1; ; attempt++) {
    try {
      return await store.db.transaction(
        async (tx) => {
          if (cascade) await lockTrees(tx, [collection]);
          return work(tx);
        },
        { repeatable: true },
      );
    } catch (error) {
      if (!isViolation(error, FOREIGN_KEY_VIOLATION) || error.constraint !== 'documents_parent_fkey')
        throw error;
      if (!cascade || attempt === CASCADE_ATTEMPTS)
        throw hasChildren(error.detail ?? '', collection, cascade);
    }
  }
}

async function deleteRows(tx: Session, access: Access, rows: RowSet, cascade: boolean): Promise<number> {
  // Selected with the lock, so that it is about the version that is locked.
  const columns = sql`t.collection, t.key, ${access.changeCondition(rows) ?? sql`true`} is true as allowed`;
  // Locks are taken in key order, like those of every other write.
  const matched = sql`select ${columns} ${fromRows(access.readable(rows))} order by t.key for update`;
  // Locking a child waits for its writer and looks again, so one that has just been detached is spared.
  const doomed = cascade
    ? sql`with recursive below as (
        select * from (${matched}) as matched
        union
        select child.* from below, ${childrenOf(sql`below.collection`, sql`below.key`, columns, undefined, sql`for update`)}
        where below.allowed
      ) select * from below`
    : matched;
  // The collection is joined and not named: told its name, stale statistics may promise the planner one row.
  const [[count, isRefused] = []] = await tx.query(sql`
    with doomed as materialized (${doomed}),
      refused as materialized (select from doomed where not allowed limit 1),
      gone as (
        delete from ${documents} as d using doomed
        where (d.collection, d.key) = (doomed.collection, doomed.key) and not exists (select from refused) returning 1)
    select count(*), exists (select from refused) from gone`);
  if (isRefused === 't') throw mayNot(access, 'delete every document that this would take');
  return Number(count);
}

function hasChildren(detail: string, collection: string, cascade: boolean): RequestError {
  const start = `=(${collection}, `;
  const key = detail.slice(detail.indexOf(start) + start.length, detail.lastIndexOf(')'));
  const wayOut = cascade ? 'more are being added, so try again' : 'delete them first, or set cascade';
  return new RequestError(
    'CONFLICT',
    `The document ${describeDocument({ collection, key })} has children; ${wayOut}.`,
  );
}
