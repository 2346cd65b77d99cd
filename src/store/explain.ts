import { type SQL, sql } from 'drizzle-orm';
import type { Session } from '../db/database.js';

export interface PlanNode {
  readonly 'Node Type': string;
  readonly 'Index Name'?: string;
  readonly 'Plan Rows': number;
  readonly 'Total Cost': number;
  readonly Plans?: readonly PlanNode[];
}

/** As `EXPLAIN (FORMAT JSON)` gives it. With `analyze`, the query is run. */
export async function planOf(
  session: Session,
  query: SQL,
  analyze: boolean,
): Promise<[{ readonly Plan: PlanNode }]> {
  const [cells] = await session.query(
    sql`explain (format json${sql.raw(analyze ? ', analyze, buffers' : '')}) ${query}`,
  );
  return JSON.parse(String(cells?.[0]));
}

export function planNodes(node: PlanNode): PlanNode[] {
  return [node, ...(node.Plans ?? []).flatMap(planNodes)];
}

export function indexesIn(plan: PlanNode): string[] {
  return [...new Set(planNodes(plan).flatMap((node) => node['Index Name'] ?? []))];
}
