import { stringifyJson } from '../../json/stringify.js';
import { isObject, type Json, type JsonObject } from '../../json/value.js';
import { type Field, ISO_TIME } from './field.js';

const LONGEST_TEXT = 300;
const exact = new Intl.NumberFormat('en');
const compact = new Intl.NumberFormat('en', { notation: 'compact' });

export function formatCount(count: number): string {
  return exact.format(count);
}

export function formatRoughly(count: number): string {
  return count < 10_000 ? exact.format(count) : compact.format(count);
}

export function counted(count: number, noun: string): string {
  return `${formatCount(count)} ${noun}${count === 1 ? '' : 's'}`;
}

/** How many milliseconds one unit of the field is, if it counts time since 1970. */
export function epochUnit({ type }: Field): number | undefined {
  if (type === 'epochMilliseconds') return 1;
  return type === 'epochSeconds' ? 1000 : undefined;
}

/** To the second, in UTC. */
export function formatInstant(milliseconds: number): string | undefined {
  const date = new Date(milliseconds);
  return Number.isNaN(date.getTime()) ? undefined : date.toISOString().slice(0, -5).replace('T', ' ');
}

/** A time with no offset is UTC, as the server reads it. */
export function parseInstant(text: string): number {
  const iso = text.replace(' ', 'T').replace(/(T.*[+-]\d\d)$/, '$1:00');
  return Date.parse(/T[\d:.]+$/.test(iso) ? `${iso}Z` : iso);
}

/** A value of the field on one line, for people: times are readable, and long text is cut. */
export function formatValue(field: Field, value: Json): string {
  const text = wholeText(field, value);
  return text.length > LONGEST_TEXT ? `${text.slice(0, LONGEST_TEXT).toWellFormed()}…` : text;
}

function wholeText(field: Field, value: Json): string {
  const unit = epochUnit(field);
  if (unit && typeof value === 'number') return formatInstant(value * unit) ?? String(value);
  if (field.type === 'range' && isObject(value)) return formatRange(value);
  if (field.type === 'xml' && isObject(value)) return String(value.source);
  if (typeof value !== 'string') return stringifyJson(value);
  if (field.type === 'choice')
    return field.column.choices?.find(({ name }) => name === value)?.label ?? value;
  const hasClock = field.type === 'time' && value.length > 10 && ISO_TIME.test(value);
  return (hasClock && formatInstant(parseInstant(value))) || value;
}

function formatRange({ lower, upper, lowerInclusive, upperInclusive, isEmpty }: JsonObject): string {
  if (isEmpty) return 'empty';
  const bound = (value: Json = null): string => {
    if (value === null) return '';
    return typeof value === 'string' ? value.replace(/T(.{8})\.0+Z$/, ' $1') : stringifyJson(value);
  };
  return `${lowerInclusive ? '[' : '('}${bound(lower)}, ${bound(upper)}${upperInclusive ? ']' : ')'}`;
}
