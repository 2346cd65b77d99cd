import { type SQL, sql } from 'drizzle-orm';
import type { Position } from './cursor.js';
import { hasUnusualNulls, type SortKey } from './order.js';
import { allOf, anyOf, bind, type Condition, commaList } from './sql.js';

/** A stretch of an order that one index scan can read. */
export interface Stretch {
  readonly condition: Condition;
  readonly keys: readonly SortKey[];
}

/**
 * The rows past a position, or all rows, as one or two stretches in order. The first key's nulls are a
 * stretch of their own: `key > x or key is null` is no index range, and neither is `desc nulls last`.
 */
export function stretchesAfter(keys: readonly SortKey[], position?: Position, inclusive = false): Stretch[] {
  const [first, ...rest] = keys;
  if (!first || (!position && !hasUnusualNulls(first))) return [{ condition: undefined, keys }];
  if (position && !first.nullable) return [{ condition: pastValues(keys, position, inclusive), keys }];

  const values = (condition: Condition = sql`${first.sql} is not null`): Stretch => ({
    condition,
    keys: [{ ...first, nullable: false }, ...rest],
  });
  const nulls = (condition?: SQL): Stretch => ({
    condition: allOf([sql`${first.sql} is null`, condition]),
    keys: [{ ...first, nullable: false, descending: rest[0]?.descending ?? false }, ...rest],
  });

  if (!position) return first.nullsFirst ? [nulls(), values()] : [values(), nulls()];
  if (position[0] === null) {
    const restOfNulls = nulls(isAfter(rest, position.slice(1), inclusive));
    return first.nullsFirst ? [restOfNulls, values()] : [restOfNulls];
  }
  const restOfValues = values(pastValues(keys, position, inclusive));
  return first.nullsFirst ? [restOfValues] : [restOfValues, nulls()];
}

export function isAfter(keys: readonly SortKey[], position: Position, inclusive = false): SQL {
  if (keys.length === 0) return inclusive ? sql`true` : sql`false`;
  return anyOf(stretchesAfter(keys, position, inclusive).flatMap(({ condition }) => condition ?? []));
}

/** Compares as many keys as it can in one row comparison, which an index can seek to. */
function pastValues(keys: readonly SortKey[], position: Position, inclusive: boolean): SQL {
  const descending = keys[0]?.descending;
  const end = keys.findIndex((key, index) => index > 0 && (key.nullable || key.descending !== descending));
  const run = end === -1 ? keys : keys.slice(0, end);
  const row = commaList(run.map((key) => key.sql));
  const values = commaList(run.map((key, index) => bind(position[index] ?? null, key.sqlType)));
  const past = (orEqual: boolean): SQL =>
    sql`(${row}) ${sql.raw((descending ? '<' : '>') + (orEqual ? '=' : ''))} (${values})`;

  if (end === -1) return past(inclusive);
  return sql`(${past(true)} and (${past(false)} or ${isAfter(keys.slice(end), position.slice(end), inclusive)}))`;
}
