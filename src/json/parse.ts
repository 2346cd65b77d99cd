import { enforce, type Limits } from '../limits.js';
import { writtenDigits } from './decimal.js';
import { isObject, type Json, numberFromText, setMember } from './value.js';

/**
 * A number that `JSON.parse` would change passes through it as a mark: this, less its index in a list.
 * So does any number that could be taken for a mark.
 */
const FIRST_MARK = -1_000_000_000;
const NUMBER = /-?(?:0|[1-9][0-9]*)(?:\.[0-9]+)?(?:[eE][-+]?[0-9]+)?/y;
const VALUE_END = /[ \t\n\r]*(?:[,\]}]|$)/y;

/**
 * `JSON.parse`, but every number keeps its digits. Throws its `SyntaxError` for what is not JSON.
 * Pass `limits` for text from outside, so that no later walk can overflow the stack.
 */
export function parseJson(text: string, limits?: Limits): Json {
  return parseExactly(text, (depth) => {
    if (limits) enforce(limits, 'jsonDepth', depth, 'The nesting of the JSON');
  });
}

/** Also bounds the number of values. `envelopeDepth` is the nesting allowed for whatever wraps the user's values. */
export function parseRequestJson(text: string, limits: Limits, envelopeDepth: number): Json {
  const check: Check = (depth, values) => {
    if (depth > limits.jsonDepth + envelopeDepth)
      enforce(limits, 'jsonDepth', depth, 'The nesting of the JSON');
    enforce(limits, 'bodyValues', values, 'The number of JSON values so far');
  };
  let writtenBytes = 0;
  return parseExactly(text, check, (number) => {
    if (!/e/i.test(number)) return;
    // One number that is too long is refused later, with its place.
    writtenBytes += Math.min(writtenDigits(number), limits.numberDigits);
    enforce(limits, 'bodyBytes', writtenBytes, 'The size in bytes of the numbers so far, written out,');
  });
}

/** Called as the text is scanned, before anything is built. */
type Check = (depth: number, values: number) => void;

function parseExactly(text: string, check: Check, checkNumber?: (digits: string) => void): Json {
  const { starts, numbers } = findInexactNumbers(text, check, checkNumber);
  if (numbers.length === 0) return JSON.parse(text);

  const parts: string[] = [];
  let copied = 0;
  for (const [index, start] of starts.entries()) {
    parts.push(text.slice(copied, start), String(FIRST_MARK - index));
    copied = start + (numbers[index]?.length ?? 0);
  }
  parts.push(text.slice(copied));
  try {
    return restoreNumbers(JSON.parse(parts.join('')), numbers);
  } catch (error) {
    // The error should quote the text as it was sent.
    JSON.parse(text);
    throw error;
  }
}

function findInexactNumbers(
  text: string,
  check: Check,
  checkNumber?: (digits: string) => void,
): { starts: number[]; numbers: string[] } {
  const starts: number[] = [];
  const numbers: string[] = [];
  let depth = 0;
  let values = 1;
  let isEmpty = false;
  for (let index = 0; index < text.length; index++) {
    const character = text.charAt(index);
    if (character <= ' ') continue;
    if (character === '}' || character === ']') {
      if (--depth < 0) break;
      isEmpty = false;
      continue;
    }
    // A value follows each comma, and the bracket of a list or an object that is not empty.
    if (isEmpty || character === ',') check(depth, ++values);
    isEmpty = character === '{' || character === '[';
    if (isEmpty) {
      check(++depth, values);
    } else if (character === '"') {
      index = closingQuote(text, index);
    } else if (character === '-' || (character >= '0' && character <= '9')) {
      const end = endOf(NUMBER, text, index);
      // Such text is not JSON, and `JSON.parse` will say why.
      if (end === undefined || endOf(VALUE_END, text, end) === undefined) break;
      const digits = text.slice(index, end);
      const number = Number(digits);
      if (number <= FIRST_MARK || String(number) !== digits) {
        checkNumber?.(digits);
        starts.push(index);
        numbers.push(digits);
      }
      index = end - 1;
    }
  }
  return { starts, numbers };
}

function endOf(pattern: RegExp, text: string, start: number): number | undefined {
  pattern.lastIndex = start;
  return pattern.test(text) ? pattern.lastIndex : undefined;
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

function restoreNumbers(value: Json, numbers: readonly string[]): Json {
  if (typeof value === 'number') {
    const digits = value <= FIRST_MARK && numbers[FIRST_MARK - value];
    return digits ? numberFromText(digits) : value;
  }
  if (Array.isArray(value)) return value.map((item) => restoreNumbers(item, numbers));
  if (isObject(value)) {
    for (const key of Object.keys(value)) {
      const child = value[key] ?? null;
      const restored = restoreNumbers(child, numbers);
      if (restored !== child) setMember(value, key, restored);
    }
  }
  return value;
}
