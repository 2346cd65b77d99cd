import { badInput } from '../errors.js';
import type { Json } from '../json/value.js';
import { enforce } from '../limits.js';
import { type Cursors, cursorsFor } from './cursor.js';
import { BY_PLANNER, chooseRoute, type Route } from './indexes/known.js';
import { type Need, needsOf } from './indexes/needs.js';
import type { Bound } from './keyset.js';
import { compileOrder, type OrderInput, reversed, type SortKey } from './order.js';
import { compileFilter, type RowSet } from './row-set.js';
import type { Compilation, Scope } from './scope.js';
import { allOf, bind, type Condition } from './sql.js';

export const DEFAULT_PAGE_SIZE = 20;

export interface PageInput {
  readonly where?: Json;
  readonly orderBy?: readonly OrderInput[] | null;
  readonly first?: number | null;
  readonly after?: string | null;
  readonly last?: number | null;
  readonly before?: string | null;
}

/** A page in the direction in which it is read: a backward page is a forward page of the reversed order. */
export interface Page {
  /** The rows before the client's filter and the caller's rule. */
  readonly source: RowSet;
  /** Both of those: a rule may be what makes the matches rare, so it takes the same route. */
  readonly filter: Condition;
  readonly needs: readonly Need[];
  readonly route: Route;
  readonly keys: readonly SortKey[];
  readonly isBackward: boolean;
  readonly size: number;
  readonly start?: Bound;
  readonly end?: Bound;
  readonly cursors: Cursors;
}

export function compilePage(source: RowSet, input: PageInput, compilation: Compilation): Page {
  const { access } = compilation;
  const filter = allOf([
    access?.condition('read', source),
    compileFilter(source, input.where, compilation.argument('where')),
  ]);
  const { first = null, last = null } = input;
  if (first !== null && last !== null)
    throw badInput(`value ${last}`, 'last', 'expected first or last, not both');
  const size = readPageSize(
    first ?? last ?? Math.min(DEFAULT_PAGE_SIZE, compilation.settings.limits.pageSize),
    compilation.argument(last === null ? 'first' : 'last'),
  );
  const keys = compileOrder(source, input.orderBy ?? [], compilation.argument('orderBy'));
  const cursors = cursorsFor(source.model, keys);
  const [after, before] = (['after', 'before'] as const).map((name) => {
    const cursor = input[name] ?? null;
    const position = cursor === null ? undefined : cursors.decode(cursor, compilation.argument(name));
    return (
      position &&
      keys.map((key, index) =>
        typeof position[index] === 'string' ? bind(position[index], key.sqlType) : null,
      )
    );
  });

  const isBackward = last !== null || (first === null && before !== undefined && after === undefined);
  const needs = [
    ...needsOf(source.model, input.where, compilation.settings.limits),
    ...(access?.needs(source) ?? []),
  ];
  const route = source.indexes ? chooseRoute(source.indexes, keys, needs, filter !== undefined) : BY_PLANNER;
  const common = { source, filter, needs, route, isBackward, size, cursors };
  return isBackward
    ? { ...common, keys: reversed(keys), start: before, end: after }
    : { ...common, keys, start: after, end: before };
}

export function readPageSize(size: number, scope: Scope): number {
  if (size < 0) throw scope.invalid('value', size, 'expected 0 or more');
  enforce(scope.limits, 'pageSize', size, 'The number of rows', scope.at);
  return size;
}
