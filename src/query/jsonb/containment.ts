import { type SQL, sql } from 'drizzle-orm';
import type { Path } from '../../json/path.js';
import { typeOf } from '../../json/value.js';
import type { CheckedJson } from '../operands.js';
import type { Scope } from '../scope.js';
import { allOf, bind, type Condition } from '../sql.js';
import { comparable, isKeys } from './access.js';
import type { Place } from './place.js';

// A GIN index serves `column @> value`, but no test on a part of the column. So each test here is
// replaced by the containment that says the same, or joined by the containment that it implies.

/** Each matching row is checked against every candidate, where `= any` needs one hash look-up. */
export const MOST_CANDIDATES = 500;
/** Each candidate repeats the path, so a long key in a short request could fill the memory. */
const LONGEST_PATH = 1000;

export function equalsOneOf(place: Place, list: readonly CheckedJson[]): Condition {
  const texts = list.map(({ text }) => text);
  if (place.hasIndex('VALUE') && !texts.includes('null')) return testAny(comparable(place.value), '=', texts);
  const exact = testAny(place.value, '=', texts);
  if (list.length > MOST_CANDIDATES) return exact;
  // Below the top level, a scalar is contained only by its equal.
  return withContainment(place, texts, exact, place.path.length > 0 && list.every(isScalar));
}

export function contains(place: Place, part: CheckedJson): Condition {
  const exact = testAny(place.value, '@>', [part.text]);
  if ((place.anchor?.path.length === 0 && place.path.length === 0) || place.hasIndex('CONTAINMENT'))
    return exact;
  // Only at the top level does an array contain a bare scalar.
  return withContainment(place, isScalar(part) ? [part.text, `[${part.text}]`] : [part.text], exact, true);
}

/** At least one element of the array at `place` passes `test`. */
export function someElement(place: Place, scope: Scope, test: (element: Place) => Condition): Condition {
  const outermost = place.anchor?.hoisted === undefined;
  const hoisted = place.anchor?.hoisted ?? [];
  const { from, member } = place.elements(scope.compilation.newAlias('e'), hoisted);
  const condition = test(member);
  return (
    condition && allOf([...(outermost ? hoisted : []), sql`exists (select from ${from} where ${condition})`])
  );
}

function withContainment(
  place: Place,
  candidates: readonly string[],
  exact: SQL,
  sameUnderKeys: boolean,
): Condition {
  const { anchor } = place;
  if (!anchor) return exact;
  const path = [...anchor.path, ...place.path];
  if (wrap('', path).length > LONGEST_PATH) return exact;
  const implied = testAny(
    anchor.column,
    '@>',
    candidates.map((candidate) => wrap(candidate, path)),
  );
  if (anchor.hoisted) {
    anchor.hoisted.push(implied);
    return exact;
  }
  return sameUnderKeys && isKeys(path) ? implied : allOf([implied, exact]);
}

/** The smallest JSON that has `text` at `path`. Containment ignores an element's position. */
function wrap(text: string, path: Path): string {
  return path.reduceRight<string>(
    (inner, step) => (typeof step === 'string' ? `{${JSON.stringify(step)}:${inner}}` : `[${inner}]`),
    text,
  );
}

function testAny(value: SQL, sign: '=' | '@>', texts: readonly string[]): SQL {
  const [only, ...others] = texts;
  const operand =
    only !== undefined && others.length === 0 ? bind(only, 'jsonb') : sql`any(${bind(texts, 'jsonb[]')})`;
  return sql`${value} ${sql.raw(sign)} ${operand}`;
}

function isScalar({ value }: CheckedJson): boolean {
  return typeOf(value) !== 'object' && typeOf(value) !== 'array';
}
