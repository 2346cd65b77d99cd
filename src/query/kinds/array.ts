import { type SQL, sql } from 'drizzle-orm';
import type { Json } from '../../json/value.js';
import { arrayOperand } from '../array-operand.js';
import {
  computed,
  type Filter,
  isNull,
  not,
  type Operator,
  type Operators,
  operator,
  plainFilter,
  quantifiers,
  step,
} from '../filter.js';
import { type InputField, listType } from '../input-type.js';
import type { Kind, OutputType, ScalarKind } from '../kind.js';
import { int, listOf, readField, readObject } from '../operands.js';
import { allOf, bind, identifier, integer } from '../sql.js';
import { arrayUpdate } from '../update/array-column.js';
import { scalarKinds, unrepresentable } from './scalars.js';
import { caseAware, plainTextKind } from './text.js';

const MOST_DIMENSIONS = 6;
/** No array is this long, and a subscript reckoned from it still fits 32 bits. */
const FAR_INDEX = 2 ** 30;

/** PostgreSQL counts from 1, or from wherever the array says that it starts. */
function subscript(array: SQL, index: number, dimension = 1): SQL {
  const offset = Math.max(-FAR_INDEX, Math.min(index, FAR_INDEX));
  return offset < 0
    ? sql`array_upper(${array}, ${integer(dimension)}) + ${integer(offset + 1)}`
    : sql`array_lower(${array}, ${integer(dimension)}) + ${integer(offset)}`;
}

function elementAt(element: ScalarKind): Operator {
  const fields: Record<string, InputField> = {
    index: {
      type: listType('Int'),
      required: true,
      description: 'Counts from 0, or from the end if negative. One for each dimension.',
    },
    is: { type: element.filter.type, required: true, description: 'What the element must meet.' },
  };
  return {
    type: {
      form: 'object',
      name: `${element.name}ArrayAt`,
      description: 'One element of an array.',
      fields: () => fields,
    },
    description: 'Has an element at this index, and it matches.',
    toSql(array, input, scope) {
      const part = readObject(input, scope);
      const indexes = readField(part, 'index', listOf(int), scope) ?? [];
      if (indexes.length < 1 || indexes.length > MOST_DIMENSIONS) {
        throw scope.field('index').invalid('index', indexes, `expected 1 to ${MOST_DIMENSIONS} numbers`);
      }
      const subscripts = indexes.map((index, dimension) => sql`[${subscript(array, index, dimension + 1)}]`);
      const condition = element.filter.toSql(
        sql`(${array})${sql.join(subscripts)}`,
        part.is ?? null,
        scope.field('is'),
      );
      const isThere = indexes.map(
        (index, dimension) =>
          sql`array_length(${array}, ${integer(dimension + 1)}) > ${integer(index < 0 ? -index - 1 : index)}`,
      );
      return (
        condition && allOf([sql`array_ndims(${array}) = ${integer(indexes.length)}`, ...isThere, condition])
      );
    },
  };
}

function slice(name: string, arrayFilter: Filter): Operator {
  const fields: Record<string, InputField> = {
    start: {
      type: 'Int',
      required: true,
      defaultValue: 0,
      description: 'Counts from 0, or from the end if negative.',
    },
    end: { type: 'Int', description: 'The first index that is not included. Left out: to the end.' },
    is: { type: arrayFilter.type, required: true, description: 'What the slice must meet.' },
  };
  return {
    type: {
      form: 'object',
      name: `${name}Slice`,
      description: 'A run of elements.',
      fields: () => fields,
    },
    description: 'The elements from `start` up to `end` match, as an array.',
    toSql(array, input, scope) {
      const part = readObject(input, scope);
      if (part.end === null)
        throw scope.field('end').invalid('operand', null, 'expected an index, or no `end`');
      const first = subscript(array, readField(part, 'start', int, scope) ?? 0);
      const end = subscript(array, readField(part, 'end', int, scope) ?? FAR_INDEX);
      // An empty array has no bounds, and a NULL subscript would make its slice NULL.
      const sliced = sql`(${array})[coalesce(${first}, 1):coalesce(${end} - 1, 0)]`;
      return computed(arrayFilter).toSql(sliced, part.is ?? null, scope.field('is'));
    },
  };
}

