import { badInput } from '../errors.js';
import { enforce, type Limits } from '../limits.js';
import { writtenDigits } from './decimal.js';
import { appendStep, type Step } from './path.js';
import { stringifyJson } from './stringify.js';
import { checkText, isStorableText } from './text.js';
import { ExactNumber, isObject, type Json, numberText } from './value.js';

/** The text to send to PostgreSQL for `value`, or an error that names the part that cannot be stored. */
export function storableJson(value: Json, at: string, limits: Limits): string {
  const trail: Step[] = [];
  const here = (): string => trail.reduce<string>(appendStep, at);
  // PostgreSQL prints 1e900 as 901 digits, so a short text can stand for a huge document.
  let bytesGained = 0;
  let hasExactNumber = false;

  const visit = (part: Json): void => {
    if (typeof part === 'string') {
      if (!isStorableText(part)) checkText(part, here());
    } else if (typeof part === 'number' || part instanceof ExactNumber) {
      if (typeof part !== 'number') hasExactNumber = true;
      else if (!Number.isFinite(part)) throw badInput(`number ${part}`, here(), 'JSON has no such number');
      const text = numberText(part);
      const digits = writtenDigits(text);
      if (digits > limits.numberDigits)
        enforce(limits, 'numberDigits', digits, 'The number of digits', here());
      bytesGained += Math.max(0, digits - text.length);
      enforce(limits, 'documentBytes', bytesGained, 'The size in bytes of the JSON so far', at);
    } else if (Array.isArray(part) || isObject(part)) {
      enforce(limits, 'jsonDepth', trail.length + 1, 'The nesting of the JSON', at);
      for (const [step, child] of Array.isArray(part) ? part.entries() : Object.entries(part)) {
        if (typeof step === 'string') visit(step);
        trail.push(step);
        visit(child);
        trail.pop();
      }
    }
  };
  visit(value);

  const text = hasExactNumber ? stringifyJson(value) : JSON.stringify(value);
  enforce(
    limits,
    'documentBytes',
    Buffer.byteLength(text) + bytesGained,
    'The size in bytes of the JSON',
    at,
  );
  return text;
}
