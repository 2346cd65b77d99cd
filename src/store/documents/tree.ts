import { type SQL, sql } from 'drizzle-orm';
import { documents } from '../../db/tables.js';
import { enforce } from '../../limits.js';
import type { Access } from '../../query/access/access.js';
import type { Projection } from '../../query/projection.js';
import { fromRows, narrowed, type Owner, ownedRows, ownerValue, type RowSet } from '../../query/row-set.js';
import { type Condition, integer, where } from '../../query/sql.js';
import { queryForEach, Row, selectRows } from '../rows.js';
import type { Store } from '../store.js';
import { documentColumn, documentModel, ownCollection } from './model.js';

// The owner of each of these is a document's collection and key. Each step of a walk is a fenced lateral
// query: as a join, the planner might hash the whole table once for every level.

const [ownerCollection, ownerKey] = [ownerValue(0, 'text'), ownerValue(1, 'text')];

export const childRows: RowSet = ownedRows(documentModel, [
  documentColumn('collection'),
  documentColumn('parentKey'),
]);

/** The `columns` of those children that meet `condition`, as `child`. */
export function childrenOf(
  collection: SQL,
  key: SQL,
  columns: SQL,
  condition: Condition,
  locking: SQL = sql``,
): SQL {
  const isChild = sql`t.collection = ${collection} and t.parent_key = ${key}`;
  return sql`lateral (select ${columns} from ${documents} as t${where(isChild, condition)} limit all ${locking}) as child`;
}

/**
 * The walk is the source of the rows, so that a filter is tried on each of them once, whatever the planner expects.
 * It does not go on below a document that the caller may not read.
 */
export function descendantRows(maxDepth: number, access: Access): RowSet {
  const children = childrenOf(
    ownerCollection,
    sql`below.key`,
    sql`t.key`,
    access.condition('read', ownCollection),
  );
  const source = sql`(
    with recursive below(key, depth) as (
      select ${ownerKey} collate "C", 0
      union all
      select child.key, depth + 1 from below, ${children}
      where depth < ${integer(maxDepth)}
    )
    select found.* from below, lateral (
      select * from ${documents} where collection = ${ownerCollection} and key = below.key limit all
    ) as found where depth > 0)`;
  return { ...ownCollection, source };
}

/**
 * `above` holds the owner at distance 1, then its ancestors, up to one past the limit or the first hidden one. The
 * owner is a document's parent, so that siblings share a walk, and a document that has just been deleted still has one.
 */
function lineOfOwner({ access, settings: { limits } }: Store): SQL {
  const readable = access.readable(ownCollection);
  const find = (key: SQL): SQL =>
    sql`select t.key, t.parent_key ${fromRows(readable, sql`t.key = ${key}`)} limit all`;
  return sql`with recursive above(key, parent_key, distance) as (
    select *, 1 from (${find(ownerKey)}) as parent
    union all
    select parent.*, distance + 1 from above, lateral (${find(sql`above.parent_key`)}) as parent
    where above.parent_key is not null and distance <= ${integer(limits.operationRows)}
  )`;
}

export async function readDepths(store: Store, parents: readonly Owner[]): Promise<number[]> {
  const query = sql`${lineOfOwner(store)} select max(distance) from above`;
  return (await queryForEach(store.db, ownCollection, query, parents)).map(([cells]) => {
    const depth = Number(cells?.[0] ?? 0);
    enforce(store.settings.limits, 'operationRows', depth, 'The number of ancestors');
    return depth;
  });
}

/** Nearest first. No page size bounds them, so they are counted before they are read. */
export async function readAncestors(
  store: Store,
  projection: Projection,
  parents: readonly Owner[],
): Promise<Row[][]> {
  const depths = await readDepths(store, parents);
  enforce(
    store.settings.limits,
    'operationRows',
    depths.reduce((sum, depth) => sum + depth, 0),
    'The number of ancestors',
  );
  const ancestor = selectRows(narrowed(ownCollection, sql`t.key = above.key`), projection);
  const query = sql`${lineOfOwner(store)}
    select ancestor.* from above, lateral (${ancestor} limit all) as ancestor order by distance`;
  const results = await queryForEach(store.db, ownCollection, query, parents);
  return results.map((rows) => rows.map((cells) => new Row(projection, cells)));
}
