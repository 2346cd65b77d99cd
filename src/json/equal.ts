import { canonicalDecimal } from './decimal.js';
import { isNumber, isObject, type Json, numberText } from './value.js';

/** The same text for values that are equal as jsonb: the order of keys and the spelling of numbers aside. */
export function canonicalJson(value: Json): string {
  if (isNumber(value)) return canonicalDecimal(numberText(value));
  if (Array.isArray(value)) return `[${value.map(canonicalJson).join(',')}]`;
  if (!isObject(value)) return JSON.stringify(value);
  const members = Object.entries(value).map(
    ([key, child]) => `${JSON.stringify(key)}:${canonicalJson(child)}`,
  );
  return `{${members.sort().join(',')}}`;
}
