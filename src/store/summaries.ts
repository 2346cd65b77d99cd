import { type SQL, sql } from 'drizzle-orm';
import type { Cells, Session } from '../db/database.js';
import { countQuery, fromRows, type Owner, type RowSet } from '../query/row-set.js';
import { type Dimension, facetQuery, type Nesting, statsQuery, type Trail } from '../query/summary.js';
import { planOf } from './explain.js';
import { queryForEach } from './rows.js';
import type { Store } from './store.js';

/** What a summary is over: a connection's rows, or those of them in a bucket. */
export interface Group {
  readonly rows: RowSet;
  readonly owner: Owner;
  readonly outer: readonly Dimension[];
  readonly trail: Trail;
}

export interface Bucket extends Group {
  /** JSON text. */
  readonly value: string;
  readonly count: number;
}

export interface Stats {
  readonly count: number;
  readonly min: string | null;
  readonly max: string | null;
  readonly sum: string | null;
  readonly avg: string | null;
}

export async function readFacets(
  session: Session,
  groups: readonly Group[],
  dimension: Dimension,
  first: number,
): Promise<Bucket[][]> {
  const results = await summarise(session, groups, (nesting) => facetQuery(nesting, dimension, first));
  return groups.map(({ rows, owner, outer, trail }, index) =>
    (results[index] ?? []).map(([value, count]) => ({
      rows,
      owner,
      outer: [...outer, dimension],
      trail: [...trail, String(value)],
      value: String(value),
      count: Number(count),
    })),
  );
}

export async function readStats(
  session: Session,
  groups: readonly Group[],
  dimension: Dimension,
): Promise<Stats[]> {
  const results = await summarise(session, groups, (nesting) => statsQuery(nesting, dimension));
  return results.map(([[count = 0, min = null, max = null, sum = null, avg = null] = []]) => ({
    count: Number(count),
    min,
    max,
    sum,
    avg,
  }));
}

/** One statement for all the groups, which come from one field and so differ only in owner and trail. */
async function summarise(
  session: Session,
  groups: readonly Group[],
  toQuery: (nesting: Nesting) => SQL,
): Promise<Cells[][]> {
  const [any] = groups;
  if (!any) return [];
  const trails = new Map(groups.map(({ trail }) => [JSON.stringify(trail), trail]));
  const positions = new Map([...trails.keys()].map((key, index) => [key, String(index + 1)]));
  const query = toQuery({ rows: any.rows, outer: any.outer, trails: [...trails.values()] });
  const results = await queryForEach(
    session,
    any.rows,
    query,
    groups.map(({ owner }) => owner),
  );

  const byPosition = new Map([...new Set(results)].map((rows) => [rows, splitByFirstCell(rows)]));
  return groups.map(
    ({ trail }, index) =>
      byPosition.get(results[index] ?? [])?.get(positions.get(JSON.stringify(trail))) ?? [],
  );
}

function splitByFirstCell(rows: readonly Cells[]): Map<unknown, Cells[]> {
  const split = new Map<unknown, Cells[]>();
  for (const [first, ...rest] of rows) {
    const known = split.get(first);
    if (known) known.push(rest);
    else split.set(first, [rest]);
  }
  return split;
}

/** In the planner's units: about what reading 20,000 documents costs. */
const CHEAP_TO_COUNT = 2500;

/**
 * The planner's guess, unless the true count is cheap. Its guesses are at their worst for small sets.
 * They come from statistics of every row of every collection, so a caller who may not read them all gets the true count.
 */
export async function estimateCounts(
  { db, access, tables }: Store,
  rows: RowSet,
  owners: readonly Owner[],
): Promise<number[]> {
  const models = tables.map(({ model }) => model);
  // A table's filter may reach any other through its relations.
  const reached = models.includes(rows.model) ? models : [rows.model];
  if (!rows.isOwned && !reached.some((model) => access.restricts('read', { model }))) {
    const { estimate, cost } = await explainRows(db, rows);
    if (cost > CHEAP_TO_COUNT) return owners.map(() => estimate);
  }
  return (await queryForEach(db, rows, countQuery(rows), owners)).map(([cells]) => Number(cells?.[0]));
}

/** How many rows the planner expects, and what it expects reading them to cost. */
export async function explainRows(
  session: Session,
  rows: RowSet,
): Promise<{ estimate: number; cost: number }> {
  const [{ Plan: plan }] = await planOf(session, sql`select ${fromRows(rows)}`);
  return { estimate: plan['Plan Rows'], cost: plan['Total Cost'] };
}
