import { type SQL, sql } from 'drizzle-orm';
import { badInput } from '../errors.js';
import { enforce } from '../limits.js';
import { type Cursors, cursorsFor, type Position } from './cursor.js';
import { isAfter, type Stretch, stretchesAfter } from './keyset.js';
import { compileOrder, type OrderInput, orderBy, reversed, type SortKey } from './order.js';
import { fromRows, type RowSet } from './row-set.js';
import type { Compilation, Scope } from './scope.js';
import { anyOf, bind, commaList, identifier, integer } from './sql.js';

export const DEFAULT_PAGE_SIZE = 20;

export interface PageInput {
  readonly orderBy?: readonly OrderInput[] | null;
  readonly first?: number | null;
  readonly after?: string | null;
  readonly last?: number | null;
  readonly before?: string | null;
}

/** A page in the direction in which it is read: a backward page is a forward page of the reversed order. */
export interface Page {
  readonly rows: RowSet;
  readonly keys: readonly SortKey[];
  readonly isBackward: boolean;
  readonly size: number;
  readonly start?: Position;
  readonly end?: Position;
  readonly cursors: Cursors;
}

export function compilePage(rows: RowSet, input: PageInput, compilation: Compilation): Page {
  const { first = null, last = null } = input;
  if (first !== null && last !== null)
    throw badInput(`value ${last}`, 'last', 'expected first or last, not both');
  const size = readPageSize(
    first ?? last ?? Math.min(DEFAULT_PAGE_SIZE, compilation.settings.limits.pageSize),
    compilation.argument(last === null ? 'first' : 'last'),
  );
  const keys = compileOrder(rows, input.orderBy ?? [], compilation.argument('orderBy'));
  const cursors = cursorsFor(rows.model, keys);
  const [after, before] = (['after', 'before'] as const).map((name) => {
    const cursor = input[name] ?? null;
    return cursor === null ? undefined : cursors.decode(cursor, compilation.argument(name));
  });

  const isBackward = last !== null || (first === null && before !== undefined && after === undefined);
  return isBackward
    ? { rows, keys: reversed(keys), isBackward, size, start: before, end: after, cursors }
    : { rows, keys, isBackward, size, start: after, end: before, cursors };
}

export function readPageSize(size: number, scope: Scope): number {
  if (size < 0) throw scope.invalid('value', size, 'expected 0 or more');
  enforce(scope.limits, 'pageSize', size, 'The number of rows', scope.at);
  return size;
}

/** Selects `columns`, then the sort values. It reads one row past the page, to learn whether there is one. */
export function pageQuery(page: Page, columns: readonly SQL[]): SQL {
  const limit = integer(page.size + 1);
  const sortNames = page.keys.map((_, index) => identifier(`s${index}`));
  const selection = commaList([
    ...columns.map((column, index) => sql`${column} as ${identifier(`c${index}`)}`),
    ...page.keys.map((key, index) => sql`${key.sql} as ${sortNames[index]}`),
  ]);
  const beforeEnd = page.end && isAfter(reversed(page.keys), page.end);
  const read = ({ condition, keys }: Stretch, gate?: SQL): SQL =>
    sql`select ${selection} ${fromRows(page.rows, condition, beforeEnd, gate)} ${orderBy(keys)} limit ${limit}`;

  const [head, tail] = stretchesAfter(page.keys, page.start);
  if (!head) throw new Error('An order has at least one stretch.');
  if (!tail) return read(head);
  const byName = page.keys.map((key, index) => ({ ...key, sql: sql`${sortNames[index]}` }));
  // The gate keeps the second stretch from being read when the first fills the page.
  return sql`with head as materialized (${read(head)})
    select * from head union all (${read(tail, sql`(select count(*) from head) < ${limit}`)})
    ${orderBy(byName)} limit ${limit}`;
}

export function hasRowsBeforeStart({ rows, keys, start }: Page): SQL | undefined {
  return start && hasRowsFrom(rows, reversed(keys), start);
}

export function hasRowsPastEnd({ rows, keys, end }: Page): SQL | undefined {
  return end && hasRowsFrom(rows, keys, end);
}

/** Whether a row lies at the position or past it. Most often the cursor's own row is there to settle it. */
function hasRowsFrom(rows: RowSet, keys: readonly SortKey[], position: Position): SQL {
  const isOwnRow = keys.map((key, index) => {
    const value = position[index] ?? null;
    return value === null ? sql`${key.sql} is null` : sql`${key.sql} = ${bind(value, key.sqlType)}`;
  });
  const searches = stretchesAfter(keys, position, true).map(({ condition }) => fromRows(rows, condition));
  return anyOf([fromRows(rows, ...isOwnRow), ...searches].map((from) => sql`exists (select ${from})`));
}

export function countQuery(rows: RowSet): SQL {
  return sql`select count(*) ${fromRows(rows)}`;
}
