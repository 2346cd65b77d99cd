import { closingQuote } from '../../../json/parse.js';
import type { Step } from '../../../json/path.js';
import type { Json } from '../../../json/value.js';
import { type Field, type Problem, REQUIRED } from './field.js';
import { readScalar, scalarText } from './scalar-text.js';

interface Delimiters {
  readonly inner: string;
  /** Only for a list of lists. */
  readonly outer?: string;
}

export function delimitersOf({ list, item }: Field): Delimiters {
  if (item(0).type !== 'array') return { inner: list.delimiter ?? ', ' };
  const inner = list.delimiter ?? item(0).list.delimiter ?? (list.outerDelimiter?.trim() === ',' ? ' ' : ',');
  return { inner, outer: list.outerDelimiter ?? (inner.trim() === '|' ? ';' : '|') };
}

/** Spaces around a sign are only for looks. Around a word, such as " and ", they keep it from matching inside an item. */
function signOf(delimiter: string): string {
  return /[\p{L}\p{N}]/u.test(delimiter) ? delimiter : delimiter.trim() || delimiter;
}

/** An item that would not read back as itself stands in double quotes, as in JSON. Null is a blank. */
export function formatDelimited(field: Field, list: readonly Json[]): string {
  const { inner, outer = inner } = delimitersOf(field);
  const spell = (item: Json): string => {
    if (Array.isArray(item)) return item.map(spell).join(inner);
    const text = scalarText(item);
    const startsAfter = (delimiter: string): boolean =>
      (text + delimiter).indexOf(signOf(delimiter)) >= text.length;
    const isPlain = /^[^\s"](.*\S)?$/.test(text) && [inner, outer].every(startsAfter);
    return isPlain || item === null ? text : JSON.stringify(text);
  };
  return list.map(spell).join(outer);
}

/** The items as they were typed, for each inner list. */
function split(text: string, { inner, outer }: Delimiters): string[][] {
  const signs = [inner, outer ?? inner].map(signOf).sort((a, b) => b.length - a.length);
  const signAt = (index: number): string | undefined => signs.find((sign) => text.startsWith(sign, index));
  const rows: string[][] = [[]];
  let item = '';
  for (let index = 0; index < text.length; ) {
    const sign = signAt(index);
    const isBlank = item.trim() === '';
    const opensQuote = !sign && isBlank && text[index] === '"';
    const next = opensQuote ? closingQuote(text, index) + 1 : index + (sign?.length ?? 1);
    // A space is no delimiter of its own beside another delimiter.
    const isPadding = sign === ' ' && (isBlank || signAt(next) !== undefined);
    if (!sign) item += text.slice(index, next);
    else if (!isPadding) {
      rows.at(-1)?.push(item.trim());
      item = '';
      if (outer !== undefined && sign === signOf(outer)) rows.push([]);
    }
    index = next;
  }
  rows.at(-1)?.push(item.trim());
  return rows;
}

/** A problem's path names the item. */
export function readDelimited(field: Field, text: string): { value: Json[]; problems: Problem[] } {
  const problems: Problem[] = [];
  const read = (item: Field, typed: string, path: Step[]): Json => {
    const plain = typed.startsWith('"') ? unquoted(typed) : typed;
    if (typed === '') {
      if (!item.isNullable) problems.push({ path, message: REQUIRED });
      return null;
    }
    const reading =
      plain === undefined ? { problem: 'Its double quotes do not match.' } : readScalar(item, plain);
    if ('value' in reading) return reading.value;
    problems.push({ path, message: reading.problem });
    return null;
  };
  const readRow = (list: Field, row: readonly string[], path: Step[]): Json[] =>
    row.length === 1 && row[0] === ''
      ? []
      : row.map((typed, index) => read(list.item(index), typed, [...path, index]));

  if (text.trim() === '') return { value: [], problems };
  const delimiters = delimitersOf(field);
  const rows = split(text.trim(), delimiters);
  const value =
    delimiters.outer === undefined
      ? readRow(field, rows.flat(), [])
      : rows.map((row, index) => readRow(field.item(index), row, [index]));
  return { value, problems };
}

function unquoted(literal: string): string | undefined {
  try {
    return JSON.parse(literal);
  } catch {
    return undefined;
  }
}
