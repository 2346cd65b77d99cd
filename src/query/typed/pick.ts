import { type SQL, sql } from 'drizzle-orm';
import { valueAt } from '../jsonb/access.js';
import { commaList, identifier, literal } from '../sql.js';
import { type Field, isObjectValue, itemTypeOf, type ValueType } from './value-type.js';

// The selected parts of a value leave PostgreSQL as lines of text, which jsonb never breaks. A leaf is a line of
// JSON, and goes into the response unparsed. An object is "{" and then its selected keys. A list of objects is
// "[", its elements and "]". Where either is expected but something else is stored, the line is that value's type.

interface Pick {
  readonly field: Field;
  readonly position: number;
  readonly inner: Picks;
}

/** The selected keys of an object, each with those selected inside it. */
export class Picks {
  readonly all: Pick[] = [];
  private readonly byField = new Map<Field, Pick>();

  add(field: Field): Pick {
    const known = this.byField.get(field);
    if (known) return known;
    const pick = { field, position: this.all.length, inner: new Picks() };
    this.all.push(pick);
    this.byField.set(field, pick);
    return pick;
  }

  positionOf(field: Field): number {
    return this.byField.get(field)?.position ?? -1;
  }
}

/** A line, the elements of a list of objects, or an object. */
export type Picked = string | Picked[] | PickedObject;

export class PickedObject {
  constructor(
    readonly picks: Picks,
    private readonly values: readonly Picked[],
  ) {}

  at(position: number): Picked {
    const value = this.values[position];
    if (value === undefined) throw new Error('A key was read but not selected.');
    return value;
  }
}

const LINE_BREAK = sql.raw("E'\\n'");
/** A function takes 100 arguments. */
const MOST_LINES = 50;

/** NULL, which is a missing key, gives an empty line. */
function lines(parts: readonly SQL[]): SQL {
  const fitting =
    parts.length > MOST_LINES
      ? [...parts.slice(0, MOST_LINES - 1), lines(parts.slice(MOST_LINES - 1))]
      : parts;
  return sql`concat(${sql.join([...fitting], sql`, ${LINE_BREAK}, `)})`;
}

function partAt(root: SQL, path: readonly string[]): SQL {
  // Unlike a chain of `->`, this copies no parent. It could step into an array, but each parent has been tested.
  return path.length > 1 ? sql`(${root} #> array[${commaList(path.map(literal))}])` : valueAt(root, path);
}

/** The lines of the picked parts of a jsonb value, or NULL for SQL NULL. */
export function pickSql(column: SQL, type: ValueType, picks: Picks): SQL {
  let aliases = 0;
  const pick = (root: SQL, path: readonly string[], type: ValueType, picks: Picks): SQL => {
    const value = partAt(root, path);
    if (typeof type === 'string' || type.form === 'enum' || !isObjectValue(itemTypeOf(type))) return value;
    let parts: SQL;
    if (type.form === 'object') {
      const keys = picks.all.map(({ field, inner }) => pick(root, [...path, field.key], field.type, inner));
      parts = lines([sql`'{'`, ...keys]);
    } else {
      const alias = `element${++aliases}`;
      const element = pick(identifier(alias, 'value'), [], type.of, picks);
      const from = sql`jsonb_array_elements(${value}) as ${identifier(alias)}`;
      parts = sql`concat_ws(${LINE_BREAK}, '[', (select string_agg(${element}, ${LINE_BREAK}) from ${from}), ']')`;
    }
    const expected = literal(type.form === 'list' ? 'array' : 'object');
    return sql`case jsonb_typeof(${value}) when ${expected} then ${parts} else jsonb_typeof(${value}) end`;
  };
  // A large value is stored compressed, and each mention of the column would unpack it anew. The empty path
  // unpacks it, and the offset keeps the planner from pasting that into each use.
  const whole = sql`(select ${column} #> '{}' as value offset 0) as whole`;
  return sql`(select ${pick(identifier('whole', 'value'), [], type, picks)} from ${whole})`;
}

/** Reads what `pickSql` selected. */
export function readPicked(cell: string, type: ValueType, picks: Picks): Picked {
  const all = cell.split('\n');
  let next = 0;
  const read = (type: ValueType, picks: Picks): Picked => {
    const line = all[next++];
    if (line === undefined) throw new Error('A selected value ends early.');
    if (line === '') return 'null';
    if (typeof type === 'string') return line;
    if (type.form === 'object' && line === '{') return readObject(picks);
    if (type.form !== 'list' || line !== '[') return line;
    const elements: Picked[] = [];
    while (all[next] !== ']') elements.push(read(type.of, picks));
    next++;
    return elements;
  };
  const readObject = (picks: Picks): PickedObject => {
    const values: Picked[] = [];
    for (const { field, inner } of picks.all) values.push(read(field.type, inner));
    return new PickedObject(picks, values);
  };
  return read(type, picks);
}
