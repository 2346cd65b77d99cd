import { childOf } from '../../../json/edit.js';
import { isObject, type JsonObject, setMember } from '../../../json/value.js';
import type { Maybe } from './draft.js';
import { sameJson } from './same-json.js';

export type Side = 'mine' | 'theirs';

/** A place where two edits of one version differ. A list counts as one value, since its items may have moved. */
export interface Difference extends Readonly<Record<Side, Maybe>> {
  readonly path: readonly string[];
  readonly changedBy: Side | 'both';
}

export function differences(
  base: Maybe,
  mine: Maybe,
  theirs: Maybe,
  path: readonly string[] = [],
): Difference[] {
  if (sameJson(mine, theirs)) return [];
  if (isObject(mine) && isObject(theirs)) {
    return [...new Set([...Object.keys(mine), ...Object.keys(theirs)])].flatMap((key) =>
      differences(childOf(base, key), childOf(mine, key), childOf(theirs, key), [...path, key]),
    );
  }
  const onlyTheirs = sameJson(base, mine) ? 'theirs' : 'both';
  return [{ path, mine, theirs, changedBy: sameJson(base, theirs) ? 'mine' : onlyTheirs }];
}

/** Whoever changed a place wins there. Where both did, it is the person who is still looking. */
export function naturalSide({ changedBy }: Difference): Side {
  return changedBy === 'theirs' ? 'theirs' : 'mine';
}

/** Their version, with mine at these places. */
export function withMine(theirs: JsonObject, kept: readonly Difference[]): JsonObject {
  return kept.reduce((whole, { path, mine }) => withPart(whole, path, mine), theirs);
}

function withPart(whole: Maybe, [key = '', ...rest]: readonly string[], part: Maybe): JsonObject {
  const copy = isObject(whole) ? { ...whole } : {};
  const value = rest.length === 0 ? part : withPart(childOf(whole, key), rest, part);
  if (value === undefined) delete copy[key];
  else setMember(copy, key, value);
  return copy;
}
