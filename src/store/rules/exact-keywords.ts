import type { Ajv, FuncKeywordDefinition } from 'ajv';
import { compareDecimals, isMultipleOf } from '../../json/decimal.js';
import { childOf } from '../../json/edit.js';
import { canonicalJson } from '../../json/equal.js';
import { showJson } from '../../json/stringify.js';
import { ExactNumber, isNumber, isObject, type Json, numberText, setMember } from '../../json/value.js';

// Ajv computes in floating point, where 0.07 is no multiple of 0.01 and 2^53 + 1 is not above 2^53. So it is
// given a plain copy of each value, and the keywords that compare values look up the exact original.

const originals = new WeakMap<object, Json>();

/** A copy with JavaScript numbers, each whole only if its original is. */
export function plainCopy(value: Json): unknown {
  if (value instanceof ExactNumber) {
    const number = Math.max(-Number.MAX_VALUE, Math.min(Number(value.text), Number.MAX_VALUE));
    return Number.isInteger(number) && !isMultipleOf(value.text, '1') ? 0.5 : number;
  }
  if (!Array.isArray(value) && !isObject(value)) return value;
  const members: Record<string, unknown> = {};
  if (isObject(value))
    for (const [key, child] of Object.entries(value)) setMember(members, key, plainCopy(child));
  const copy = Array.isArray(value) ? value.map(plainCopy) : members;
  originals.set(copy, value);
  return copy;
}

/** Where Ajv should be told that a whole value lies, so that a bare number has a parent to be found through. */
export function asRoot(value: Json): { data: unknown; parentData: unknown[]; parentDataProperty: number } {
  const parentData = [plainCopy(value)];
  originals.set(parentData, [value]);
  return { data: parentData[0], parentData, parentDataProperty: 0 };
}

function originalOf(parent: object | undefined, step: string | number | undefined): Json | undefined {
  return parent && step !== undefined ? childOf(originals.get(parent), step) : undefined;
}

/** Returns the message for a value that fails. */
type Test = (value: Json) => string | undefined;

function bound(sign: string, holds: (comparison: number) => boolean): (operand: Json) => Test {
  return numeric((value, limit) =>
    holds(compareDecimals(value, limit)) ? undefined : `must be ${sign} ${limit}`,
  );
}

function numeric(test: (value: string, operand: string) => string | undefined): (operand: Json) => Test {
  return (operand) => (value) =>
    isNumber(value) && isNumber(operand) ? test(numberText(value), numberText(operand)) : undefined;
}

function oneOf(choices: readonly Json[]): Test {
  const allowed = new Set(choices.map(canonicalJson));
  const message = `must be ${choices.length === 1 ? showJson(choices[0]) : `one of ${showJson(choices)}`}`;
  return (value) => (allowed.has(canonicalJson(value)) ? undefined : message);
}

const choicesOf: Readonly<Record<string, (operand: Json) => Json[]>> = {
  const: (operand) => [operand],
  enum: (operand) => (Array.isArray(operand) ? operand : []),
};

const keywords: Readonly<Record<string, (operand: Json, choices: readonly Json[]) => Test>> = {
  minimum: bound('>=', (comparison) => comparison >= 0),
  maximum: bound('<=', (comparison) => comparison <= 0),
  exclusiveMinimum: bound('>', (comparison) => comparison > 0),
  exclusiveMaximum: bound('<', (comparison) => comparison < 0),
  multipleOf: numeric((value, divisor) =>
    isMultipleOf(value, divisor) ? undefined : `must be a multiple of ${divisor}`,
  ),
  const: (_operand, choices) => oneOf(choices),
  enum: (_operand, choices) => oneOf(choices),
  uniqueItems: (wanted) => (value) =>
    wanted && Array.isArray(value) && new Set(value.map(canonicalJson)).size < value.length
      ? 'must not have the same item twice'
      : undefined,
};

type Validate = ReturnType<NonNullable<FuncKeywordDefinition['compile']>>;

export function withExactKeywords<Instance extends Pick<Ajv, 'addKeyword' | 'removeKeyword'>>(
  ajv: Instance,
): Instance {
  for (const [keyword, makeTest] of Object.entries(keywords)) {
    ajv.removeKeyword(keyword);
    ajv.addKeyword({
      keyword,
      compile(plain: Json, schema: object): Validate {
        // A meta-schema is Ajv's own, and has no original.
        const operand = originalOf(schema, keyword) ?? plain;
        const allowed = choicesOf[keyword]?.(operand);
        const test = makeTest(operand, allowed ?? []);
        const validate: Validate = (data: unknown, place): boolean => {
          const original = originalOf(place?.parentData, place?.parentDataProperty) ?? null;
          // Under `propertyNames` the data is a key, and its place is that of the object.
          const propertyName = typeof data === 'string' && data !== original ? data : undefined;
          const message = test(propertyName ?? original);
          validate.errors =
            message === undefined ? [] : [{ keyword, message, propertyName, params: { allowed } }];
          return message === undefined;
        };
        return validate;
      },
    });
  }
  return ajv;
}
