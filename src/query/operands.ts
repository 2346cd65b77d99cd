import { DECIMAL_PATTERN, writtenDigits } from '../json/decimal.js';
import { storableJson } from '../json/storable.js';
import { checkText } from '../json/text.js';
import { isNumber, isObject, type Json, type JsonObject, numberText } from '../json/value.js';
import { enforce } from '../limits.js';
import { type InputType, listType, type ScalarName } from './input-type.js';
import type { Scope } from './scope.js';

/** A type of input, and how to check one and make it ready for SQL. */
export interface Operand<Value, Type extends InputType = InputType> {
  readonly type: Type;
  read(input: Json, scope: Scope): Value;
}

export const text: Operand<string, 'String'> = {
  type: 'String',
  read(input, scope) {
    if (typeof input !== 'string') throw scope.invalid('value', input, 'expected a string');
    return checkText(input, scope.at);
  },
};

export const int: Operand<number, 'Int'> = {
  type: 'Int',
  read(input, scope) {
    if (typeof input === 'number' && Number.isSafeInteger(input)) return input;
    throw scope.invalid('value', input, 'expected a whole number');
  },
};

export const boolean: Operand<boolean, 'Boolean'> = {
  type: 'Boolean',
  read(input, scope) {
    if (typeof input === 'boolean') return input;
    throw scope.invalid('value', input, 'expected true or false');
  },
};

/** A scalar that is sent to PostgreSQL as it was spelt, once it fits the pattern. */
export function spelt<Name extends ScalarName>(
  type: Name,
  pattern: RegExp,
  expected: string,
): Operand<string, Name> {
  return {
    type,
    read(input, scope) {
      const spelling = isNumber(input) ? numberText(input) : input;
      if (typeof spelling === 'string' && pattern.test(spelling)) return spelling;
      throw scope.invalid(type, input, `expected ${expected}`);
    },
  };
}

const anyDecimal = spelt('Decimal', new RegExp(DECIMAL_PATTERN), 'a number, or a string that spells one');

export const decimal: Operand<string, 'Decimal'> = {
  type: 'Decimal',
  read(input, scope) {
    const digits = anyDecimal.read(input, scope);
    enforce(scope.limits, 'numberDigits', writtenDigits(digits), 'The number of digits', scope.at);
    return digits;
  },
};

export interface CheckedJson {
  readonly value: Json;
  readonly text: string;
}

export const json: Operand<CheckedJson, 'JSON'> = {
  type: 'JSON',
  read: (value, scope) => ({ value, text: storableJson(value, scope.at, scope.limits) }),
};

export function listOf<Value>(item: Operand<Value>): Operand<Value[]> {
  return {
    type: { ...listType(item.type), nullableItems: item.type === 'JSON' },
    read: (input, scope) => readList(input, scope).map((value, index) => item.read(value, scope.item(index))),
  };
}

export function readList(input: Json, scope: Scope): Json[] {
  if (!Array.isArray(input)) throw scope.invalid('value', input, 'expected a list');
  enforce(scope.limits, 'listItems', input.length, 'The number of items', scope.at);
  return input;
}

export function readObject(input: Json, scope: Scope): JsonObject {
  if (isObject(input)) return input;
  throw scope.invalid('value', input, 'expected an object');
}

/** A field of an input object. Null is the same as leaving it out. */
export function readField<Value>(
  object: JsonObject,
  name: string,
  operand: Operand<Value>,
  scope: Scope,
): Value | undefined {
  const input = object[name];
  return input === undefined || input === null ? undefined : operand.read(input, scope.field(name));
}
