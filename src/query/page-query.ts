import { type SQL, sql } from 'drizzle-orm';
import { type Bound, isAfter, type Stretch, stretchesAfter } from './keyset.js';
import { orderBy, reversed, type SortKey } from './order.js';
import type { Page } from './page.js';
import { probeQuery } from './probe.js';
import { countQuery, fromRows, narrowed, type RowSet } from './row-set.js';
import { anyOf, commaList, identifier, integer, type Statement } from './sql.js';
import { Template } from './template.js';

/** The parts of a connection that the client selected. The others are not computed. */
export interface Wanted {
  readonly rows: boolean;
  readonly totalCount: boolean;
  readonly hasNextPage: boolean;
  readonly hasPreviousPage: boolean;
}

/** Whether each row ends with a mark, the count, and whether rows lie behind the page and past its end. */
export function hasTotals(page: Page, wanted: Wanted): boolean {
  return neededTotals(page, wanted).includes(true);
}

function neededTotals(
  { isBackward, start, end }: Page,
  wanted: Wanted,
): [count: boolean, behind: boolean, ahead: boolean] {
  const [behind, ahead] = isBackward
    ? [wanted.hasNextPage, wanted.hasPreviousPage]
    : [wanted.hasPreviousPage, wanted.hasNextPage];
  return [wanted.totalCount, behind && start !== undefined, ahead && end !== undefined];
}

/** A page with its count and flags: one statement, so that they all see one state of the data. */
export function connectionQuery(page: Page, columns: readonly SQL[], wanted: Wanted): SQL {
  if (!hasTotals(page, wanted)) return pageQuery(page, columns);
  const rows = narrowed(page.source, page.filter);
  const [count, behind, ahead] = neededTotals(page, wanted);
  const totals = sql`select ${commaList([
    count ? sql`(${countQuery(rows)})` : sql`null`,
    behind && page.start ? hasRowsFrom(rows, reversed(page.keys), page.start) : sql`null`,
    ahead && page.end ? hasRowsFrom(rows, page.keys, page.end) : sql`null`,
  ])}`;
  if (!wanted.rows) return totals;
  // An empty page gives one row with only the totals.
  return sql`select page.*, totals.* from (${totals} limit 1) as totals
    left join (select *, true from (${pageQuery(page, columns)}) as found) as page on true`;
}

/** The same, cached by its shape, for a page with rows and no owner. */
export function connectionStatement(page: Page, columns: readonly SQL[], wanted: Wanted): Statement {
  const mayPrepare = page.route.hasFixedPlan && !hasTotals(page, wanted);
  // A probe takes long to plan, and PostgreSQL would plan it anew for each value that looks rare.
  const hides = mayPrepare && page.route.probes;
  const template = new Template();
  const part = (fragment: SQL): SQL => template.part(fragment);
  const bound = (values: Bound | undefined): Bound | undefined =>
    values?.map((value) => value && template.part(value, hides));
  const { source, filter, keys, start, end, size, route } = page;
  part(sql`${source.model.table}`);
  const fixed: Page = {
    ...page,
    source: { ...source, condition: source.condition && part(source.condition) },
    filter: filter && template.part(filter, hides),
    keys: keys.map((key) => ({ ...key, sql: part(key.sql) })),
    start: bound(start),
    end: bound(end),
  };
  const fixedColumns = columns.map(part);
  const shape = [
    [source.condition, filter].map(Boolean),
    keys.map((key) => [key.nullable, key.descending, key.nullsFirst]),
    [start, end].map((values) => values?.map(Boolean)),
    [size, route.probes, route.walksOnly, neededTotals(page, wanted)],
  ];
  return template.statement(shape, mayPrepare, () => connectionQuery(fixed, fixedColumns, wanted));
}

/** Selects `columns`, then the sort values. It reads one row past the page, to learn whether there is one. */
function pageQuery(
  { source, filter, keys, start, end, size, route }: Page,
  expressions: readonly SQL[],
): SQL {
  const limit = integer(size + 1);
  const columns = expressions.map((column, index) => sql`${column} as ${identifier(`c${index}`)}`);
  const named = keys.map((key, index) => ({ ...key, sql: identifier(`s${index}`) }));
  const selection = commaList([
    ...columns,
    ...keys.map((key, index) => sql`${key.sql} as ${identifier(`s${index}`)}`),
  ]);
  const bounded = narrowed(source, end && isAfter(reversed(keys), end));

  const read = (stretch: Stretch, gate?: SQL): SQL => {
    const range = narrowed(bounded, stretch.condition);
    if (route.probes && filter)
      return probeQuery({
        range,
        filter,
        keys: stretch.keys,
        columns,
        limit: size + 1,
        walksOnly: route.walksOnly,
        gate,
      });
    return sql`select ${selection} ${fromRows(range, filter, gate)} ${orderBy(stretch.keys)} limit ${limit}`;
  };

  const [head, tail] = stretchesAfter(keys, start);
  if (!head) throw new Error('An order has at least one stretch.');
  if (!tail) return read(head);
  // The gate keeps the second stretch from being read when the first fills the page.
  return sql`with head as materialized (${read(head)})
    select * from head union all (${read(tail, sql`(select count(*) from head) < ${limit}`)})
    ${orderBy(named)} limit ${limit}`;
}

/** Whether a row lies at the bound or past it. Most often the cursor's own row is there to settle it. */
function hasRowsFrom(rows: RowSet, keys: readonly SortKey[], bound: Bound): SQL {
  const isOwnRow = keys.map((key, index) =>
    bound[index] ? sql`${key.sql} = ${bound[index]}` : sql`${key.sql} is null`,
  );
  const searches = stretchesAfter(keys, bound, true).map(({ condition }) => fromRows(rows, condition));
  return anyOf([fromRows(rows, ...isOwnRow), ...searches].map((from) => sql`exists (select ${from})`));
}
