/** A JSON number that a JavaScript number would print differently, such as `9007199254740993` or `1.10`. */
export class ExactNumber {
  constructor(readonly text: string) {}

  /** For messages that print a value. Responses go through `stringifyJson`, which keeps every digit. */
  toJSON(): number {
    return Number(this.text);
  }
}

export type JsonNumber = number | ExactNumber;
export type Json = null | boolean | string | JsonNumber | Json[] | JsonObject;

/** Any key may occur, `__proto__` included: read with `member` and write with `setMember`. */
export interface JsonObject {
  [key: string]: Json;
}

/** The names that `jsonb_typeof` gives. */
export type JsonType = 'object' | 'array' | 'string' | 'number' | 'boolean' | 'null';

/** `text` must be spelt as a JSON number. */
export function numberFromText(text: string): JsonNumber {
  const number = Number(text);
  return String(number) === text ? number : new ExactNumber(text);
}

export function numberText(number: JsonNumber): string {
  return typeof number === 'number' ? String(number) : number.text;
}

export function isNumber(value: unknown): value is JsonNumber {
  return typeof value === 'number' || value instanceof ExactNumber;
}

export function isObject(value: Json | undefined): value is JsonObject;
export function isObject(value: unknown): value is Record<string, unknown>;
export function isObject(value: unknown): boolean {
  return typeof value === 'object' && value !== null && !Array.isArray(value) && !isNumber(value);
}

export function typeOf(value: Json): JsonType {
  if (value === null) return 'null';
  if (typeof value === 'string') return 'string';
  if (typeof value === 'boolean') return 'boolean';
  if (isNumber(value)) return 'number';
  return Array.isArray(value) ? 'array' : 'object';
}

export function member(object: JsonObject, key: string): Json | undefined {
  return Object.hasOwn(object, key) ? object[key] : undefined;
}

export function setMember<Value>(object: Record<string, Value>, key: string, value: Value): void {
  if (key === '__proto__') {
    Object.defineProperty(object, key, { value, enumerable: true, writable: true, configurable: true });
  } else {
    object[key] = value;
  }
}
