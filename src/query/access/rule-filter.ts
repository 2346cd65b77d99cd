import { badInput, quote } from '../../errors.js';
import { showJson } from '../../json/stringify.js';
import { isObject, type Json, type JsonObject, member, setMember } from '../../json/value.js';
import type { InputType, ObjectType } from '../input-type.js';

/** Gives a claim as an operand of this type, or undefined if the token lacks it. */
export type ClaimReader = (name: string, type: InputType) => Json | undefined;

interface Place {
  readonly at: string;
  readonly readClaim: ClaimReader;
  /** Whether an empty list here matches nothing, as for `in`. Every value contains one. */
  readonly takesEmpty?: boolean;
  /** Under `not` or `none`, where leaving a branch out would let more rows through. */
  readonly isNegated: boolean;
}

const CLAIM = '$claim';
/** These are paths or patterns, and a token gives only plain values. */
const NO_OPERANDS = ['path', 'jsonPath', 'jsonPredicate', 'xpath', 'namespaces', 'like', 'regex', 'search'];
const ALTERNATIVES = ['in', 'overlaps', 'hasAnyKeys', 'containedBy'];

/**
 * Reads a rule's filter as GraphQL would read an argument, and fills its claims in.
 * A missing or empty claim takes away the nearest branch of an `or`, or else the whole filter, which gives undefined.
 */
export function fillFilter(
  type: ObjectType,
  where: Json,
  at: string,
  readClaim: ClaimReader,
): Json | undefined {
  return fill(type, where, { at, readClaim, isNegated: false });
}

function fill(type: InputType, input: Json, place: Place): Json | undefined {
  const claim = claimIn(input, place);
  if (claim !== undefined) {
    if (isFilter(type)) throw badInput('claim', place.at, 'expected a filter; a claim is only an operand');
    const value = place.readClaim(claim, type);
    return value !== undefined && isEmpty(value) && !(place.takesEmpty && Array.isArray(value))
      ? undefined
      : value;
  }
  if (input === null) return null;
  if (typeof type === 'string') return fillValue(input, place);
  if (type.form === 'object') return fillObject(type, input, place);
  if (type.form === 'list') return allPresent(fillItems(type.of, input, place));
  if (typeof input === 'string' && Object.hasOwn(type.values, input)) return type.values[input]?.value;
  throw badInput(
    `value ${showJson(input)}`,
    place.at,
    `expected one of ${Object.keys(type.values).join(', ')}`,
  );
}

function fillItems(type: InputType, input: Json, place: Place): (Json | undefined)[] {
  if (!Array.isArray(input)) return [fill(type, input, place)];
  return input.map((item, index) => fill(type, item, { ...place, at: `${place.at}[${index}]` }));
}

function fillObject(type: ObjectType, input: Json, place: Place): Json | undefined {
  if (!isObject(input)) throw badInput(`value ${showJson(input)}`, place.at, 'expected an object');
  const fields = type.fields();
  const unknown = Object.keys(input).find((name) => !Object.hasOwn(fields, name));
  if (unknown !== undefined)
    throw badInput(`key ${quote(unknown)}`, place.at, `expected one of ${Object.keys(fields).join(', ')}`);

  const members = Object.entries(fields).flatMap(([name, field]): [string, Json | undefined][] => {
    const given = member(input, name);
    const value = given === undefined ? field.defaultValue : given;
    const isNegated = place.isNegated || name === 'not' || name === 'none';
    const inner = { ...place, at: `${place.at}.${name}`, isNegated, takesEmpty: ALTERNATIVES.includes(name) };
    if (value === undefined) {
      if (field.required) throw badInput('filter', place.at, `expected ${quote(name)}`);
      return [];
    }
    if (NO_OPERANDS.includes(name) && !isFilter(field.type))
      return [[name, fill(field.type, value, noClaims(inner))]];
    if (name !== 'or' || isNegated || value === null) return [[name, fill(field.type, value, inner)]];
    return [[name, fillItems(type, value, inner).filter((branch) => branch !== undefined)]];
  });
  return objectOf(members);
}

/** A JSON operand may hold claims at any depth, as in `contains: { owner: { $claim: "sub" } }`. */
function fillValue(input: Json, place: Place): Json | undefined {
  if (Array.isArray(input)) return allPresent(fillItems('JSON', input, place));
  if (isObject(input)) {
    return objectOf(
      Object.entries(input).map(([key, value]) => [
        key,
        fill('JSON', value, { ...place, at: `${place.at}.${key}` }),
      ]),
    );
  }
  return input;
}

function claimIn(input: Json, { at }: Place): string | undefined {
  const keys = isObject(input) ? Object.keys(input) : [];
  // A near miss would be taken for a literal object, which `not` turns into every row.
  if (!isObject(input) || !keys.some((key) => /^\$cl/i.test(key))) return undefined;
  const name = member(input, CLAIM);
  if (keys.length === 1 && typeof name === 'string' && name !== '') return name;
  throw badInput(`claim ${showJson(input)}`, at, `expected {"${CLAIM}":"NAME"}`);
}

function noClaims(place: Place): Place {
  return {
    ...place,
    readClaim() {
      throw badInput('claim', place.at, 'expected a fixed value; a claim is only an operand');
    },
  };
}

function isEmpty(value: Json): boolean {
  return value === '' || ((Array.isArray(value) || isObject(value)) && Object.keys(value).length === 0);
}

function isFilter(type: InputType): boolean {
  return typeof type === 'object' && (type.form === 'list' ? isFilter(type.of) : type.form === 'object');
}

export function allPresent(items: readonly (Json | undefined)[]): Json[] | undefined {
  const present = items.filter((item) => item !== undefined);
  return present.length === items.length ? present : undefined;
}

function objectOf(members: readonly (readonly [string, Json | undefined])[]): JsonObject | undefined {
  const object: JsonObject = {};
  for (const [key, value] of members) {
    if (value === undefined) return undefined;
    setMember(object, key, value);
  }
  return object;
}
