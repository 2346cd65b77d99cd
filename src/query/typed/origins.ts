import { RequestError } from '../../errors.js';
import { isObject } from '../../json/value.js';
import type { Scope } from '../scope.js';

// The compiler sees only the untyped twin of an input, and names its places in errors. So each part of a twin
// remembers where in the client's input it came from.

const origins = new WeakMap<object, { readonly at: string; readonly isVerbatim: boolean }>();

/** Notes that `part` stands for the input at `scope`, unless it already stands for something inside that. */
export function madeFrom<Part extends object>(scope: Scope, part: Part): Part {
  if (!origins.has(part)) origins.set(part, { at: scope.at, isVerbatim: false });
  return part;
}

/** The same for untyped input that is passed on as it is, so that the places inside it are right already. */
export function copiedFrom<Part extends object>(scope: Scope, part: Part): Part {
  origins.set(part, { at: scope.at, isVerbatim: true });
  return part;
}

/** For a part that takes the place of `replaced`. */
export function inPlaceOf<Part extends object>(replaced: object, part: Part): Part {
  const origin = origins.get(replaced);
  if (origin) origins.set(part, origin);
  return part;
}

/** Runs `work` on translated arguments, and has its errors name the client's own input. */
export async function withOrigins<Args extends object, Result>(
  args: Args,
  work: (args: Args) => Promise<Result>,
): Promise<Result> {
  try {
    return await work(args);
  } catch (error) {
    if (!(error instanceof RequestError) || typeof error.details.inputPath !== 'string') throw error;
    const untyped = error.details.inputPath;
    const inputPath = originOf(args, untyped);
    if (inputPath === untyped) throw error;
    const message = error.message.replace(` at ${untyped}`, () => ` at ${inputPath}`);
    throw new RequestError(error.code, message, { ...error.details, inputPath });
  }
}

function originOf(args: object, at: string): string {
  let found = at;
  let part: unknown = args;
  for (const { 0: step, 1: name = '', index } of at.matchAll(/(\w+)\]?/g)) {
    part = Array.isArray(part) ? part[Number(name)] : isObject(part) ? part[name] : undefined;
    const origin = typeof part === 'object' && part !== null ? origins.get(part) : undefined;
    if (origin?.isVerbatim) return origin.at + at.slice(index + step.length);
    found = origin?.at ?? found;
  }
  return found;
}
