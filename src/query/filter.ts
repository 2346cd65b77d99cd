import { type SQL, sql } from 'drizzle-orm';
import { badInput } from '../errors.js';
import type { Json, JsonObject } from '../json/value.js';
import { type InputField, type InputType, listType, type ObjectType } from './input-type.js';
import { boolean, type Operand, readList, readObject } from './operands.js';
import type { Scope } from './scope.js';
import { allOf, anyOf, type Condition, identifier, negate } from './sql.js';

/** Turns a client's input into a condition on a value. */
export interface Filter<Value = SQL, Type extends InputType = InputType> {
  readonly type: Type;
  toSql(value: Value, input: Json, scope: Scope): Condition;
}

/** One field of a filter. One without `toSql`, such as `ignoreCase`, only modifies those beside it. */
export interface Operator<Value = SQL> extends InputField {
  readonly toSql?: Filter<Value>['toSql'];
  readonly acceptsNull?: boolean;
}

export type Operators<Value = SQL> = Readonly<Record<string, Operator<Value>>>;

export function operator<Value, Input>(
  operand: Operand<Input>,
  description: string,
  toSql: (value: Value, input: Input, scope: Scope) => Condition,
): Operator<Value> {
  return {
    type: operand.type,
    description,
    toSql(value, input, scope) {
      scope.compilation.countCondition(scope.at);
      return toSql(value, operand.read(input, scope), scope);
    },
  };
}

/** An operator that leads to another value, where `filter` applies. `guard` says that there is such a value. */
export function step<Value, Next>(
  filter: Filter<Next>,
  description: string,
  next: (value: Value, scope: Scope) => Next,
  guard?: (value: Value) => SQL,
): Operator<Value> {
  return {
    type: filter.type,
    description,
    toSql(value, input, scope) {
      const condition = filter.toSql(next(value, scope), input, scope);
      return condition && allOf([guard?.(value), condition]);
    },
  };
}

/** Applies a scalar's `filter`, and does not match where the value is NULL. */
export function present(filter: Filter): Filter {
  return {
    type: filter.type,
    toSql(value, input, scope) {
      const condition = filter.toSql(value, input, scope);
      const { not, isNull } = readObject(input, scope);
      const couldMatchNull = not !== undefined || isNull !== undefined;
      return condition && couldMatchNull ? allOf([sql`${value} is not null`, condition]) : condition;
    },
  };
}

/** Applies `filter` to a value that is computed once, and does not match where that value is NULL. */
export function computed(filter: Filter): Filter {
  return {
    type: filter.type,
    toSql(value, input, scope) {
      const alias = scope.compilation.newAlias('v');
      const named = identifier(alias, 'value');
      const condition = filter.toSql(named, input, scope);
      // The limit keeps the planner from pasting the expression into each use, which nested steps multiply.
      const source = sql`(select ${value} as value limit 1) as ${identifier(alias)}`;
      return condition && sql`exists (select from ${source} where ${named} is not null and ${condition})`;
    },
  };
}

export interface FilterDefinition<Value, Subject> {
  readonly name: string;
  readonly description: string;
  readonly operators: (self: Filter<Value>) => Operators<Subject>;
  /** Reads the modifiers, and calls `apply` with what the operators should look at. */
  readonly enter: (
    value: Value,
    part: JsonObject,
    scope: Scope,
    apply: (subject: Subject) => Condition,
  ) => Condition;
}

/** A filter whose operators must all hold. */
export function defineFilter<Value, Subject>(
  definition: FilterDefinition<Value, Subject>,
): Filter<Value, ObjectType> {
  let table: Operators<Subject> | undefined;
  const operators = (): Operators<Subject> => {
    table ??= definition.operators(filter);
    return table;
  };
  const type: ObjectType = {
    form: 'object',
    name: definition.name,
    description: definition.description,
    fields: operators,
  };
  const filter: Filter<Value, ObjectType> = {
    type,
    toSql(value, input, outer) {
      const scope = outer.deeper();
      const part = readObject(input, scope);
      const used = usedOperators(operators(), part, scope);
      const apply = (subject: Subject): Condition =>
        allOf(used.map(({ toSql, operand, at }) => toSql?.(subject, operand, at)));
      return definition.enter(value, part, scope, apply) ?? scope.noCondition();
    },
  };
  return filter;
}

