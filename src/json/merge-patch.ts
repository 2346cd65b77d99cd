import { isObject, type Json, type JsonObject, member, setMember } from './value.js';

/** RFC 7396. Changes neither argument, but the result shares parts with both. */
export function mergePatch(target: Json | undefined, patch: Json): Json {
  if (!isObject(patch)) return patch;
  const merged: JsonObject = isObject(target) ? { ...target } : {};
  for (const [key, value] of Object.entries(patch)) {
    if (value === null) delete merged[key];
    else setMember(merged, key, mergePatch(member(merged, key), value));
  }
  return merged;
}
