import type { Page } from '../../query/page.js';
import { connectionQuery } from '../../query/page-query.js';
import { render } from '../../query/sql.js';
import type { Store } from '../store.js';
import { suggestIndexes } from './advice.js';

const ROWS_ONLY = { rows: true, totalCount: false, hasNextPage: false, hasPreviousPage: false };
/** By the catalog, which the store's copy for each request shares. */
const advising = new WeakSet<Store['indexes']>();

/** Logs the statement, without its values, and the indexes that it lacks. The request does not wait for that. */
export function reportIfSlow(store: Store, page: Page, elapsed: number): void {
  if (elapsed < store.slowMilliseconds) return;
  const details = {
    milliseconds: Math.round(elapsed),
    sql: render(connectionQuery(page, [], ROWS_ONLY)).text,
  };
  const report = (more: object = {}): void => store.log.warn({ ...details, ...more }, 'A page was slow.');
  // Advice takes a connection, and an overloaded server makes every page slow.
  if (advising.has(store.indexes)) {
    report();
    return;
  }
  advising.add(store.indexes);
  suggestIndexes(store, page)
    .then(
      (suggestions) => report({ suggestions }),
      () => report(),
    )
    .finally(() => advising.delete(store.indexes));
}
