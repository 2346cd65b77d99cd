import { type SQL, sql } from 'drizzle-orm';
import type { Json } from '../json/value.js';
import type { KnownIndexes } from './indexes/known.js';
import { type Column, columnSql, type Model, ROW, tableSql } from './model.js';
import type { Scope } from './scope.js';
import { allOf, bind, type Condition, commaList, identifier, where } from './sql.js';

/** The rows that a connection or a look-up is about. */
export interface RowSet {
  readonly model: Model;
  /** Set where they are documents of one collection, so that the rules of the others are left out. */
  readonly collection?: string;
  /** Stands in for the table: a subquery with its columns. */
  readonly source?: SQL;
  readonly condition: Condition;
  /** Columns that have one value in all of the rows. */
  readonly pinned: readonly Column[];
  /** Its condition uses `ownerValue`, so each owner has rows of its own. */
  readonly isOwned: boolean;
  /** Left out: unknown, and the planner is left to find them. */
  readonly indexes?: KnownIndexes;
}

/** The values, as PostgreSQL's text, that tie rows to the row that a client reached them from. No row equals a null. */
export type Owner = readonly (string | null)[];

const OWNER = 'owner';

export function ownerValue(index: number, sqlType: string): SQL {
  return sql`${identifier(OWNER, `k${index}`)}::${sql.raw(sqlType)}`;
}

export function allRows(model: Model): RowSet {
  return { model, condition: undefined, pinned: [], isOwned: false };
}

/** The rows whose columns hold these values, given as PostgreSQL's text. */
export function rowsWith(model: Model, columns: readonly Column[], values: Owner): RowSet {
  const tests = columns.map(
    (column, index) =>
      sql`${columnSql(column)} = ${bind(values[index] ?? null, column.kind.comparedAs ?? column.kind.sqlType)}`,
  );
  return { model, condition: allOf(tests), pinned: columns, isOwned: false };
}

/** The rows whose columns hold the owner's values. */
export function ownedRows(model: Model, columns: readonly Column[]): RowSet {
  const tests = columns.map(
    (column, index) =>
      sql`${columnSql(column)} = ${ownerValue(index, column.kind.comparedAs ?? column.kind.sqlType)}`,
  );
  return { model, condition: allOf(tests), pinned: columns, isOwned: true };
}

export function narrowed(rows: RowSet, condition: Condition): RowSet {
  return { ...rows, condition: allOf([rows.condition, condition]) };
}

export function compileFilter(rows: RowSet, filter: Json | undefined, scope: Scope): Condition {
  if (filter === undefined || filter === null) return undefined;
  scope.compilation.indexes = rows.indexes;
  return rows.model.filter.toSql(ROW, filter, scope);
}

export function filtered(rows: RowSet, filter: Json | undefined, scope: Scope): RowSet {
  return narrowed(rows, compileFilter(rows, filter, scope));
}

export function countQuery(rows: RowSet): SQL {
  return sql`select count(*) ${fromRows(rows)}`;
}

/** `from ... where ...` */
export function fromRows(rows: RowSet, ...conditions: Condition[]): SQL {
  const source = rows.source ? sql`${rows.source} as ${identifier(ROW)}` : tableSql(rows.model);
  return sql`from ${source}${where(rows.condition, ...conditions)}`;
}

/**
 * Runs `query` for each owner in one statement, and adds the owner's position, from 1, as the last column.
 * A lateral join is always a nested loop, so each owner's rows keep their order.
 */
export function forEachOwner(query: SQL, owners: readonly Owner[]): SQL {
  const indexes = (owners[0] ?? []).map((_, index) => index);
  const lists = indexes.map((index) =>
    bind(
      owners.map((owner) => owner[index]),
      'text[]',
    ),
  );
  const names = indexes.map((index) => identifier(`k${index}`));
  return sql`select found.*, ${identifier(OWNER, 'position')}
    from unnest(${commaList(lists)}) with ordinality as ${identifier(OWNER)}(${commaList(names)}, "position")
    cross join lateral (select * from (${query}) as fenced limit all) as found`;
}
