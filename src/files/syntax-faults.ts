import { quote } from '../errors.js';
import { Fault } from './fault.js';

export type Closer = '}' | ']';
export type Expected = 'value' | 'first value' | 'key' | 'first key' | 'colon' | 'comma';

/** The fault of finding the token `found`. `closer` ends the array or object around it. */
export function unexpected(found: string, expected: Expected, closer: Closer | undefined): Fault {
  const wanted = {
    value: 'a value',
    'first value': 'a value or "]"',
    key: 'a key in double quotes',
    'first key': 'a key in double quotes or "}"',
    colon: '":"',
    comma: `"," or "${closer}"`,
  }[expected];
  const hint = hintFor(found, expected, closer);
  return new Fault('syntax', `expected ${wanted}, but found ${show(found)}${hint ? ` (${hint})` : ''}`);
}

function hintFor(found: string, expected: Expected, closer: Closer | undefined): string | undefined {
  const javaScript = (feature: string): string => `it seems to be JavaScript-style: JSON has no ${feature}`;
  if (/^[/#]/.test(found)) return javaScript('comments');
  if (found.startsWith("'")) return javaScript('single quotes');
  if (/^[“”„‘’]/.test(found)) return 'JSON has only straight double quotes';
  if (found === closer && expected === (closer === '}' ? 'key' : 'value'))
    return javaScript('trailing commas');
  if (expected.endsWith('key') && /^[\w$]/.test(found)) return javaScript('unquoted keys');
  if (/^(-?Infinity|NaN|undefined)$/.test(found)) return javaScript(found);
  if (/^(true|false|none|null)$/i.test(found) && expected.endsWith('value')) {
    return 'JSON spells these true, false and null';
  }
  if (found === ',' && !closer) return 'records with commas between them need [ and ] around them';
  return undefined;
}

function show(found: string): string {
  if (found === '"') return 'a string';
  if (!/^[\p{C}\p{Z}]/u.test(found)) return quote(found);
  return `the character U+${found.codePointAt(0)?.toString(16).toUpperCase().padStart(4, '0')}`;
}
