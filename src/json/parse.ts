import { randomUUID } from 'node:crypto';
import { enforce, type Limits } from '../limits.js';
import { ExactNumber, isObject, type Json, setMember } from './value.js';

/** Stands before the digits of a number while it passes through `JSON.parse` as a string. */
const NUMBER_MARK = randomUUID();
const NUMBER = /[-+.0-9eE]+/y;

/**
 * `JSON.parse`, but every number keeps its digits. Throws its `SyntaxError` for what is not JSON.
 * Pass `limits` for text from outside, so that no later walk can overflow the stack. `envelopeDepth` is
 * the nesting allowed on top of the limit, for whatever wraps the user's values.
 */
export function parseJson(text: string, limits?: Limits, envelopeDepth = 0): Json {
  const { depth, inexactNumbers } = scan(text);
  if (limits && depth > limits.jsonDepth + envelopeDepth) {
    enforce(limits, 'jsonDepth', depth, 'The nesting of the JSON');
  }
  const value: Json = JSON.parse(text);
  if (inexactNumbers.length === 0) return value;

  let marked = '';
  let copied = 0;
  for (const [start, end] of inexactNumbers) {
    marked += `${text.slice(copied, start)}"${NUMBER_MARK}${text.slice(start, end)}"`;
    copied = end;
  }
  return restoreNumbers(JSON.parse(marked + text.slice(copied)));
}

function scan(text: string): { depth: number; inexactNumbers: [start: number, end: number][] } {
  const inexactNumbers: [number, number][] = [];
  let depth = 0;
  let deepest = 0;
  for (let index = 0; index < text.length; index++) {
    const character = text.charAt(index);
    if (character === '"') {
      index = closingQuote(text, index);
    } else if (character === '{' || character === '[') {
      deepest = Math.max(deepest, ++depth);
    } else if (character === '}' || character === ']') {
      depth--;
    } else if (character === '-' || (character >= '0' && character <= '9')) {
      NUMBER.lastIndex = index;
      NUMBER.test(text);
      const digits = text.slice(index, NUMBER.lastIndex);
      if (String(Number(digits)) !== digits) inexactNumbers.push([index, NUMBER.lastIndex]);
      index = NUMBER.lastIndex - 1;
    }
  }
  return { depth: deepest, inexactNumbers };
}

/** The index of the quote that closes the string opened at `opening`, or the text's length. */
export function closingQuote(text: string, opening: number): number {
  for (let quote = text.indexOf('"', opening + 1); quote !== -1; quote = text.indexOf('"', quote + 1)) {
    let backslashes = 0;
    while (text.charAt(quote - 1 - backslashes) === '\\') backslashes++;
    if (backslashes % 2 === 0) return quote;
  }
  return text.length;
}

function restoreNumbers(value: Json): Json {
  if (typeof value === 'string') {
    return value.startsWith(NUMBER_MARK) ? new ExactNumber(value.slice(NUMBER_MARK.length)) : value;
  }
  if (Array.isArray(value)) return value.map(restoreNumbers);
  if (isObject(value)) {
    for (const [key, child] of Object.entries(value)) setMember(value, key, restoreNumbers(child));
  }
  return value;
}
