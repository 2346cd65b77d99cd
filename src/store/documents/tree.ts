import { type SQL, sql } from 'drizzle-orm';
import type { Session } from '../../db/database.js';
import { documents } from '../../db/tables.js';
import { enforce, type Limits } from '../../limits.js';
import type { Projection } from '../../query/projection.js';
import { narrowed, type Owner, ownedRows, ownerValue, type RowSet } from '../../query/row-set.js';
import { integer } from '../../query/sql.js';
import { queryForEach, Row, selectRows } from '../rows.js';
import { documentColumn, documentModel } from './model.js';

// The owner of each of these is a document's collection and key. Each step of a walk is a fenced lateral
// query: as a join, the planner might hash the whole table once for every level.

const ownCollection = ownedRows(documentModel, [documentColumn('collection')]);
const [ownerCollection, ownerKey] = [ownerValue(0, 'text'), ownerValue(1, 'text')];

export const childRows: RowSet = ownedRows(documentModel, [
  documentColumn('collection'),
  documentColumn('parentKey'),
]);

export function childrenOf(collection: SQL, key: SQL, locking: SQL = sql``): SQL {
  return sql`lateral (select key from ${documents} where collection = ${collection} and parent_key = ${key} limit all ${locking}) as child`;
}

/** The walk is the source of the rows, so that a filter is tried on each of them once, whatever the planner expects. */
export function descendantRows(maxDepth: number): RowSet {
  const source = sql`(
    with recursive below(key, depth) as (
      select ${ownerKey} collate "C", 0
      union all
      select child.key, depth + 1 from below, ${childrenOf(ownerCollection, sql`below.key`)}
      where depth < ${integer(maxDepth)}
    )
    select found.* from below, lateral (
      select * from ${documents} where collection = ${ownerCollection} and key = below.key limit all
    ) as found where depth > 0)`;
  return { ...ownCollection, source };
}

/**
 * `above` holds the owner at distance 1, then its ancestors, up to one past the limit. The owner is a document's
 * parent, so that siblings share a walk, and a document that has just been deleted still has one.
 */
function lineOfOwner(limits: Limits): SQL {
  return sql`with recursive above(key, distance) as (
    select ${ownerKey} collate "C", 1 where ${ownerKey} is not null
    union all
    select parent_key, distance + 1 from above, lateral (
      select parent_key from ${documents} where collection = ${ownerCollection} and key = above.key limit all
    ) as parent
    where parent_key is not null and distance <= ${integer(limits.operationRows)}
  )`;
}

export async function readDepths(
  session: Session,
  parents: readonly Owner[],
  limits: Limits,
): Promise<number[]> {
  const query = sql`${lineOfOwner(limits)} select max(distance) from above`;
  return (await queryForEach(session, ownCollection, query, parents)).map(([cells]) => {
    const depth = Number(cells?.[0] ?? 0);
    enforce(limits, 'operationRows', depth, 'The number of ancestors');
    return depth;
  });
}

/** Nearest first. No page size bounds them, so they are counted before they are read. */
export async function readAncestors(
  session: Session,
  projection: Projection,
  parents: readonly Owner[],
  limits: Limits,
): Promise<Row[][]> {
  const depths = await readDepths(session, parents, limits);
  enforce(
    limits,
    'operationRows',
    depths.reduce((sum, depth) => sum + depth, 0),
    'The number of ancestors',
  );
  const ancestor = selectRows(narrowed(ownCollection, sql`t.key = above.key`), projection);
  const query = sql`${lineOfOwner(limits)}
    select ancestor.* from above, lateral (${ancestor} limit all) as ancestor order by distance`;
  const results = await queryForEach(session, ownCollection, query, parents);
  return results.map((rows) => rows.map((cells) => new Row(projection, cells)));
}
