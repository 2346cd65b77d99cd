import { compareDecimals } from '../../../json/decimal.js';
import { childOf } from '../../../json/edit.js';
import { isNumber, isObject, type Json, type JsonObject, member, numberText } from '../../../json/value.js';
import type { Maybe } from './draft.js';
import { type Field, type Problem, REQUIRED } from './field.js';
import { under } from './read-draft.js';
import { sameJson } from './same-json.js';

const here = (message: string): Problem[] => [{ path: [], message }];

/**
 * What the form itself asks of a value. The rules of a schema are left to the server. A stored part that has not
 * changed is not judged, so it never stands in the way of saving another.
 */
export function checkValue(field: Field, value: Maybe, stored: Maybe): Problem[] {
  if (stored !== undefined && sameJson(value, stored)) return [];
  if (stored !== undefined && field.isReadOnly) return here('This cannot be changed.');
  if (value === undefined) return field.isRequired ? here(REQUIRED) : [];
  if (field.type === 'array' && Array.isArray(value)) return checkList(field, value, stored);
  if (field.type === 'object' && isObject(value)) return checkObject(field, value, stored);
  return field.isClosed ? here('Enter an object.') : [];
}

function checkList(
  { list: { minItems = 0, maxItems = Infinity }, item }: Field,
  items: Json[],
  stored: Maybe,
): Problem[] {
  const needs = (bound: string, count: number): Problem[] =>
    here(
      `Enter ${minItems === maxItems ? '' : bound}${count} ${count === 1 ? 'item' : 'items'}, not ${items.length}.`,
    );
  if (items.length < minItems) return needs('at least ', minItems);
  if (items.length > maxItems) return needs('at most ', maxItems);
  return items.flatMap((value, index) => {
    // Items move, so one that is stored at another index has not changed either.
    const before =
      item(index).type === 'object' && Array.isArray(stored) && stored.includes(value) ? value : undefined;
    return under(index, checkValue(item(index), value, before));
  });
}

function checkObject(field: Field, object: JsonObject, stored: Maybe): Problem[] {
  const properties = field.properties();
  const unknown = field.isClosed ? Object.keys(object).filter((key) => !properties.has(key)) : [];
  const { lower = null, upper = null } = object;
  return [
    ...unknown.flatMap((key) => under(key, here('There is no such field.'))),
    ...[...properties].flatMap(([key, property]) =>
      under(key, checkValue(property, member(object, key), childOf(stored, key))),
    ),
    ...(field.widget === 'range' && isAbove(lower, upper)
      ? here('The lower bound is above the upper bound.')
      : []),
  ];
}

function isAbove(lower: Json, upper: Json): boolean {
  const [low, high] = [lower, upper].map(magnitudeOf);
  if (lower === 'infinity' || upper === '-infinity')
    return lower !== upper && lower !== null && upper !== null;
  if (low !== undefined && high !== undefined) return compareDecimals(low, high) > 0;
  return typeof lower === 'string' && typeof upper === 'string' && /^\d\d:/.test(lower) && lower > upper;
}

/** A number, or an instant as exact seconds since before the year 1. */
function magnitudeOf(bound: Json): string | undefined {
  if (isNumber(bound)) return numberText(bound);
  if (typeof bound !== 'string' || !/^\d{4}-/.test(bound)) return undefined;
  const [fraction = ''] = /\.\d+/.exec(bound) ?? [];
  const whole = bound.replace(fraction, '');
  const seconds = Date.parse(/T[\d:]+$/.test(whole) ? `${whole}Z` : whole) / 1000;
  return Number.isNaN(seconds) ? undefined : `${seconds + 1e11}${fraction}`;
}
