import { type SQL, sql } from 'drizzle-orm';
import { RawJson } from '../../json/stringify.js';
import { checkText } from '../../json/text.js';
import { isNumber, isObject, numberText } from '../../json/value.js';
import { enforce } from '../../limits.js';
import { quoted } from '../array-operand.js';
import {
  allFilters,
  computed,
  type Filter,
  isNull,
  not,
  type Operator,
  operator,
  plainFilter,
  step,
} from '../filter.js';
import { listType } from '../input-type.js';
import type { Kind, Update } from '../kind.js';
import { listOf, type Operand, readField, readObject, text } from '../operands.js';
import { allOf, bind, literal } from '../sql.js';
import { textArrayKind } from './array.js';
import { plainTextKind } from './text.js';

export const stringMap: Operand<[key: string, value: string | null][], 'StringMap'> = {
  type: 'StringMap',
  read(input, scope) {
    if (!isObject(input)) throw scope.invalid('StringMap', input, 'expected an object');
    const entries = Object.entries(input);
    enforce(scope.limits, 'listItems', entries.length, 'The number of keys', scope.at);
    return entries.map(([key, value]) => {
      const at = scope.field(checkText(key, scope.at));
      if (value === null) return [key, null];
      return [
        key,
        isNumber(value)
          ? numberText(value)
          : text.read(typeof value === 'boolean' ? String(value) : value, at),
      ];
    });
  },
};

const hstore: Operand<string> = {
  type: 'StringMap',
  read: (input, scope) =>
    stringMap
      .read(input, scope)
      .map(([key, value]) => `${quoted(key)}=>${value === null ? 'NULL' : quoted(value)}`)
      .join(','),
};

function valueAt(map: SQL, key: string): SQL {
  return sql`(${map} -> ${literal(key)})`;
}

const atKey: Filter = {
  type: {
    form: 'object',
    name: 'StringMapAt',
    description: 'The value of one key.',
    fields: () => ({
      key: { type: 'String', required: true, description: 'The key, which must be there.' },
      is: { type: plainTextKind.filter.type, required: true, description: 'What its value must meet.' },
    }),
  },
  toSql(map, input, scope) {
    const part = readObject(input, scope);
    const key = text.read(part.key ?? null, scope.field('key'));
    const is = readObject(part.is ?? null, scope.field('is'));
    const condition = plainTextKind.filter.toSql(valueAt(map, key), is, scope.field('is'));
    // Either of these lets a GIN index find the rows.
    const isThere =
      typeof is.equals === 'string' && !is.ignoreCase
        ? sql`${map} @> hstore(${bind(key, 'text')}, ${bind(is.equals, 'text')})`
        : sql`${map} ? ${bind(key, 'text')}`;
    return condition && allOf([isThere, condition]);
  },
};

const withMap = (sign: string, description: string): Operator =>
  operator(
    hstore,
    description,
    (value: SQL, other) => sql`${value} ${sql.raw(sign)} ${bind(other, 'hstore')}`,
  );

const withKeys = (sign: string, description: string): Operator =>
  operator(
    listOf(text),
    description,
    (value: SQL, keys) => sql`${value} ${sql.raw(sign)} ${bind(keys, 'text[]')}`,
  );

const listing = (side: 'key' | 'value', description: string): Operator =>
  step(
    computed(textArrayKind.filter),
    description,
    (map) => sql`array(select pair.${sql.raw(side)} from each(${map}) as pair order by pair.key collate "C")`,
    (map) => sql`${map} is not null`,
  );

const update: Update = {
  type: {
    form: 'object',
    name: 'StringMapUpdate',
    description: 'Changes to a map, applied in the order set, merge, remove.',
    fields: () => ({
      set: { type: 'StringMap', description: 'Replaces the whole map.' },
      merge: { type: 'StringMap', description: 'Adds or replaces these keys. Null is stored as a value.' },
      remove: { type: listType('String'), description: 'Removes these keys.' },
    }),
  },
  compile(input, scope) {
    const changes = readObject(input, scope);
    const [set, merge] = ['set', 'merge'].map((name) => readField(changes, name, hstore, scope));
    const remove = readField(changes, 'remove', listOf(text), scope);
    return (current) => {
      const start = set === undefined ? current : bind(set, 'hstore');
      const merged = merge === undefined ? start : sql`(coalesce(${start}, '') || ${bind(merge, 'hstore')})`;
      return remove ? sql`${merged} - ${bind(remove, 'text[]')}` : merged;
    };
  },
};

export const hstoreKind: Kind = {
  sqlType: 'hstore',
  operand: hstore,
  output: 'StringMap',
  update,
  hasPaths: true,
  filter: plainFilter<SQL>('StringMapFilter', 'Conditions on a map of strings. All must hold.', (self) => ({
    equals: withMap('=', 'Has exactly these keys and values.'),
    contains: withMap('@>', 'Has each of these keys, with this value.'),
    containedBy: withMap('<@', 'Has no key and value besides these.'),
    hasKey: operator(text, 'Has this key.', (value, key) => sql`${value} ? ${bind(key, 'text')}`),
    hasAnyKeys: withKeys('?|', 'Has at least one of these keys.'),
    hasAllKeys: withKeys('?&', 'Has all of these keys.'),
    at: { ...allFilters(atKey), description: 'Has each of these keys, and its value matches.' },
    keys: listing('key', 'Its keys, sorted by code point, match.'),
    values: listing('value', 'Its values, in the order of their keys, match.'),
    isNull,
    not: not(self),
  })),
  select: (value) => sql`hstore_to_json(${value})`,
  decode: (printed) => new RawJson(printed),
  sortBy(map, options, scope) {
    const [key, ...rest] = options.path;
    // hstore has no `<`.
    if (key === undefined) return { sql: sql`hstore_to_jsonb(${map})`, sqlType: 'jsonb' };
    if (typeof key !== 'string' || rest.length > 0) {
      throw scope.field('path').invalid('path', [...options.path], 'expected one key of the map');
    }
    return (
      plainTextKind.sortBy?.(valueAt(map, key), options, scope) ?? { sql: valueAt(map, key), sqlType: 'text' }
    );
  },
  toJsonb: (value) => sql`hstore_to_jsonb(${value})`,
};
