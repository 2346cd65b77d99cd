import { type SQL, sql } from 'drizzle-orm';
import { hasUnusualNulls, type SortKey } from './order.js';
import { allOf, anyOf, type Condition, commaList } from './sql.js';

/** A cursor's sort values, as parameters. */
export type Bound = readonly (SQL | null)[];

/** A stretch of an order that one index scan can read. */
export interface Stretch {
  readonly condition: Condition;
  readonly keys: readonly SortKey[];
}

/**
 * The rows past a bound, or all rows, as one or two stretches in order. The first key's nulls are a
 * stretch of their own: `key > x or key is null` is no index range, and neither is `desc nulls last`.
 */
export function stretchesAfter(keys: readonly SortKey[], bound?: Bound, inclusive = false): Stretch[] {
  const [first, ...rest] = keys;
  if (!first || (!bound && !hasUnusualNulls(first))) return [{ condition: undefined, keys }];
  if (bound && !first.nullable) return [{ condition: pastValues(keys, bound, inclusive), keys }];

  const values = (condition: Condition = sql`${first.sql} is not null`): Stretch => ({
    condition,
    keys: [{ ...first, nullable: false }, ...rest],
  });
  const nulls = (condition?: SQL): Stretch => ({
    condition: allOf([sql`${first.sql} is null`, condition]),
    keys: [{ ...first, nullable: false, descending: rest[0]?.descending ?? false }, ...rest],
  });

  if (!bound) return first.nullsFirst ? [nulls(), values()] : [values(), nulls()];
  if (bound[0] === null) {
    const restOfNulls = nulls(isAfter(rest, bound.slice(1), inclusive));
    return first.nullsFirst ? [restOfNulls, values()] : [restOfNulls];
  }
  const restOfValues = values(pastValues(keys, bound, inclusive));
  return first.nullsFirst ? [restOfValues] : [restOfValues, nulls()];
}

export function isAfter(keys: readonly SortKey[], bound: Bound, inclusive = false): SQL {
  if (keys.length === 0) return inclusive ? sql`true` : sql`false`;
  return anyOf(stretchesAfter(keys, bound, inclusive).flatMap(({ condition }) => condition ?? []));
}

/** Compares as many keys as it can in one row comparison, which an index can seek to. */
function pastValues(keys: readonly SortKey[], bound: Bound, inclusive: boolean): SQL {
  const descending = keys[0]?.descending;
  const end = keys.findIndex((key, index) => index > 0 && (key.nullable || key.descending !== descending));
  const run = end === -1 ? keys : keys.slice(0, end);
  const row = commaList(run.map((key) => key.sql));
  const values = commaList(bound.slice(0, run.length).flatMap((value) => value ?? []));
  const past = (orEqual: boolean): SQL =>
    sql`(${row}) ${sql.raw((descending ? '<' : '>') + (orEqual ? '=' : ''))} (${values})`;

  if (end === -1) return past(inclusive);
  return sql`(${past(true)} and (${past(false)} or ${isAfter(keys.slice(end), bound.slice(end), inclusive)}))`;
}
