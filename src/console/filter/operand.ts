import { parseJson } from '../../json/parse.js';
import { stringifyJson } from '../../json/stringify.js';
import { isNumber, type Json } from '../../json/value.js';
import { type Field, ISO_TIME, isTime } from '../data/field.js';
import { epochUnit, formatValue, parseInstant } from '../data/format.js';
import type { Profile } from '../data/profile.js';
import type { OperandKind } from './operators.js';

/** Its message says what to type instead. */
export class OperandError extends Error {}

function refuse(message: string): never {
  throw new OperandError(message);
}

/** The field whose type an operand has: for a range, that of its bounds. */
export function operandField(profile: Profile, field: Field): Field {
  return (field.type === 'range' && profile.field(`${field.id}.lower`)) || field;
}

/** Reads what was typed, one text for each input or chip. */
export function parseOperand(field: Field, kind: OperandKind, texts: readonly string[]): Json | undefined {
  const [first = '', second = ''] = texts;
  switch (kind) {
    case 'none':
      return undefined;
    case 'text':
      return first || refuse('Type some text.');
    case 'count':
      return /^\d{1,9}$/.test(first.trim()) ? Number(first) : refuse('Type a whole number.');
    case 'json': {
      const value = tryJson(first);
      return value === undefined ? refuse('Type JSON, such as {"a": 1}.') : value;
    }
    case 'value':
      return parseValue(field, first);
    case 'span':
      return [parseValue(field, first), parseValue(field, second)];
    case 'values':
      return texts.length > 0 ? texts.map((text) => parseValue(field, text)) : refuse('Add a value.');
  }
}

function parseValue(field: Field, text: string): Json {
  if (isTime(field)) return parseTime(field, text.trim());
  const json = tryJson(text);
  switch (field.type) {
    case 'number':
      if (field.column.scalar === 'Int' && !Number.isInteger(json)) refuse('Type a whole number.');
      return isNumber(json) ? json : refuse('Type a number, such as 4.5.');
    case 'boolean':
      return typeof json === 'boolean' ? json : refuse('Choose true or false.');
    case 'choice':
      return (
        field.column.choices?.find(({ label }) => label === text)?.name ?? refuse('Choose from the list.')
      );
    case 'mixed':
      return json === undefined ? text : json;
    default:
      return text;
  }
}

function parseTime(field: Field, text: string): Json {
  const unit = epochUnit(field);
  if (unit && /^\d{1,15}$/.test(text)) return Number(text);
  const instant = ISO_TIME.test(text) ? parseInstant(text) : Number.NaN;
  if (field.column.scalar === 'Date' && (text.length > 10 || Number.isNaN(instant)))
    refuse('Type a date, such as 2026-03-01.');
  if (Number.isNaN(instant)) refuse('Type a date or a time, such as 2026-03-01 14:30.');
  return unit ? instant / unit : text.replace(' ', 'T').replace(/(T\d\d:\d\d)(?!:)/, '$1:00');
}

/** The texts that `parseOperand` reads back as this operand. */
export function operandTexts(field: Field, kind: OperandKind, operand: Json | undefined): string[] {
  if (operand === undefined) return [];
  if (kind === 'text') return [String(operand)];
  if (kind === 'count' || kind === 'json') return [stringifyJson(operand)];
  const values = kind !== 'value' && Array.isArray(operand) ? operand : [operand];
  return values.map((value) => valueText(field, value));
}

export function valueText(field: Field, value: Json): string {
  const unit = epochUnit(field);
  if (typeof value !== 'string') {
    const isWholeSecond = unit && typeof value === 'number' && (value * unit) % 1000 === 0;
    return isWholeSecond ? formatValue(field, value) : stringifyJson(value);
  }
  if (field.type === 'choice') return formatValue(field, value);
  if (field.type === 'time') return value.replace('T', ' ').replace(/(\.0+)?Z$/, '');
  // Where types are mixed, the string "1" needs its quotes to differ from the number.
  return field.type === 'mixed' && tryJson(value) !== undefined ? JSON.stringify(value) : value;
}

function tryJson(text: string): Json | undefined {
  try {
    return parseJson(text);
  } catch {
    return undefined;
  }
}
