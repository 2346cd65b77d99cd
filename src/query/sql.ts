import { SQL, sql } from 'drizzle-orm';
import { CasingCache } from 'drizzle-orm/casing';
import { PgDialect } from 'drizzle-orm/pg-core';

export interface Statement {
  /** Set for one that is worth preparing, and whose best plan does not depend on its values. */
  readonly name?: string;
  readonly text: string;
  readonly values: unknown[];
}

const { escapeName, escapeString } = new PgDialect();
const casing = new CasingCache();

class Typed {
  constructor(
    readonly value: string | null | readonly unknown[],
    readonly sqlType: string,
  ) {}
}

export interface RenderOptions {
  /** Parameters are numbered on from this many. */
  readonly valuesBefore?: number;
  /**
   * Keeps the planner from seeing single values, so that it settles on one plan and stops planning. Lists
   * stay in sight: it would take an unknown one for ten values.
   */
  readonly hidesValues?: boolean;
}

export function render(query: SQL, { valuesBefore = 0, hidesValues }: RenderOptions = {}): Statement {
  const escapeParam = (index: number, param: unknown): string => {
    if (!(param instanceof Typed)) return `$${index + 1}`;
    const cast = `$${index + 1}::${param.sqlType}`;
    return hidesValues && typeof param.value === 'string' ? `(select ${cast})` : cast;
  };
  const paramStartIndex = { value: valuesBefore };
  const { sql: text, params } = query.toQuery({
    casing,
    escapeName,
    escapeParam,
    escapeString,
    paramStartIndex,
  });
  return { text, values: params.map((param) => (param instanceof Typed ? param.value : param)) };
}

/** One parameter of the given type. A list is bound whole: Drizzle's template would spread it. */
export function bind(value: Typed['value'], sqlType: string): SQL {
  return new SQL([sql.param(new Typed(value, sqlType))]);
}

/**
 * Text written into the statement itself, for what an expression index must match: DDL takes no parameters.
 * The E form means the same whatever `standard_conforming_strings` is.
 */
export function literal(text: string): SQL {
  const quoted = `'${text.replaceAll("'", "''")}'`;
  return sql.raw(text.includes('\\') ? `E${quoted.replaceAll('\\', '\\\\')}` : quoted);
}

export function integer(value: number): SQL {
  if (!Number.isSafeInteger(value)) throw new RangeError(`${value} is not an integer.`);
  return sql.raw(value < 0 ? `(${value})` : String(value));
}

export function identifier(...names: string[]): SQL {
  return sql.raw(names.map((name) => `"${name.replaceAll('"', '""')}"`).join('.'));
}

export function commaList(items: readonly SQL[]): SQL {
  return sql.join([...items], sql`, `);
}

/** A condition, or none. One that is SQL NULL counts as false. */
export type Condition = SQL | undefined;

export function allOf(conditions: readonly Condition[]): Condition {
  const present = conditions.filter((condition) => condition !== undefined);
  return present.length > 1 ? sql`(${sql.join(present, sql` and `)})` : present[0];
}

export function anyOf(conditions: readonly SQL[]): SQL {
  return conditions.length > 1
    ? sql`(${sql.join([...conditions], sql` or `)})`
    : (conditions[0] ?? sql`false`);
}

/** SQL's NOT leaves NULL as NULL, so a row could match neither a filter nor its opposite. */
export function negate(condition: SQL): SQL {
  return sql`((${condition}) is not true)`;
}

export function where(...conditions: Condition[]): SQL {
  const condition = allOf(conditions);
  return condition ? sql` where ${condition}` : sql``;
}