/** A filter with no modifiers. */
export function plainFilter<Value = SQL>(
  name: string,
  description: string,
  operators: (self: Filter<Value>) => Operators<Value>,
): Filter<Value, ObjectType> {
  return defineFilter<Value, Value>({
    name,
    description,
    operators,
    enter: (value, _part, _scope, apply) => apply(value),
  });
}

function usedOperators<Value>(
  operators: Operators<Value>,
  part: JsonObject,
  scope: Scope,
): { toSql: Operator<Value>['toSql']; operand: Json; at: Scope }[] {
  return Object.entries(part).map(([name, operand]) => {
    const at = scope.field(name);
    const found = Object.hasOwn(operators, name) ? operators[name] : undefined;
    if (!found) throw badInput('operator', at.at, `expected one of ${Object.keys(operators).join(', ')}`);
    if (operand === null && !found.acceptsNull) {
      throw badInput('operand null', at.at, 'expected a value; leave the operator out to set no condition');
    }
    return { toSql: found.toSql, operand, at };
  });
}

/** A list of filters that must all hold. */
export function allFilters<Value>(filter: Filter<Value>): Filter<Value> {
  return {
    type: listType(filter.type),
    toSql: (value, input, scope) =>
      allOf(readList(input, scope).map((part, index) => filter.toSql(value, part, scope.item(index)))) ??
      scope.noCondition(),
  };
}

export function not<Value>(filter: Filter<Value>): Operator<Value> {
  return {
    type: filter.type,
    description: 'Matches exactly what this filter does not, nulls and missing values included.',
    toSql(value, input, scope) {
      const condition = filter.toSql(value, input, scope.strict('under "not"'));
      return condition && negate(condition);
    },
  };
}

/** `and`, `or` and `not`. `optional` adapts the value for a filter that need not hold of a matching row. */
export function connectives<Value>(
  filter: Filter<Value>,
  optional: (value: Value) => Value = (value) => value,
): Operators<Value> {
  const branch: Filter<Value> = {
    type: filter.type,
    toSql: (value, input, scope) => filter.toSql(optional(value), input, scope),
  };
  return {
    and: { ...allFilters(filter), description: 'All of these hold.' },
    or: {
      type: listType(filter.type),
      description: 'At least one of these holds. An empty list matches nothing.',
      toSql: (value, input, scope) =>
        anyOf(
          readList(input, scope).flatMap(
            (part, index) => branch.toSql(value, part, scope.item(index).strict('under "or"')) ?? [],
          ),
        ),
    },
    not: not(branch),
  };
}

export const isNull: Operator = operator(
  boolean,
  'Is SQL NULL (true), or is not (false).',
  (value: SQL, wanted) => (wanted ? sql`${value} is null` : sql`${value} is not null`),
);

/** The members of something, such as an array's elements: a FROM item, and the member that it yields. */
export interface Members<Member> {
  readonly from: SQL;
  readonly member: Member;
  /** What ties the members to their owner, when `from` does not. */
  readonly belongs?: SQL;
}

/** `some`, `every` and `none`. `hasMembers` tells an empty collection from a value that is none. */
export function quantifiers<Value, Member>(
  filter: Filter<Member>,
  noun: string,
  members: (value: Value, alias: string, scope: Scope) => Members<Member>,
  hasMembers?: (value: Value) => SQL,
): Record<'some' | 'every' | 'none', Operator<Value>> {
  const quantifier = (
    description: string,
    toSql: (find: (test: SQL) => SQL, test: SQL, value: Value) => Condition,
  ): Operator<Value> => ({
    type: filter.type,
    description,
    toSql(value, input, scope) {
      const { from, member, belongs } = members(value, scope.compilation.newAlias('e'), scope);
      const test = filter.toSql(member, input, scope);
      return (
        test &&
        toSql((wanted) => sql`exists (select from ${from} where ${allOf([belongs, wanted])})`, test, value)
      );
    },
  });
  return {
    some: quantifier(`At least one ${noun} matches.`, (find, test) => find(test)),
    every: quantifier(`Every ${noun} matches, or there is none.`, (find, test, value) =>
      allOf([hasMembers?.(value), sql`not ${find(negate(test))}`]),
    ),
    none: quantifier(`No ${noun} matches.`, (find, test, value) =>
      allOf([hasMembers?.(value), sql`not ${find(test)}`]),
    ),
  };
}
