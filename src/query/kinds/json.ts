import { type SQL, sql } from 'drizzle-orm';
import { EACH, isSingle, type Path, parsePath } from '../../json/path.js';
import { RawJson } from '../../json/stringify.js';
import { type Json, typeOf } from '../../json/value.js';
import { enforce } from '../../limits.js';
import {
  allFilters,
  computed,
  connectives,
  defineFilter,
  type Filter,
  type Operator,
  type Operators,
  operator,
  present,
  quantifiers,
  step,
} from '../filter.js';
import type { EnumType } from '../input-type.js';
import { comparable, isOfType, keysOrSelf, onlyIf, sortValue, valueAt } from '../jsonb/access.js';
import { contains, equalsOneOf, someElement } from '../jsonb/containment.js';
import { searchLanguage, toInstant, toKeys, toNumber, toQuery, toWords } from '../jsonb/conversions.js';
import { findsSomething, isTrue, type JsonPath, jsonVariables, readJsonPath } from '../jsonb/json-path.js';
import { Place } from '../jsonb/place.js';
import { textOperator } from '../jsonb/text.js';
import type { ScalarKind } from '../kind.js';
import { boolean, decimal, json, listOf, readField, text } from '../operands.js';
import type { Scope } from '../scope.js';
import { bind, type Condition } from '../sql.js';
import { jsonColumnUpdate } from '../update/json-column.js';
import { textArrayKind } from './array.js';
import { inequalities, orderedKind } from './ordered.js';
import { scalarKinds } from './scalars.js';

export const jsonTypeEnum: EnumType = {
  form: 'enum',
  name: 'JsonType',
  description: 'The type of a JSON value.',
  values: {
    OBJECT: { value: 'object', description: 'Keys with values.' },
    ARRAY: { value: 'array', description: 'A list of values.' },
    STRING: { value: 'string', description: 'Text.' },
    NUMBER: { value: 'number', description: 'A whole or decimal number.' },
    BOOLEAN: { value: 'boolean', description: 'True or false.' },
    NULL: { value: 'null', description: 'JSON null, which is not the same as a missing path.' },
  },
};

function keyTest(place: Place, test: SQL): SQL {
  const isIndexed = place.anchor?.hasKeysIndex && place.path.length === 0 && !place.hasIndex('CONTAINMENT');
  return sql`${isIndexed ? keysOrSelf(place.value) : place.value} ${test}`;
}

function withJsonPath(description: string, toSql: (value: SQL, path: JsonPath) => SQL): Operator<Place> {
  return operator(text, description, (place: Place, source, scope) =>
    scope.onVisibleRows(toSql(place.value, readJsonPath(source, place.variables, scope))),
  );
}

function search(place: Place, words: string, { settings }: Scope): SQL {
  const language = searchLanguage(settings);
  return sql`${toWords(place.value, language)} @@ ${toQuery(words, language)}`;
}

const isArray = (place: Place): SQL => isOfType(place.value, 'array');

function elementOperators(filters: Filter<Place>): Operators<Place> {
  const { some, every, none } = quantifiers(
    filters,
    'element',
    (place: Place, alias) => place.elements(alias),
    isArray,
  );
  return {
    some: {
      ...some,
      description: 'Is an array, and one element meets all of these.',
      toSql: (place, input, scope) =>
        someElement(place, scope, (element) => filters.toSql(element, input, scope)),
    },
    every: { ...every, description: 'Is an array, perhaps empty, and every element meets all of these.' },
    none: { ...none, description: 'Is an array, perhaps empty, and no element meets all of these.' },
  };
}

