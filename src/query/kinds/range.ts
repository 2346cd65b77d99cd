import { type SQL, sql } from 'drizzle-orm';
import { isNull, not, type Operator, operator, plainFilter, step } from '../filter.js';
import type { InputField } from '../input-type.js';
import type { Kind, RecordType, ScalarKind } from '../kind.js';
import { boolean, type Operand, readField, readObject } from '../operands.js';
import { bind } from '../sql.js';
import { inequalities } from './ordered.js';

const descriptions = {
  lower: 'The lower bound. Null: unbounded.',
  upper: 'The upper bound. Null: unbounded.',
  lowerInclusive: 'Whether the lower bound itself is in the range.',
  upperInclusive: 'Whether the upper bound itself is in the range.',
  isEmpty: 'Whether the range holds nothing. Then it has no bounds.',
};

function rangeOperand(sqlType: string, element: ScalarKind): Operand<string> {
  const flag = (name: keyof typeof descriptions, defaultValue: boolean): InputField => ({
    type: 'Boolean',
    required: true,
    defaultValue,
    description: descriptions[name],
  });
  return {
    type: {
      form: 'object',
      name: `${element.name}RangeInput`,
      description: `A range of ${element.name}.`,
      fields: () => ({
        lower: { type: element.operand.type, description: descriptions.lower },
        upper: { type: element.operand.type, description: descriptions.upper },
        lowerInclusive: flag('lowerInclusive', true),
        upperInclusive: flag('upperInclusive', false),
        isEmpty: flag('isEmpty', false),
      }),
    },
    read(input, scope) {
      const range = readObject(input, scope);
      // No bound that passes its operand's check holds a quote or a backslash.
      const [lower, upper] = ['lower', 'upper'].map(
        (name) => readField(range, name, element.operand, scope)?.replace(/.+/, '"$&"') ?? '',
      );
      if (range.isEmpty) {
        if (lower || upper) throw scope.invalid('range', input, 'expected no bounds, since isEmpty is true');
        return 'empty';
      }
      const text = `${range.lowerInclusive ? '[' : '('}${lower},${upper}${range.upperInclusive ? ']' : ')'}`;
      if (lower && upper) scope.check('range', text.replaceAll('"', ''), bind(text, sqlType));
      return text;
    },
  };
}

function rangeOutput(element: ScalarKind): RecordType {
  const fields = Object.entries(descriptions).map(([name, description]) => {
    const isBound = name === 'lower' || name === 'upper';
    return [name, { type: isBound ? element.output : 'Boolean', nullable: isBound, description }] as const;
  });
  return {
    form: 'record',
    name: `${element.name}Range`,
    description: `A range of ${element.name}.`,
    fields: Object.fromEntries(fields),
  };
}

export function rangeKind(sqlType: string, element: ScalarKind): Kind {
  const operand = rangeOperand(sqlType, element);
  const compare = (value: SQL, sign: SQL, other: string): SQL =>
    sql`${value} ${sign} ${bind(other, sqlType)}`;
  const against = (sign: string, description: string): Operator =>
    operator(operand, description, (value: SQL, other) => compare(value, sql.raw(sign), other));
  const bound = (name: 'lower' | 'upper'): Operator =>
    step(
      element.filter,
      `Is not empty, and its ${name} bound matches. An unbounded side is null.`,
      (value) => sql`${sql.raw(name)}(${value})`,
      (value) => sql`not isempty(${value})`,
    );

  return {
    sqlType,
    operand,
    output: rangeOutput(element),
    filter: plainFilter<SQL>(
      `${element.name}RangeFilter`,
      `Conditions on a range of ${element.name}. All must hold.`,
      (self) => ({
        equals: against('=', 'Is this range.'),
        contains: against('@>', 'Holds all of this range.'),
        containsValue: operator(
          element.operand,
          'Holds this value.',
          (value, point) => sql`${value} @> ${bind(point, element.sqlType)}`,
        ),
        containedBy: against('<@', 'Lies within this range, or is empty.'),
        overlaps: against('&&', 'Shares a value with this range.'),
        whollyBefore: against('<<', 'Ends before this range starts.'),
        whollyAfter: against('>>', 'Starts after this range ends.'),
        startsNotBefore: against('&>', 'Does not reach below this range.'),
        endsNotAfter: against('&<', 'Does not reach above this range.'),
        adjacentTo: against('-|-', 'Touches this range, with no gap and no overlap.'),
        ...inequalities(operand, compare, ', by lower bound and then by upper'),
        lower: bound('lower'),
        upper: bound('upper'),
        isEmpty: operator(boolean, 'Holds nothing (true), or something (false).', (value, wanted) =>
          wanted ? sql`isempty(${value})` : sql`not isempty(${value})`,
        ),
        isNull,
        not: not(self),
      }),
    ),
    decode(printed) {
      const [lower, upper] = printed === 'empty' ? [] : printed.slice(1, -1).replaceAll('"', '').split(',');
      return {
        lower: lower ? element.decode(lower) : null,
        upper: upper ? element.decode(upper) : null,
        lowerInclusive: printed.startsWith('['),
        upperInclusive: printed.endsWith(']'),
        isEmpty: printed === 'empty',
      };
    },
    toJsonb: (value) => sql`(case when ${value} is not null then jsonb_build_object(
      'lower', ${element.toJsonb(sql`lower(${value})`)}, 'upper', ${element.toJsonb(sql`upper(${value})`)},
      'lowerInclusive', lower_inc(${value}), 'upperInclusive', upper_inc(${value}), 'isEmpty', isempty(${value})) end)`,
    hasPaths: true,
    sortBy: (value, { path }, scope) => {
      if (path.length === 0) return undefined;
      const [name, ...rest] = path;
      if (rest.length === 0 && (name === 'lower' || name === 'upper'))
        return { sql: sql`${sql.raw(name)}(${value})`, sqlType: element.sqlType };
      throw scope.field('path').invalid('path', [...path], 'expected "lower" or "upper" for a range');
    },
  };
}
