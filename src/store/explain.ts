import { type SQL, sql } from 'drizzle-orm';
import type { Database, Session } from '../db/database.js';
import type { Statement } from '../query/sql.js';

export interface PlanNode {
  readonly 'Node Type': string;
  readonly 'Index Name'?: string;
  readonly 'Plan Rows': number;
  readonly 'Total Cost': number;
  readonly Plans?: readonly PlanNode[];
}

/** As `EXPLAIN (FORMAT JSON)` gives it. */
type Plan = [{ readonly Plan: PlanNode }];

export async function planOf(session: Session, query: SQL): Promise<Plan> {
  return JSON.parse(String((await session.query(sql`explain (format json) ${query}`))[0]?.[0]));
}

/** With `analyze`, the statement is run. */
export async function planOfStatement(
  db: Database,
  { text, values }: Statement,
  analyze: boolean,
): Promise<Plan> {
  const [cells] = await db.execute({
    text: `explain (format json${analyze ? ', analyze, buffers' : ''}) ${text}`,
    values,
  });
  return JSON.parse(String(cells?.[0]));
}

export function planNodes(node: PlanNode): PlanNode[] {
  return [node, ...(node.Plans ?? []).flatMap(planNodes)];
}

export function indexesIn(plan: PlanNode): string[] {
  return [...new Set(planNodes(plan).flatMap((node) => node['Index Name'] ?? []))];
}
