import { ExactNumber } from './value.js';

/** JSON text from PostgreSQL, which goes into a response without being parsed. */
export class RawJson {
  constructor(readonly text: string) {}

  toJSON(): unknown {
    return JSON.parse(this.text);
  }
}

/** `JSON.stringify`, but an `ExactNumber` or `RawJson` is written as the text that it holds. */
export function stringifyJson(value: unknown): string {
  if (typeof value !== 'object' || value === null) return JSON.stringify(value) ?? 'null';
  if (value instanceof RawJson || value instanceof ExactNumber) return value.text;
  if (Array.isArray(value)) return `[${value.map(stringifyJson).join(',')}]`;
  if ('toJSON' in value && typeof value.toJSON === 'function') return stringifyJson(value.toJSON());

  let members = '';
  for (const [key, child] of Object.entries(value)) {
    if (child === undefined || typeof child === 'function') continue;
    members += `${members && ','}${JSON.stringify(key)}:${stringifyJson(child)}`;
  }
  return `{${members}}`;
}

const SHOWN_CHARACTERS = 80;

/** A value as a message shows it: on one line, and short. */
export function showJson(value: unknown): string {
  const text = stringifyJson(value);
  return text.length > SHOWN_CHARACTERS ? `${text.slice(0, SHOWN_CHARACTERS).toWellFormed()}…` : text;
}
