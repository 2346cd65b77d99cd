import { type SQL, sql } from 'drizzle-orm';
import { valueAt } from '../jsonb/access.js';
import { commaList, identifier, literal } from '../sql.js';
import { type Field, isObjectValue, itemTypeOf, type ValueType } from './value-type.js';

// PostgreSQL writes the selected parts of a value as the JSON of the response: under the names of their fields, in
// their order, with null for what is missing. Where an object or a list of objects is expected and something else is
// stored, it writes the name of that value's type, as a string.

/** What is selected of an object, by the names of the fields. `__typename` alone has no key. */
export type Picks = Map<string, { readonly field: Field | undefined; readonly inner: Picks }>;

/** Follows each value of the type `JSON`, so that its end is found unparsed. jsonb never prints one. */
export const END_OF_JSON = '\t';

/** The most that a function takes. */
const MOST_ARGUMENTS = 100;

function concat(parts: readonly SQL[]): SQL {
  const rest = parts.slice(MOST_ARGUMENTS - 1);
  const fitting = rest.length > 1 ? [...parts.slice(0, MOST_ARGUMENTS - 1), concat(rest)] : parts;
  return sql`concat(${commaList(fitting)})`;
}

function partAt(root: SQL, path: readonly string[]): SQL {
  // Unlike a chain of `->`, this copies no parent. It could step into an array, but each parent has been tested.
  return path.length > 1 ? sql`(${root} #> array[${commaList(path.map(literal))}])` : valueAt(root, path);
}

/** The JSON text of the picked parts of a jsonb value. */
export function pickSql(column: SQL, rootType: ValueType, rootPicks: Picks): SQL {
  let aliases = 0;
  const pick = (root: SQL, path: readonly string[], type: ValueType, picks: Picks): SQL => {
    const value = partAt(root, path);
    if (typeof type === 'string' || type.form === 'enum' || !isObjectValue(itemTypeOf(type))) {
      const leaf = sql`coalesce(${value}, 'null')`;
      return itemTypeOf(type) === 'JSON' ? concat([leaf, literal(END_OF_JSON)]) : leaf;
    }
    let parts: SQL[];
    if (type.form === 'object') {
      const members = [...picks].flatMap(([name, { field, inner }], index) => [
        literal(`${index === 0 ? '{' : ','}"${name}":`),
        field ? pick(root, [...path, field.key], field.type, inner) : literal(`"${type.name}"`),
      ]);
      parts = members.length > 0 ? [...members, literal('}')] : [literal('{}')];
    } else {
      const alias = `element${++aliases}`;
      const element = pick(identifier(alias, 'value'), [], type.of, picks);
      const from = sql`jsonb_array_elements(${value}) as ${identifier(alias)}`;
      parts = [literal('['), sql`(select string_agg(${element}, ',') from ${from})`, literal(']')];
    }
    const found = sql`jsonb_typeof(${value})`;
    const otherwise = sql`coalesce('"' || nullif(${found}, 'null') || '"', 'null')`;
    const expected = literal(type.form === 'list' ? 'array' : 'object');
    return sql`case ${found} when ${expected} then ${concat(parts)} else ${otherwise} end`;
  };
  // A large value is stored compressed, and each mention of the column would unpack it anew. The empty path
  // unpacks it, and the offset keeps the planner from pasting that into each use.
  const whole = sql`(select ${column} #> '{}' as value offset 0) as whole`;
  return sql`(select ${pick(identifier('whole', 'value'), [], rootType, rootPicks)} from ${whole})`;
}
