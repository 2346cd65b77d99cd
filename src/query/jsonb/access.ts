import { type SQL, sql } from 'drizzle-orm';
import { EACH, type Path, type Step } from '../../json/path.js';
import type { JsonType } from '../../json/value.js';
import { caseAware } from '../kinds/text.js';
import type { QuerySettings } from '../scope.js';
import { literal } from '../sql.js';

/** The jsonb at a path, or SQL NULL where the path is missing. */
export function valueAt(root: SQL, path: readonly Step[]): SQL {
  if (path.length === 0) return root;
  if (isKeys(path)) return sql`(${sql.join([root, ...path.map(literal)], sql` -> `)})`;
  // The operator `->` would take a scalar for an array that holds it.
  const accessors = `strict $${path.map(accessor).join('')}`;
  return sql`jsonb_path_query_first(${root}, ${literal(accessors)}, '{}', true)`;
}

/** A string's own text, spelt the way that people write their expression indexes. */
export function textAt(root: SQL, path: readonly Step[]): SQL {
  const last = path.at(-1);
  if (typeof last !== 'string') return sql`(${valueAt(root, path)} #>> '{}')`;
  return sql`(${valueAt(root, path.slice(0, -1))} ->> ${literal(last)})`;
}

/** A jsonb array of all that a path with `[*]` finds. */
export function matchesAt(root: SQL, path: Path): SQL {
  // Lax mode would unwrap arrays unasked, and strict mode stops at the first element that lacks a step.
  const guarded = path.map((step) => ` ? (exists(@${accessor(step)}))${accessor(step)}`).join('');
  return sql`jsonb_path_query_array(${root}, ${literal(`strict $${guarded}`)})`;
}

/** What orders and comparisons look at: JSON null is SQL NULL here, like a missing path. */
export function comparable(value: SQL): SQL {
  return sql`nullif(${value}, 'null')`;
}

/** Lower-casing JSON's text changes only its strings. Unlike `to_jsonb`, it can be indexed. */
function lowerCased(value: SQL, settings: QuerySettings): SQL {
  return sql`lower(${caseAware(sql`${value}::text`, settings)})::jsonb`;
}

export function hasType(value: SQL, type: JsonType): SQL {
  return sql`jsonb_typeof(${value}) = ${literal(type)}`;
}

/** `hasType` for a filter. The planner takes an equality for true of 0.5% of rows, and this for true of half. */
export function isOfType(value: SQL, type: JsonType): SQL {
  return sql`(case jsonb_typeof(${value}) when ${literal(type)} then true end)`;
}

/** What a JSON value is sorted and indexed by. */
export function sortValue(value: SQL, ignoreCase: boolean, settings: QuerySettings): SQL {
  return comparable(ignoreCase ? lowerCased(value, settings) : value);
}

/** The value where it has this type, and NULL elsewhere, for the functions that fail on other types. */
export function onlyIf(type: JsonType, value: SQL): SQL {
  return sql`(case when ${hasType(value, type)} then ${value} end)`;
}

/** An object's keys as an array, and any other value as it is: `?` finds the same in both. */
export function keysOrSelf(value: SQL): SQL {
  return sql`(case when ${hasType(value, 'object')} then jsonb_path_query_array(${value}, '$.keyvalue().key') else ${value} end)`;
}

export function isKeys(path: Path): path is readonly string[] {
  return path.every((step) => typeof step === 'string');
}

function accessor(step: Path[number]): string {
  if (step === EACH) return '[*]';
  if (typeof step === 'string') return `.${JSON.stringify(step)}`;
  return step < 0 ? `[last - ${-step - 1}]` : `[${step}]`;
}
