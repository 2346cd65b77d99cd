import { type SQL, sql } from 'drizzle-orm';
import type { Cells, Session } from '../db/database.js';
import { countQuery, hasRowsBeforeStart, hasRowsPastEnd, type Page, pageQuery } from '../query/page.js';
import type { Projection } from '../query/projection.js';
import type { Owner } from '../query/row-set.js';
import { commaList } from '../query/sql.js';
import { queryForEach, Row } from './rows.js';

/** The parts of a connection that the client selected. The others are not computed. */
export interface Wanted {
  readonly rows: boolean;
  readonly totalCount: boolean;
  readonly hasNextPage: boolean;
  readonly hasPreviousPage: boolean;
}

export interface PageResult {
  readonly rows: readonly Row[];
  readonly totalCount: number;
  readonly hasNextPage: boolean;
  readonly hasPreviousPage: boolean;
  cursorOf(row: Row): string;
}

const EMPTY: Omit<PageResult, 'cursorOf'> = {
  rows: [],
  totalCount: 0,
  hasNextPage: false,
  hasPreviousPage: false,
};

/** A page for each owner, with its count and flags: one statement, so they all see one state of the data. */
export async function readPages(
  session: Session,
  page: Page,
  projection: Projection,
  wanted: Wanted,
  owners: readonly Owner[],
): Promise<PageResult[]> {
  const width = projection.expressions.length + page.keys.length;
  const cursorOf = (row: Row): string =>
    page.cursors.encode(row.cells.slice(projection.expressions.length, width));
  const totals = totalsOf(page, wanted);
  const rowsQuery = wanted.rows ? pageQuery(page, projection.expressions) : undefined;
  const query = totals ? withTotals(rowsQuery, totals) : rowsQuery;
  if (!query) return owners.map(() => ({ ...EMPTY, cursorOf }));

  const toResult = (found: Cells[]): PageResult => {
    const [count, behind, ahead] = (totals && found[0]?.slice(-totals.length)) ?? [];
    const present = totals ? found.filter((cells) => rowsQuery && cells[width] !== null) : found;
    const rows = present.slice(0, page.size).map((cells) => new Row(projection, cells));
    const hasMore = present.length > page.size || ahead === 't';
    return {
      rows: page.isBackward ? rows.reverse() : rows,
      totalCount: Number(count),
      hasNextPage: page.isBackward ? behind === 't' : hasMore,
      hasPreviousPage: page.isBackward ? hasMore : behind === 't',
      cursorOf,
    };
  };
  return (await queryForEach(session, page.rows, query, owners)).map(toResult);
}

/** The count, and whether rows lie behind the page and past its end. Undefined if none of them is needed. */
function totalsOf(page: Page, wanted: Wanted): SQL[] | undefined {
  const [behind, ahead] = page.isBackward
    ? [wanted.hasNextPage, wanted.hasPreviousPage]
    : [wanted.hasPreviousPage, wanted.hasNextPage];
  const totals = [
    wanted.totalCount ? sql`(${countQuery(page.rows)})` : undefined,
    behind ? hasRowsBeforeStart(page) : undefined,
    ahead ? hasRowsPastEnd(page) : undefined,
  ];
  return totals.some(Boolean) ? totals.map((total) => total ?? sql`null`) : undefined;
}

/** Each row gets a mark and the totals. An empty page gives one row with only the totals. */
function withTotals(rowsQuery: SQL | undefined, totals: readonly SQL[]): SQL {
  const select = sql`select ${commaList(totals)}`;
  if (!rowsQuery) return select;
  return sql`select page.*, totals.* from (${select} limit 1) as totals
    left join (select *, true from (${rowsQuery}) as found) as page on true`;
}
