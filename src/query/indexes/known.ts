import type { Step } from '../../json/path.js';
import type { Column } from '../model.js';
import type { SortKey } from '../order.js';
import type { IndexKind } from './definition.js';
import { isLookup, type Need } from './needs.js';

/** The indexes that a set of rows is known to have. They decide how SQL is spelt, and never what it returns. */
export interface KnownIndexes {
  /** Whose path indexes these are. */
  readonly collection?: string;
  /** The columns of each B-tree, the primary key first, without those that the set pins. */
  readonly orders: readonly (readonly Column[])[];
  /** The columns that have a GIN index. */
  readonly inverted: readonly Column[];
  /** Changes whenever the path indexes do. */
  readonly generation?: number;
  hasPathIndex(path: readonly Step[], kind: IndexKind): boolean;
}

export function serves(indexes: KnownIndexes, { column, path, kind, suitsWholeColumn }: Need): boolean {
  if (!path) return kind === 'CONTAINMENT' && indexes.inverted.includes(column);
  return (suitsWholeColumn === true && indexes.inverted.includes(column)) || indexes.hasPathIndex(path, kind);
}

/** Whether one index, read forwards or backwards, gives the rows in this order. */
export function givesOrder(indexes: KnownIndexes, keys: readonly SortKey[]): boolean {
  const [first, ...rest] = keys;
  if (!first || rest.some((key) => key.descending !== first.descending)) return false;
  const isKeyOrder =
    (wanted: readonly SortKey[]) =>
    (order: readonly Column[]): boolean =>
      order.length === wanted.length && wanted.every((key, index) => key.column === order[index]);
  if (!first.part) return indexes.orders.some(isKeyOrder(keys));
  return isKeyOrder(rest)(indexes.orders[0] ?? []) && indexes.hasPathIndex(first.part.path, first.part.kind);
}

/** How a page is read. */
export interface Route {
  /** One index gives the order and another finds the matches, and only the data can tell which is quicker. */
  readonly probes: boolean;
  /** A probe ended in a walk last time, so only the walk is tried. It may fall short. */
  readonly walksOnly?: boolean;
  /** The best plan does not depend on the values, so one plan may serve them all. */
  readonly hasFixedPlan: boolean;
}

export const BY_PLANNER: Route = { probes: false, hasFixedPlan: false };

export function chooseRoute(
  indexes: KnownIndexes,
  keys: readonly SortKey[],
  needs: readonly Need[],
  isFiltered: boolean,
): Route {
  if (!givesOrder(indexes, keys)) return BY_PLANNER;
  if (!isFiltered) return { probes: false, hasFixedPlan: true };
  // A condition that bounds a B-tree, the order's own above all, is one that the planner judges well.
  const sortedPath = JSON.stringify(keys[0]?.part?.path);
  const boundsOrder = ({ path, kind }: Need): boolean =>
    path ? kind === keys[0]?.part?.kind && JSON.stringify(path) === sortedPath : kind === 'VALUE';
  const served = needs.filter((need) => serves(indexes, need));
  if (served.length === 0 || needs.some(boundsOrder)) return BY_PLANNER;
  return { probes: true, hasFixedPlan: served.every(isLookup) };
}
