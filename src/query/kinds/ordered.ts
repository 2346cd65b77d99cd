import { type SQL, sql } from 'drizzle-orm';
import { isNull, not, type Operators, operator, plainFilter } from '../filter.js';
import type { EnumType, ScalarName } from '../input-type.js';
import type { ScalarKind } from '../kind.js';
import { listOf, type Operand } from '../operands.js';
import type { Scope } from '../scope.js';
import { bind } from '../sql.js';

/** `gt`, `gte`, `lt` and `lte`. */
export function inequalities<Value, Input>(
  operand: Operand<Input>,
  compare: (value: Value, sign: SQL, input: Input, scope: Scope) => SQL,
  suffix = '',
): Operators<Value> {
  const inequality = (sign: string, description: string): Operators<Value>[string] =>
    operator(operand, `${description} this${suffix}.`, (value: Value, input, scope) =>
      compare(value, sql.raw(sign), input, scope),
    );
  return {
    gt: inequality('>', 'Is greater than'),
    gte: inequality('>=', 'Is greater than or equal to'),
    lt: inequality('<', 'Is less than'),
    lte: inequality('<=', 'Is less than or equal to'),
  };
}

export interface OrderedType {
  readonly sqlType: string;
  readonly comparedAs?: string;
  readonly operand: Operand<string, ScalarName | EnumType>;
  readonly decode?: (text: string) => unknown;
  readonly toJsonb?: (value: SQL) => SQL;
}

/** A kind whose values can only be compared. */
export function orderedKind({
  sqlType,
  comparedAs = sqlType,
  operand,
  decode,
  toJsonb,
}: OrderedType): ScalarKind {
  const name = typeof operand.type === 'string' ? operand.type : operand.type.name;
  return {
    name,
    sqlType,
    comparedAs,
    operand,
    output: operand.type,
    decode: decode ?? ((text) => text),
    toJsonb: toJsonb ?? ((value) => sql`to_jsonb(${value})`),
    filter: plainFilter<SQL>(
      `${name}Filter`,
      `Conditions on a value of type ${name}. All must hold.`,
      (self) => ({
        equals: operator(
          operand,
          'Equals this.',
          (value, other) => sql`${value} = ${bind(other, comparedAs)}`,
        ),
        in: operator(
          listOf(operand),
          'Equals one of these. An empty list matches nothing.',
          (value, list) => sql`${value} = any(${bind(list, `${comparedAs}[]`)})`,
        ),
        ...inequalities(
          operand,
          (value: SQL, sign, other) => sql`${value} ${sign} ${bind(other, comparedAs)}`,
        ),
        isNull,
        not: not(self),
      }),
    ),
  };
}
