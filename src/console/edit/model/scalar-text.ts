import { quote } from '../../../errors.js';
import { DECIMAL_PATTERN, isMultipleOf } from '../../../json/decimal.js';
import { stringifyJson } from '../../../json/stringify.js';
import { type Json, numberFromText } from '../../../json/value.js';
import { DATE, INSTANT_PATTERN, TIME } from '../../../query/time-patterns.js';
import { type Field, isNumeric } from './field.js';

export type Reading = { readonly value: Json } | { readonly problem: string };

const DECIMAL = new RegExp(DECIMAL_PATTERN);
const DAY = new RegExp(`^(${DATE}|-?infinity)$`);
const CLOCK = new RegExp(`^(${TIME}|24:00(:00)?)(Z|[+-]\\d\\d:\\d\\d)?$`, 'i');
const INSTANT = new RegExp(INSTANT_PATTERN);

export function scalarText(value: Json | undefined): string {
  if (value === undefined || value === null) return '';
  return typeof value === 'string' ? value : stringifyJson(value);
}

/** The value that some text spells. Numbers and times stay text throughout, so no digit is lost. */
export function readScalar(field: Field, text: string): Reading {
  const trimmed = text.trim();
  const not = (expected: string): Reading => ({ problem: `${quote(trimmed)} is not ${expected}.` });
  if (field.choices) {
    const choice = field.choices.find(({ value }) => scalarText(value) === text);
    return choice ?? not(`one of ${field.choices.map(({ value }) => scalarText(value)).join(', ')}`);
  }
  if (field.type === 'boolean')
    return /^(true|false)$/i.test(trimmed)
      ? { value: trimmed.toLowerCase() === 'true' }
      : not('true or false');
  if (isNumeric(field)) {
    const isWhole = field.type === 'integer';
    if (!DECIMAL.test(trimmed) || (isWhole && !isMultipleOf(trimmed, '1')))
      return not(isWhole ? 'a whole number' : 'a number');
    return { value: numberFromText(jsonSpelling(trimmed)) };
  }
  switch (field.widget) {
    case 'url':
      return URL.canParse(trimmed) ? { value: trimmed } : not('a URL such as https://example.com');
    case 'email':
      return /^[^\s@]+@[^\s@]+$/.test(trimmed) ? { value: trimmed } : not('an email address');
    case 'date':
      return DAY.test(trimmed) ? { value: trimmed } : not('a real date such as 2026-03-01');
    case 'time':
      // JSON Schema's `time` has a zone, and PostgreSQL's has none.
      return CLOCK.test(trimmed)
        ? { value: fullClock(trimmed, field.format === 'time') }
        : not('a time such as 12:30 or 12:30:15.25');
    case 'dateTime':
      if (/^-?infinity$/.test(trimmed)) return { value: trimmed };
      return INSTANT.test(trimmed)
        ? {
            value: `${trimmed.slice(0, 10)}T${fullClock(trimmed.slice(11) || '00:00', field.format !== 'iso-date-time')}`,
          }
        : not('a real date and time such as 2026-03-01 12:30');
    default:
      return { value: text };
  }
}

/** JSON has no `+1`, `.5`, `5.` or `007`. */
function jsonSpelling(decimal: string): string {
  return decimal
    .replace(/^\+/, '')
    .replace(/^(-?)\./, '$10.')
    .replace(/\.(?!\d)/, '')
    .replace(/^(-?)0+(?=\d)/, '$1');
}

/** As RFC 3339 wants it: with seconds, and with an offset in full. A time with no offset is UTC. */
function fullClock(clock: string, needsZone: boolean): string {
  const [, minute, seconds = ':00', zone = ''] = /^(.{5})(:[\d.]+)?(.*)$/.exec(clock) ?? [];
  const offset = zone
    .toUpperCase()
    .replace(/^([+-]\d\d):?(\d\d)?$/, (_all, hours, minutes = '00') => `${hours}:${minutes}`);
  return `${minute}${seconds}${offset || (needsZone ? 'Z' : '')}`;
}
