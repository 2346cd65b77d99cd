import { type SQL, sql } from 'drizzle-orm';
import { canonicalDecimal } from '../json/decimal.js';
import { isSingle, parsePath } from '../json/path.js';
import type { Json } from '../json/value.js';
import { hasType, matchesAt, onlyIf, valueAt } from './jsonb/access.js';
import { columnNamed, columnSql, type Model, requirePathFits } from './model.js';
import { decimal } from './operands.js';
import { fromRows, type RowSet } from './row-set.js';
import type { Compilation } from './scope.js';
import { allOf, bind, commaList, identifier, integer, where } from './sql.js';

export interface DimensionInput {
  /** A column's name. */
  readonly field: string;
  readonly path?: Json;
  readonly interval?: Json;
}

/** What rows are grouped or summed by. */
export interface Dimension {
  /** jsonb. An array stands for its elements. */
  readonly value: SQL;
  /** The width of a histogram's buckets. */
  readonly interval?: string;
}

/** The buckets that a summary is nested in: a value, as JSON text, for each of the outer dimensions. */
export type Trail = readonly string[];

export interface Nesting {
  readonly rows: RowSet;
  readonly outer: readonly Dimension[];
  readonly trails: readonly Trail[];
}

export function compileDimension(model: Model, input: DimensionInput, compilation: Compilation): Dimension {
  const column = columnNamed(model, input.field);
  const scope = compilation.argument('path');
  const path = parsePath(input.path ?? '', scope.at, scope.limits);
  requirePathFits(column, path, scope);
  const root = column.kind.toJsonb(columnSql(column));
  const value = isSingle(path)
    ? valueAt(root, path)
    : sql`jsonb_path_query_array(${matchesAt(root, path)}, 'lax $[*][*]')`;
  return { value, interval: readInterval(input.interval ?? null, compilation) };
}

function readInterval(input: Json, compilation: Compilation): string | undefined {
  if (input === null) return undefined;
  const scope = compilation.argument('interval');
  const interval = decimal.read(input, scope);
  if (/^[-0]/.test(canonicalDecimal(interval)))
    throw scope.invalid('interval', input, 'expected a number above 0');
  return interval;
}

/** Rows of a trail's position (from 1), a bucket's value and its count: `first` of them for each trail. */
export function facetQuery(nesting: Nesting, dimension: Dimension, first: number): SQL {
  const rank = dimension.interval ? sql`bucket.value` : sql`sum(grouped.n) desc, bucket.value`;
  const { from, position } = groupedRows(nesting, dimension);
  return sql`select "position", value, count from (
      select ${position} as "position", bucket.value, sum(grouped.n) as count,
        row_number() over (partition by ${position} order by ${rank}) as rank
      ${from} cross join ${buckets(dimension, sql`grouped.own`)} as bucket group by 1, 2
    ) as ranked where rank <= ${integer(first)} order by "position", rank`;
}

/** Rows of a trail's position (from 1), count, min, max, sum and average. A trail with no number has no row. */
export function statsQuery(nesting: Nesting, dimension: Dimension): SQL {
  const { from, position } = groupedRows(nesting, dimension);
  const total = sql`sum(found.number * grouped.n)`;
  return sql`select ${position}, sum(grouped.n), min(found.number), max(found.number), ${total}, trim_scale(${total} / sum(grouped.n))
    ${from} cross join lateral (${numbers(sql`grouped.own`)}) as found group by 1`;
}

/**
 * Counts rows by their raw values first. Arrays are then unpacked once for each distinct value, not once
 * for each row, and PostgreSQL can do the pass over the table in parallel.
 */
function groupedRows({ rows, outer, trails }: Nesting, own: Dimension): { from: SQL; position: SQL } {
  const names = outer.map((_, level) => `outer${level}`);
  const values = [
    ...outer.map(({ value }, level) => sql`${value} as ${identifier(`outer${level}`)}`),
    sql`${own.value} as own`,
  ];
  const grouped = sql`from (select ${commaList(values)}, count(*) as n ${fromRows(rows)}
    group by ${commaList(values.map((_, index) => integer(index + 1)))}) as grouped`;
  if (outer.length === 0) return { from: grouped, position: sql`1::int8` };

  const unpacked = outer.map(
    (dimension, level) =>
      sql` cross join ${buckets(dimension, identifier('grouped', `outer${level}`))} as ${identifier(`outer${level}`)}`,
  );
  const lists = outer.map((_, level) =>
    bind(
      trails.map((trail) => trail[level]),
      'jsonb[]',
    ),
  );
  const inTrail = allOf(
    names.map((name) => sql`${identifier('trail', name)} = ${identifier(name, 'value')}`),
  );
  const trailTable = sql`unnest(${commaList(lists)}) with ordinality as trail(${commaList(names.map((name) => identifier(name)))}, "position")`;
  return {
    from: sql`${grouped}${sql.join(unpacked)} join ${trailTable} on ${inTrail}`,
    position: sql`trail."position"`,
  };
}

/** The buckets that a value falls in, each once. */
function buckets({ interval }: Dimension, value: SQL): SQL {
  if (interval === undefined) {
    return sql`lateral (select ${value} as value where jsonb_typeof(${value}) <> 'array'
      union all select distinct value from jsonb_array_elements(${onlyIf('array', value)}) where ${hasType(value, 'array')})`;
  }
  // Division would round, and a remainder does not.
  const width = bind(interval, 'numeric');
  const lowerEdge = sql`number - mod(mod(number, ${width}) + ${width}, ${width})`;
  return sql`lateral (select distinct to_jsonb(trim_scale(${lowerEdge})) as value from (${numbers(value)}) as found)`;
}

function numbers(value: SQL): SQL {
  return sql`select ${onlyIf('number', value)}::numeric as number${where(hasType(value, 'number'))}
    union all select value::numeric from jsonb_array_elements(${onlyIf('array', value)})
    where ${hasType(value, 'array')} and ${hasType(sql`value`, 'number')}`;
}
