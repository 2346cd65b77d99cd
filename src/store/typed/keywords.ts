import { isMultipleOf } from '../../json/decimal.js';
import {
  isNumber,
  isObject,
  type Json,
  type JsonObject,
  member,
  numberText,
  typeOf,
} from '../../json/value.js';
import { type Alternative, listAt } from './alternatives.js';

// What the keywords of one alternative say together.

const EVERY_TYPE = ['object', 'array', 'string', 'integer', 'fraction', 'boolean', 'null'];

/** The values that `enum` and `const` leave, if there is either. */
export function choicesOf(alternative: Alternative): Json[] | undefined {
  const [first, ...others] = alternative.flatMap((part) => {
    const choices = part.const === undefined ? listAt(part, 'enum') : [part.const];
    return choices ? [choices] : [];
  });
  return first?.filter(
    (value) => typeof value !== 'string' || others.every((other) => other.includes(value)),
  );
}

function typeOfChoice(value: Json): string {
  if (!isNumber(value)) return typeOf(value);
  return isMultipleOf(numberText(value), '1') ? 'integer' : 'fraction';
}

/** The types that a value may have. A `number` is an `integer` or a `fraction`. */
export function typesOf(alternative: Alternative): string[] {
  const limits = alternative.flatMap(({ type, nullable }) => {
    if (type === undefined) return [];
    const named = [type, nullable === true ? 'null' : []].flat();
    return [named.includes('number') ? [...named, 'integer', 'fraction'] : named];
  });
  const choices = choicesOf(alternative);
  if (choices) limits.push(choices.map(typeOfChoice));
  if (limits.length > 0) return EVERY_TYPE.filter((type) => limits.every((limit) => limit.includes(type)));
  // Many schemas leave out a type that their other keywords imply.
  if (alternative.some((part) => 'properties' in part)) return ['object', 'null'];
  return alternative.some((part) => 'items' in part) ? ['array', 'null'] : EVERY_TYPE;
}

export function hasFormat(alternative: Alternative, format: string): boolean {
  return alternative.some((part) => part.format === format);
}

export function fits32Bits(alternative: Alternative): boolean {
  const toNumber = (value: Json | undefined): number =>
    isNumber(value) ? Number(numberText(value)) : Number.NaN;
  const isAbove = (value: Json | undefined, margin = 0): boolean => toNumber(value) + margin >= -(2 ** 31);
  const isBelow = (value: Json | undefined, margin = 0): boolean => toNumber(value) - margin < 2 ** 31;
  const choices = choicesOf(alternative)?.filter(isNumber);
  if (choices) return choices.every((value) => isAbove(value) && isBelow(value));
  return (
    hasFormat(alternative, 'int32') ||
    (alternative.some((part) => isAbove(part.minimum) || isAbove(part.exclusiveMinimum, 1)) &&
      alternative.some((part) => isBelow(part.maximum) || isBelow(part.exclusiveMaximum, 1)))
  );
}

export function requiredKeysOf(alternative: Alternative): string[] {
  return alternative.flatMap((part) => listAt(part, 'required') ?? []).map(String);
}

export function declaredKeysOf(alternative: Alternative): string[] {
  return alternative.flatMap(({ properties }) => (isObject(properties) ? Object.keys(properties) : []));
}

/** The schemas that all apply to one key. */
export function schemasAt(alternative: Alternative, key: string): Json[] {
  return alternative.flatMap(({ properties }) =>
    isObject(properties) ? (member(properties, key) ?? []) : [],
  );
}

/** The schemas of which each element fits one. */
export function elementSchemasOf(part: JsonObject): (Json | undefined)[] {
  const older = listAt(part, 'items');
  const leading = older ?? listAt(part, 'prefixItems') ?? [];
  const endsThere = isNumber(part.maxItems) && Number(numberText(part.maxItems)) <= leading.length;
  return endsThere ? leading : [...leading, older ? part.additionalItems : part.items];
}

export function descriptionOf(parts: readonly JsonObject[]): string | undefined {
  return [...parts.map((part) => part.description), ...parts.map((part) => part.title)].find(
    (text): text is string => typeof text === 'string' && text.trim() !== '',
  );
}
