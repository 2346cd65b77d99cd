import { RequestError } from '../../errors.js';
import { fits32Bits } from '../../json/shape.js';
import { RawJson, showJson, stringifyJson } from '../../json/stringify.js';
import { isNumber, isObject, type Json, numberText } from '../../json/value.js';
import { DATE, INSTANT_PATTERN } from '../../query/time-patterns.js';
import { isObjectValue, itemTypeOf, type LeafName, type ValueType } from '../../query/typed/value-type.js';

/** What a resolver returns for a stored value, or undefined where it does not fit. */
type Reader = (value: Json) => unknown;

/** A list with more elements that do not fit is itself what does not fit. */
const MOST_MISFITS = 100;

function spelt(pattern: RegExp): Reader {
  return (value) => (typeof value === 'string' && pattern.test(value) ? value : undefined);
}

/** JSON Schema takes `2.0` for an integer, and a client may not. */
function wholeNumber(value: Json): RawJson | undefined {
  const digits = isNumber(value) ? /^(-?\d+)(\.0+)?$/.exec(numberText(value))?.[1] : undefined;
  return digits === undefined ? undefined : new RawJson(digits);
}

const leafReaders: Readonly<Record<LeafName, Reader>> = {
  JSON: (value) => new RawJson(stringifyJson(value)),
  String: (value) => (typeof value === 'string' ? value : undefined),
  Boolean: (value) => (typeof value === 'boolean' ? value : undefined),
  Float: (value) => (isNumber(value) ? new RawJson(numberText(value)) : undefined),
  Integer: wholeNumber,
  Int: (value) => (isNumber(value) && fits32Bits(Number(numberText(value))) ? wholeNumber(value) : undefined),
  Date: spelt(new RegExp(`^${DATE}$`)),
  DateTime: spelt(new RegExp(INSTANT_PATTERN)),
};

/**
 * Turns what `pickSql` selected into a field's value, with an error in the place of each part that does not fit.
 * Unless the schema `isEnforced`, an element of a list may be null whatever it says.
 */
export function storedValueReader(type: ValueType, isNullable: boolean, isEnforced: boolean): Reader {
  const misfit = (found: string): RequestError =>
    new RequestError(
      'VALIDATION_FAILED',
      `The stored value ${found} does not fit the type ${shown(type)}${isNullable ? '' : '!'}.`,
    );
  const read = presentReader(type, isEnforced, misfit);
  return (value) => {
    if (value === null) return isNullable ? null : misfit('is null or missing, and so');
    if (typeof value === 'string' && isObjectValue(itemTypeOf(type)))
      return misfit(`is ${/^[ao]/.test(value) ? 'an' : 'a'} ${value}, and so`);
    return read(value) ?? misfit(showJson(value));
  };
}

function presentReader(type: ValueType, isEnforced: boolean, misfit: (found: string) => Error): Reader {
  if (typeof type === 'string') return leafReaders[type];
  if (type.form === 'object') return (value) => (isObject(value) ? value : undefined);
  if (type.form === 'enum') {
    const values = new Set<Json>(Object.values(type.values).map(({ value }) => value));
    return (value) => (values.has(value) ? value : undefined);
  }
  const readElement = storedValueReader(type.of, type.nullableItems || !isEnforced, isEnforced);
  return (list) => {
    if (!Array.isArray(list)) return undefined;
    const elements: unknown[] = [];
    let misfits = 0;
    for (const element of list) {
      elements.push(readElement(element));
      if (elements.at(-1) instanceof Error && ++misfits > MOST_MISFITS)
        return misfit(`has over ${MOST_MISFITS} elements of another type, and so`);
    }
    return elements;
  };
}

function shown(type: ValueType): string {
  if (typeof type === 'string') return type;
  return type.form === 'list' ? `[${shown(type.of)}]` : type.name;
}
