import { enforce, type Limits } from '../limits.js';
import { formatPath, type Path, type Step } from './path.js';
import {
  isNumber,
  isObject,
  type Json,
  type JsonObject,
  member,
  numberText,
  setMember,
  typeOf,
} from './value.js';

/** Throws the caller's error for a step that cannot apply. */
export type Refuse = (reason: string) => never;

export function childOf(value: Json | undefined, step: Step): Json | undefined {
  if (typeof step === 'string') return isObject(value) ? member(value, step) : undefined;
  return Array.isArray(value) ? value.at(step) : undefined;
}

export function partAt(value: Json, path: readonly Step[]): Json | undefined {
  return path.reduce<Json | undefined>(childOf, value);
}

/** `expected <what> at "a.b", but found a string` */
export function mismatch(expected: string, path: Path, found: Json | undefined): string {
  const place = path.length === 0 ? 'as the whole value' : `at ${JSON.stringify(formatPath(path))}`;
  return `expected ${expected} ${place}, but found ${describeType(found)}`;
}

export function describeType(value: Json | undefined): string {
  if (value === undefined) return 'nothing';
  if (Array.isArray(value)) return `an array of ${value.length}`;
  if (value === null) return 'null';
  return isObject(value) ? 'an object' : `a ${typeOf(value)}`;
}

/** Replaces the part at `path`, in place, and returns the whole value. Missing parent objects are made. */
export function replaceAt(
  whole: Json | undefined,
  path: readonly Step[],
  change: (part: Json | undefined) => Json,
  refuse: Refuse,
): Json {
  const descend = (value: Json | undefined, depth: number): Json => {
    const step = path[depth];
    if (step === undefined) return change(value);
    if (typeof step === 'string') {
      const object = value === undefined ? {} : value;
      if (!isObject(object)) return refuse(mismatch('an object', path.slice(0, depth), value));
      setMember(object, step, descend(member(object, step), depth + 1));
      return object;
    }
    if (!Array.isArray(value) || step > value.length || step < -value.length) {
      return refuse(mismatch(`an array that reaches [${step}]`, path.slice(0, depth), value));
    }
    value[step < 0 ? value.length + step : step] = descend(value.at(step), depth + 1);
    return value;
  };
  return descend(whole, 0);
}

/** Removes the part at `path`, in place, if there is one. */
export function removeAt(whole: Json, path: readonly Step[]): void {
  const parent = partAt(whole, path.slice(0, -1));
  const step = path.at(-1);
  if (step === undefined || childOf(parent, step) === undefined) return;
  if (Array.isArray(parent)) parent.splice(Number(step), 1);
  else if (isObject(parent)) delete parent[step];
}

/** Makes deep copies, and stops when they add up to more than a document: each copy can double a value. */
export function copier(limits: Limits, at: string): (value: Json) => Json {
  let bytes = 0;
  const copy = (value: Json, depth: number): Json => {
    bytes +=
      1 + (typeof value === 'string' ? value.length : isNumber(value) ? numberText(value).length - 1 : 0);
    enforce(limits, 'documentBytes', bytes, 'The size in bytes of what is copied', at);
    if (!Array.isArray(value) && !isObject(value)) return value;
    enforce(limits, 'jsonDepth', depth, 'The nesting of the JSON', at);
    if (Array.isArray(value)) return value.map((item) => copy(item, depth + 1));
    const object: JsonObject = {};
    for (const [key, child] of Object.entries(value)) {
      bytes += key.length;
      setMember(object, key, copy(child, depth + 1));
    }
    return object;
  };
  return (value) => copy(value, 1);
}
