import { type SQL, sql } from 'drizzle-orm';
import type { Cells, Session } from '../db/database.js';
import type { Column, Model } from '../query/model.js';
import type { Projection } from '../query/projection.js';
import { forEachOwner, fromRows, type Owner, ownedRows, type RowSet } from '../query/row-set.js';
import { commaList } from '../query/sql.js';

/** The selected values of one row, as PostgreSQL printed them. */
export class Row {
  constructor(
    readonly projection: Projection,
    readonly cells: Cells,
  ) {}

  cell(key: unknown): string | null {
    return this.cells[this.projection.positionOf(key)] ?? null;
  }

  /** For a value that is never NULL. */
  text(key: unknown): string {
    const cell = this.cell(key);
    if (cell === null) throw new Error(`A required value of ${this.projection.model.name} is NULL.`);
    return cell;
  }

  /** These columns as the owner of other rows. */
  owner(columns: readonly Column[]): Owner {
    return columns.map((column) => this.cell(column));
  }
}

/** The result of `query` for each owner, from one statement. */
export async function queryForEach(
  session: Session,
  rows: RowSet,
  query: SQL,
  owners: readonly Owner[],
): Promise<Cells[][]> {
  if (owners.length === 0) return [];
  if (!rows.isOwned) {
    const shared = await session.query(query);
    return owners.map(() => shared);
  }
  const distinct = new Map(owners.map((owner) => [JSON.stringify(owner), owner]));
  const results = Array.from(distinct, (): Cells[] => []);
  for (const cells of await session.query(forEachOwner(query, [...distinct.values()]))) {
    results[Number(cells.at(-1)) - 1]?.push(cells.slice(0, -1));
  }
  const byOwner = new Map([...distinct.keys()].map((key, index) => [key, results[index]]));
  return owners.map((owner) => byOwner.get(JSON.stringify(owner)) ?? []);
}

export function rowsByKey(model: Model): RowSet {
  return ownedRows(model, model.primaryKey);
}

/** The row with each primary key, where there is one, whoever may read it. */
export function findRows(
  session: Session,
  projection: Projection,
  keys: readonly Owner[],
): Promise<(Row | undefined)[]> {
  return findOwned(session, rowsByKey(projection.model), projection, keys);
}

/** For a set that has at most one row for each owner. */
export async function findOwned(
  session: Session,
  rows: RowSet,
  projection: Projection,
  owners: readonly Owner[],
): Promise<(Row | undefined)[]> {
  const results = await queryForEach(session, rows, selectRows(rows, projection), owners);
  return results.map(([cells]) => cells && new Row(projection, cells));
}

export function selectRows(rows: RowSet, projection: Projection): SQL {
  return sql`select ${commaList(projection.expressions)} ${fromRows(rows)}`;
}
