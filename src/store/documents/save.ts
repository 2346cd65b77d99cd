import { type SQL, sql } from 'drizzle-orm';
import type pg from 'pg';
import type { Cells, Session } from '../../db/database.js';
import { FOREIGN_KEY_VIOLATION, isViolation } from '../../db/failures.js';
import { documents } from '../../db/tables.js';
import { quote, RequestError } from '../../errors.js';
import { arrayLiteral } from '../../query/array-operand.js';
import { bind } from '../../query/sql.js';
import type { Draft, Origin } from './draft.js';
import { type DocumentName, nameOf } from './model.js';
import { replanParentChecks } from './plans.js';

const MANY_CHILDREN = 20;
const PROGRAM_LIMIT_EXCEEDED = '54000';

/** Most often, one of the drafts has a value that is too long for an index. */
export class PastDatabaseLimit extends RequestError {
  constructor(
    readonly failure: pg.DatabaseError,
    readonly drafts: readonly Draft[],
  ) {
    super('LIMIT_EXCEEDED', `PostgreSQL refused the request: ${failure.message}.`);
  }
}

/** The drafts as a table named `incoming`. */
export function incoming(drafts: readonly Draft[]): SQL {
  const column = (read: (draft: Draft) => string | null, type = 'text[]'): SQL =>
    bind(drafts.map(read), type);
  return sql`unnest(${column((draft) => draft.collection)}, ${column((draft) => draft.key)},
    ${column((draft) => draft.dataText, 'jsonb[]')}, ${column((draft) => arrayLiteral(draft.tags))},
    ${column((draft) => draft.parentKey)}) as incoming(collection, key, data, tags, parent_key)`;
}

/**
 * Inserts the drafts that are new and returns their names, and locks the documents of the others.
 * Every batch goes in key order, so two that share keys cannot wait for each other.
 */
export function insertOrLock(tx: Session, drafts: readonly Draft[]): Promise<Set<string>> {
  return write(
    tx,
    drafts,
    sql`insert into ${documents} as d (collection, key, data, tags, parent_key)
      select collection, key, data, tags::text[], parent_key from ${incoming(drafts)}
      order by collection collate "C", key collate "C"
      on conflict (collection, key) do update set version = d.version where false
      returning collection, key`,
  );
}

/** Writes the drafts that differ from their documents, which must be locked, and returns their names. */
export function updateChanged(tx: Session, drafts: readonly Draft[]): Promise<Set<string>> {
  // Data is compared as text, since 1.0 equals 1 but has another digit.
  // The clock may stand still or step back, and a change must still move `updated_at` on.
  return write(
    tx,
    drafts,
    sql`update ${documents} as d
      set data = incoming.data, tags = incoming.tags::text[], parent_key = incoming.parent_key,
        version = d.version + 1, updated_at = greatest(clock_timestamp(), d.updated_at + interval '1 microsecond')
      from ${incoming(drafts)}
      cross join lateral (
        select ctid from ${documents} where collection = incoming.collection and key = incoming.key limit all
      ) as found
      where d.ctid = found.ctid and (d.data::text, d.tags, d.parent_key)
        is distinct from (incoming.data::text, incoming.tags::text[], incoming.parent_key)
      returning d.collection, d.key`,
  );
}

async function write(tx: Session, drafts: readonly Draft[], statement: SQL): Promise<Set<string>> {
  if (drafts.length === 0) return new Set();
  if (drafts.filter((draft) => draft.parentKey !== null).length >= MANY_CHILDREN)
    await replanParentChecks(tx);
  const toName = ([collection, key]: Cells): string =>
    nameOf({ collection: String(collection), key: String(key) });
  try {
    return new Set((await tx.query(statement)).map(toName));
  } catch (error) {
    if (isViolation(error, PROGRAM_LIMIT_EXCEEDED)) throw new PastDatabaseLimit(error, drafts);
    if (!isViolation(error, FOREIGN_KEY_VIOLATION)) throw error;
    const orphan = drafts.find(
      ({ collection, parentKey }) => parentKey !== null && mentions(error, { collection, key: parentKey }),
    );
    throw orphan ? missingParent(orphan) : error;
  }
}

/** Whether a violated constraint is about this document. The words of the detail vary with the language. */
export function mentions(violation: pg.DatabaseError, { collection, key }: DocumentName): boolean {
  return violation.detail?.includes(`=(${collection}, ${key})`) ?? false;
}

export function missingParent({
  collection,
  parentKey,
  at,
}: Origin & Pick<Draft, 'collection' | 'parentKey'>): RequestError {
  return new RequestError(
    'NOT_FOUND',
    `The parent ${quote(parentKey ?? '')} at ${at}.parentKey is not in the collection ${quote(collection)}.`,
    { inputPath: `${at}.parentKey` },
  );
}
