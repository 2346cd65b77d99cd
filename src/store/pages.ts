import { LRUCache } from 'lru-cache';
import type { Cells, Database } from '../db/database.js';
import type { Page } from '../query/page.js';
import { connectionQuery, connectionStatement, hasTotals, type Wanted } from '../query/page-query.js';
import type { Projection } from '../query/projection.js';
import type { Owner, RowSet } from '../query/row-set.js';
import type { Statement } from '../query/sql.js';
import { reportIfSlow } from './indexes/slow-log.js';
import { queryForEach, Row } from './rows.js';
import type { Store } from './store.js';

/** A page, and what the client wants of it. */
export interface Reading {
  readonly page: Page;
  /** All that match, whatever the page. */
  readonly rows: RowSet;
  readonly projection: Projection;
  readonly wanted: Wanted;
  /** Kept for a reading that is used again. */
  statement?: Statement;
}

export interface PageResult {
  readonly rows: readonly Row[];
  readonly totalCount: number;
  readonly hasNextPage: boolean;
  readonly hasPreviousPage: boolean;
  cursorOf(row: Row): string;
}

const TOTALS = 3;

/** A page for each owner, from one statement. */
export async function readPages(
  store: Store,
  reading: Reading,
  owners: readonly Owner[],
): Promise<PageResult[]> {
  const started = performance.now();
  try {
    return (await fetchPages(store, reading, owners)).map((found) => toResult(reading, found));
  } finally {
    reportIfSlow(store, reading.page, performance.now() - started);
  }
}

async function fetchPages({ db }: Store, reading: Reading, owners: readonly Owner[]): Promise<Cells[][]> {
  const { page, projection, wanted } = reading;
  if (!wanted.rows && !wanted.totalCount) return owners.map(() => []);
  if (wanted.rows && !page.source.isOwned) return [await fetchPage(db, reading)];
  return queryForEach(db, page.source, connectionQuery(page, projection.expressions, wanted), owners);
}

/** For each probe that last filled its page by walking, by its name and values: the statement that only walks. */
const walks = new LRUCache<string, { statement?: Statement }>({
  maxSize: 200_000,
  sizeCalculation: (_walk, key) => key.length,
});

/** A walk that fills the page has found the right rows. If the data has changed so that it cannot, probe again. */
async function fetchPage(db: Database, reading: Reading): Promise<Cells[]> {
  const { page, projection, wanted } = reading;
  // One that is not prepared yet is asked for again, which counts towards preparing it.
  if (!reading.statement?.name) reading.statement = connectionStatement(page, projection.expressions, wanted);
  const { statement } = reading;
  // Where nulls are a second stretch, a walk that fell short in the first would go on there unnoticed.
  if (!statement.name || !page.route.probes || page.keys[0]?.nullable) return db.execute(statement);

  const key = JSON.stringify([statement.name, statement.values]);
  const walk = walks.get(key);
  if (walk) {
    const walking = { ...page, route: { ...page.route, walksOnly: true } };
    if (!walk.statement?.name) walk.statement = connectionStatement(walking, projection.expressions, wanted);
    const found = await db.execute(walk.statement);
    if (found.length > page.size) return found;
    walks.delete(key);
  }
  const found = await db.execute(statement);
  if (found[page.size]?.at(-1) === 't') walks.set(key, {});
  return found;
}

function toResult({ page, projection, wanted }: Reading, found: Cells[]): PageResult {
  const width = projection.expressions.length + page.keys.length;
  const withTotals = hasTotals(page, wanted);
  const [count, behind, ahead] = (withTotals && found[0]?.slice(-TOTALS)) || [];
  const present = withTotals ? found.filter((cells) => wanted.rows && cells[width] !== null) : found;
  const rows = present.slice(0, page.size).map((cells) => new Row(projection, cells));
  const hasMore = present.length > page.size || ahead === 't';
  return {
    rows: page.isBackward ? rows.reverse() : rows,
    totalCount: Number(count),
    hasNextPage: page.isBackward ? behind === 't' : hasMore,
    hasPreviousPage: page.isBackward ? hasMore : behind === 't',
    cursorOf: (row) => page.cursors.encode(row.cells.slice(projection.expressions.length, width)),
  };
}
