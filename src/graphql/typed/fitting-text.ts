import { LRUCache } from 'lru-cache';
import { DATE, INSTANT_PATTERN } from '../../query/time-patterns.js';
import { END_OF_JSON, type Picks } from '../../query/typed/pick.js';
import {
  isAlwaysThere,
  itemTypeOf,
  type LeafName,
  type TypedColumn,
  type ValueType,
} from '../../query/typed/value-type.js';

// What PostgreSQL has picked goes into the response unparsed if one regular expression finds that all of it fits its
// types. The expression may miss a value that fits, which is then parsed. The text is known to be JSON.

const NEVER = '(?!)';
const ANY_JSON = `[^${END_OF_JSON}]*`;
/** These keep the expression within what V8 compiles, and its stack small. */
const LONGEST_PATTERN = 30_000;
const LONGEST_TEXT = 1_000_000;

const withoutGroups = (pattern: string): string => pattern.replaceAll('(', '(?:');

const LEAVES: Readonly<Record<LeafName, string>> = {
  JSON: NEVER,
  String: String.raw`"[^"\\]*(?:\\.[^"\\]*)*"`,
  Float: String.raw`[-\d.]+`,
  Boolean: 'true|false',
  Integer: String.raw`-?\d+`,
  Int: String.raw`-?(?:\d{1,9}|1\d{9}|20\d{8})`,
  Date: `"${withoutGroups(DATE)}"`,
  DateTime: `"${withoutGroups(INSTANT_PATTERN.slice(1, -1))}"`,
};

const expressions = new LRUCache<string, RegExp>({ max: 200 });

/** Tells whether a cell of `pickSql` is as the response must be. */
export function fittingText({ type, isEnforced }: TypedColumn, picks: Picks): (cell: string) => boolean {
  const patternOf = (type: ValueType, isNullable: boolean, picks: Picks): string => {
    if (type === 'JSON') return `${isNullable ? '' : '(?!null)'}${ANY_JSON}${END_OF_JSON}`;
    const end = itemTypeOf(type) === 'JSON' ? END_OF_JSON : '';
    return `(?:${presentPattern(type, picks)}${isNullable ? '|null' : ''})${end}`;
  };
  const presentPattern = (type: ValueType, picks: Picks): string => {
    if (typeof type === 'string') return LEAVES[type];
    if (type.form === 'enum') {
      const unchanged = Object.entries(type.values).filter(([name, { value }]) => name === value);
      return [...unchanged.map(([name]) => `"${name}"`), NEVER].join('|');
    }
    if (type.form === 'list') {
      const isNullable = type.nullableItems || !isEnforced;
      if (itemTypeOf(type) === 'JSON') return type.of === 'JSON' && isNullable ? `\\[${ANY_JSON}` : NEVER;
      return `\\[(?:${patternOf(type.of, isNullable, picks)}(?:, ?|(?=\\])))*\\]`;
    }
    const members = [...picks].map(([name, { field, inner }]) => {
      const value = field ? patternOf(field.type, !isEnforced || !isAlwaysThere(field), inner) : '"\\w+"';
      return `"${name}":${value}`;
    });
    return `\\{${members.join()}\\}`;
  };

  const pattern = `^${patternOf(type, true, picks)}$`;
  if (pattern.length > LONGEST_PATTERN) return () => false;
  const expression = expressions.get(pattern) ?? new RegExp(pattern);
  expressions.set(pattern, expression);
  return (cell) => cell.length <= LONGEST_TEXT && expression.test(cell);
}
