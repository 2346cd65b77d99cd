import type { Step } from '../../../json/path.js';
import { isObject, type Json, member } from '../../../json/value.js';
import type { Maybe } from './draft.js';
import { sameJson } from './same-json.js';

/** A `JsonUpdate` of the API. */
export type JsonStep = { readonly path: Step[] } & (
  | { readonly set: Json }
  | { readonly unset: true }
  | { readonly append: Json[] }
);

/** Past this, sending the part whole is shorter, and stays within the server's limit on lists. */
const MOST_STEPS = 200;

/** The steps that turn `before` into `after`, and touch nothing else. */
export function stepsBetween(before: Maybe, after: Maybe, path: Step[] = []): JsonStep[] {
  if (sameJson(before, after)) return [];
  if (after === undefined) return [{ path, unset: true }];
  const steps = stepsWithin(before, after, path);
  return steps && steps.length <= MOST_STEPS ? steps : [{ path, set: after }];
}

function stepsWithin(before: Maybe, after: Json, path: Step[]): JsonStep[] | undefined {
  if (isObject(before) && isObject(after)) {
    const keys = new Set([...Object.keys(before), ...Object.keys(after)]);
    return [...keys].flatMap((key) => stepsBetween(member(before, key), member(after, key), [...path, key]));
  }
  if (!Array.isArray(before) || !Array.isArray(after)) return undefined;
  const added = after.length - before.length;
  if (added === 0) return after.flatMap((item, index) => stepsBetween(before[index], item, [...path, index]));
  if (added > 0 && added <= MOST_STEPS && sameJson(before, after.slice(0, -added)))
    return [{ path, append: after.slice(-added) }];
  const gone = before.findIndex((item, index) => !sameJson(item, after[index]));
  return added === -1 && sameJson(before.toSpliced(gone, 1), after)
    ? [{ path: [...path, gone], unset: true }]
    : undefined;
}