const jsonOperators = (self: Filter<Place>): Operators<Place> => ({
  path: {
    type: 'Path',
    description:
      'Where the operators beside it look, nested filters included. Left out: the whole value. With `[*]`, one element must meet them all.',
  },
  equals: {
    ...operator(json, 'Is exactly this value. Null here is JSON null.', (place: Place, other) =>
      equalsOneOf(place, [other]),
    ),
    acceptsNull: true,
  },
  in: operator(listOf(json), 'Is exactly one of these values. An empty list matches nothing.', equalsOneOf),
  contains: operator(json, 'Contains this, as `@>` has it.', contains),
  containedBy: operator(
    json,
    'Is contained by this, as `<@` has it.',
    (place, whole) => sql`${place.value} <@ ${bind(whole.text, 'jsonb')}`,
  ),
  hasKey: operator(text, 'Has this key or string element, or is this string, as `?` has it.', (place, key) =>
    keyTest(place, sql`? ${bind(key, 'text')}`),
  ),
  hasAnyKeys: operator(listOf(text), '`hasKey` holds for at least one of these.', (place, keys) =>
    keyTest(place, sql`?| ${bind(keys, 'text[]')}`),
  ),
  hasAllKeys: operator(listOf(text), '`hasKey` holds for all of these.', (place, keys) =>
    keyTest(place, sql`?& ${bind(keys, 'text[]')}`),
  ),
  exists: operator(
    boolean,
    'The path leads to a value, JSON null included (true), or is missing (false).',
    (place, wanted) => (wanted ? sql`${place.value} is not null` : sql`${place.value} is null`),
  ),
  type: operator(
    { ...text, type: jsonTypeEnum },
    'Has this JSON type.',
    (place, type) => sql`jsonb_typeof(${place.value}) = ${bind(type, 'text')}`,
  ),
  ...inequalities(
    json,
    ({ value }: Place, sign, other) =>
      sql`(${comparable(value)} ${sign} ${bind(other.text, 'jsonb')} and ${isOfType(value, typeOf(other.value))})`,
    ', and has its JSON type',
  ),
  text: textOperator,
  number: step(
    present(orderedKind({ sqlType: 'numeric', operand: decimal }).filter),
    'Is a number, or a string that spells one, and matches.',
    (place) => toNumber(place.value, place.text),
  ),
  dateTime: step(
    present(scalarKinds.timestamptz.filter),
    'Is a string that spells an ISO 8601 date or instant, and matches. With no offset it is UTC.',
    (place) => toInstant(place.text),
  ),
  length: step(
    scalarKinds.int4.filter,
    'Is an array whose number of elements matches.',
    (place) => sql`jsonb_array_length(${onlyIf('array', place.value)})`,
    isArray,
  ),
  keys: step(
    computed(textArrayKind.filter),
    'Is an object whose keys, sorted by code point, match.',
    (place) => toKeys(place.value),
    (place) => isOfType(place.value, 'object'),
  ),
  ...elementOperators(allFilters(self)),
  search: operator(
    text,
    'The strings at or under the path have these words. Takes `"a phrase"`, `-without` and `or`.',
    search,
  ),
  jsonPath: withJsonPath('This SQL/JSON path finds something, as `@?` has it.', findsSomething),
  jsonPredicate: withJsonPath('This SQL/JSON path predicate is true, as `@@` has it.', isTrue),
  variables: { type: 'JSON', description: 'An object with the variables of `jsonPath` and `jsonPredicate`.' },
  ...connectives(self, (place) => place.optional()),
});

/** Follows a path, taking each `[*]` as `some`. */
function follow(place: Place, path: Path, scope: Scope, test: (place: Place) => Condition): Condition {
  const each = path.indexOf(EACH);
  const before = each === -1 ? path : path.slice(0, each);
  const reached = isSingle(before) ? place.down(before) : place;
  if (each === -1) return test(reached);
  return someElement(reached, scope, (element) =>
    follow(element, path.slice(each + 1), scope.deeper(), test),
  );
}

const jsonFilter = defineFilter<Place, Place>({
  name: 'JsonFilter',
  description: 'Conditions on a JSON value, or on its part at `path`. All must hold.',
  operators: jsonOperators,
  enter(place, part, scope, apply) {
    const { at, limits } = scope.field('path');
    const path = parsePath(part.path ?? '', at, limits);
    enforce(limits, 'jsonDepth', place.path.length + path.length, "The number of the path's steps", at);
    const variables: Json | undefined = readField(part, 'variables', jsonVariables, scope);
    return follow(place.down([], variables), path, scope, apply);
  },
});

const jsonFilters = allFilters(jsonFilter);

export function jsonbKind({ hasKeysIndex = false } = {}): ScalarKind {
  return {
    name: 'Json',
    update: jsonColumnUpdate,
    sqlType: 'jsonb',
    hasPaths: true,
    filter: {
      type: jsonFilters.type,
      toSql: (column, input, scope) =>
        jsonFilters.toSql(
          new Place(column, [], { column, path: [], hasKeysIndex, indexes: scope.compilation.indexes }),
          input,
          scope,
        ),
    },
    operand: { type: 'JSON', read: (input, scope) => json.read(input, scope).text },
    output: 'JSON',
    decode: (printed) => new RawJson(printed),
    sortBy: (column, { path, ignoreCase }, { settings }) => ({
      sql: sortValue(valueAt(column, path), ignoreCase, settings),
      sqlType: 'jsonb',
    }),
    toJsonb: (column) => column,
  };
}
