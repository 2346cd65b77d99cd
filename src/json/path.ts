import { badInput, quote } from '../errors.js';
import { enforce, type Limits } from '../limits.js';
import { closingQuote } from './parse.js';
import { showJson } from './stringify.js';
import { checkText } from './text.js';
import { ExactNumber } from './value.js';

/** `[*]`: every element of an array. */
export const EACH: unique symbol = Symbol('each');

/** An object's key, or an array's index (negative from the end). */
export type Step = string | number;
export type Path = readonly (Step | typeof EACH)[];

/** PostgreSQL subscripts are 32-bit, and no jsonb array is longer than this. */
const LARGEST_INDEX = 2 ** 30;
const NAME = /[^.[\]]+/y;
const INDEX = /(0|-?[1-9][0-9]*|\*)\]/y;

/** Reads the `Path` scalar: text such as `items[0].sku`, or a list of keys and indexes. */
export function parsePath(input: unknown, at: string, limits: Limits): Path {
  const fail = (reason: string): never => {
    throw badInput(`path ${showJson(input)}`, at, reason);
  };
  let path: Path;
  if (typeof input === 'string') path = parseText(input, limits.jsonDepth + 1, fail);
  else if (Array.isArray(input)) path = input.map((step) => listStep(step, fail));
  else return fail('expected a string, or a list of keys and indexes');

  enforce(limits, 'jsonDepth', path.length, "The number of the path's steps", at);
  for (const step of path) {
    if (typeof step === 'string') checkText(step, at);
    if (typeof step === 'number' && Math.abs(step) > LARGEST_INDEX) {
      fail(`expected an index between -${LARGEST_INDEX} and ${LARGEST_INDEX}`);
    }
  }
  return path;
}

/** A path that names one place. `use` completes "[*] cannot be used ...". */
export function parseSinglePath(input: unknown, at: string, limits: Limits, use: string): readonly Step[] {
  const path = parsePath(input, at, limits);
  if (isSingle(path)) return path;
  throw badInput(`path ${showJson(input)}`, at, `[*] cannot be used ${use}; name one element, such as [0]`);
}

export function isSingle(path: Path): path is readonly Step[] {
  return !path.includes(EACH);
}

/** The text that `parsePath` reads back as `path`. The whole value is the empty string. */
export function formatPath(path: Path): string {
  return path.reduce<string>(appendStep, '');
}

/** Extends a path's text, or an input's path, by one step. */
export function appendStep(text: string, step: Path[number]): string {
  if (step === EACH) return `${text}[*]`;
  if (typeof step === 'number') return `${text}[${step}]`;
  if (/^[^.[\]\p{C}]+$/u.test(step) && step.trim() === step) return text ? `${text}.${step}` : step;
  return `${text}[${JSON.stringify(step)}]`;
}

function listStep(step: unknown, fail: (reason: string) => never): Step {
  if (typeof step === 'string' || (typeof step === 'number' && Number.isInteger(step))) return step;
  if (step instanceof ExactNumber && /^-?[0-9]+(\.0+)?$/.test(step.text)) return Number(step.text);
  return fail(`expected a key or a whole number in the list, not ${showJson(step)}`);
}

/** Reads no more than `mostSteps`. */
function parseText(text: string, mostSteps: number, fail: (reason: string) => never): Path {
  const path: Path[number][] = [];
  let position = 0;
  const take = (pattern: RegExp): RegExpExecArray | null => {
    pattern.lastIndex = position;
    const match = pattern.exec(text);
    if (match) position = pattern.lastIndex;
    return match;
  };

  while (position < text.length && path.length < mostSteps) {
    if (text.startsWith('["', position)) {
      const end = closingQuote(text, position + 1) + 1;
      if (text[end] !== ']') fail('expected "] after the quoted key');
      path.push(quotedKey(text.slice(position + 1, end), fail));
      position = end + 1;
    } else if (text[position] === '[') {
      position++;
      const index = take(INDEX)?.[1] ?? fail('expected an index or * inside the brackets');
      path.push(index === '*' ? EACH : Number(index));
    } else {
      if (position > 0 && text[position++] !== '.') {
        fail(`expected a dot or a bracket after ${quote(text.slice(0, position - 1))}`);
      }
      path.push(take(NAME)?.[0] ?? fail('expected a key; write an odd one as ["a.b"]'));
    }
  }
  return path;
}

function quotedKey(literal: string, fail: (reason: string) => never): string {
  try {
    return JSON.parse(literal);
  } catch {
    return fail('expected a JSON string inside the brackets');
  }
}