function arrayOperators(element: ScalarKind, dimensions: number, self: Filter): Operators {
  const withList = (sign: string, description: string): Operator =>
    operator(
      listOf(element.operand),
      description,
      (value: SQL, list) => sql`${value} ${sql.raw(sign)} ${bind(list, `${element.sqlType}[]`)}`,
    );
  const isArray = (value: SQL): SQL => sql`${value} is not null`;
  return {
    equals: operator(
      arrayOperand(element, dimensions, false),
      'Has exactly these elements, in this order.',
      (value, other) => sql`${value} = ${bind(other, `${element.sqlType}[]`)}`,
    ),
    contains: withList('@>', 'Has every one of these elements.'),
    containedBy: withList('<@', 'Has no element besides these.'),
    overlaps: withList('&&', 'Shares at least one element with the list. An empty list matches nothing.'),
    length: step(
      scalarKinds.int4.filter,
      'The number of elements.',
      (value) => sql`cardinality(${value})`,
      isArray,
    ),
    at: elementAt(element),
    slice: slice(nameOf(element, dimensions), self),
    ...quantifiers(
      element.filter,
      'element',
      (value: SQL, alias) => ({
        from: sql`unnest(${value}) as ${identifier(alias)}(value)`,
        member: identifier(alias, 'value'),
      }),
      isArray,
    ),
    isNull,
    not: not(self),
  };
}

function nameOf(element: ScalarKind, dimensions: number): string {
  return `${element.name}Array${dimensions > 1 ? dimensions : ''}`;
}

/** `to_jsonb` spells an instant in a way of its own. Unnesting would flatten a nested array. */
function eachToJsonb(element: ScalarKind, array: SQL): SQL {
  const items = sql`select ${element.toJsonb(sql`item.value`)} from unnest(${array}) with ordinality as item(value, place) order by item.place`;
  return sql`(case when array_ndims(${array}) = 1 then to_jsonb(array(${items})) else to_jsonb(${array}) end)`;
}

export interface ArrayShape {
  /** As the column declares. PostgreSQL does not enforce it. */
  readonly dimensions?: number;
  readonly nullableItems?: boolean;
}

export function arrayKind(
  element: ScalarKind,
  { dimensions = 1, nullableItems = true }: ArrayShape = {},
): Kind {
  const name = nameOf(element, dimensions);
  const decodeLevel = (value: Json, level: number): unknown => {
    if (Array.isArray(value) !== level < dimensions) {
      throw unrepresentable(
        `does not have ${dimensions} dimensions; set the column's "dimensions" in the configuration`,
      );
    }
    if (Array.isArray(value)) return value.map((item) => decodeLevel(item, level + 1));
    return typeof value === 'string' ? element.decode(value) : null;
  };
  let output: OutputType = { form: 'list', of: element.output, nullableItems };
  for (let level = 1; level < dimensions; level++) output = { form: 'list', of: output, nullableItems };
  return {
    sqlType: `${element.sqlType}[]`,
    filter: plainFilter<SQL>(
      `${name}Filter`,
      `Conditions on an array of ${element.name}. All must hold.`,
      (self) => arrayOperators(element, dimensions, self),
    ),
    operand: arrayOperand(element, dimensions, nullableItems),
    output,
    update: arrayUpdate(name, element, dimensions),
    select: (value) => sql`to_json(${value}::text[])`,
    decode: (text) => decodeLevel(JSON.parse(text), 0),
    sortBy: (value, { ignoreCase }, { settings }) =>
      ignoreCase && element.name === 'String'
        ? {
            sql: sql`lower(${caseAware(sql`${value}::text`, settings, ANY_COLLATION)})::text[]`,
            sqlType: 'text[]',
          }
        : undefined,
    toJsonb: (value) => (element.name === 'DateTime' ? eachToJsonb(element, value) : sql`to_jsonb(${value})`),
  };
}

const ANY_COLLATION = { sqlType: 'text', collation: 'bytewise' } as const;

export const textArrayKind = arrayKind(plainTextKind, { nullableItems: false });
