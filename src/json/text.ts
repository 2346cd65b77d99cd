import { badInput, quote } from '../errors.js';

export function isStorableText(text: string): boolean {
  return !text.includes('\0') && text.isWellFormed();
}

/** PostgreSQL refuses U+0000, and half a surrogate pair would silently become U+FFFD on the way there. */
export function checkText(text: string, at: string): string {
  if (isStorableText(text)) return text;
  const fault = text.includes('\0') ? 'the character U+0000' : 'half a surrogate pair';
  throw badInput(`text ${quote(text)}`, at, `PostgreSQL cannot store ${fault}`);
}
