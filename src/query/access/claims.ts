import { DECIMAL_PATTERN } from '../../json/decimal.js';
import { isNumber, isObject, type Json, type JsonObject, member, numberText } from '../../json/value.js';
import type { InputType } from '../input-type.js';

/** A claim by its name, or else by a dotted path: `https://example.com/role` is a name, `app.role` a path. */
export function claimAt(claims: JsonObject, name: string): Json | undefined {
  const nested = (): Json | undefined =>
    name
      .split('.')
      .reduce<Json | undefined>((value, key) => (isObject(value) ? member(value, key) : undefined), claims);
  return member(claims, name) ?? nested() ?? undefined;
}

/** Issuers spell ids as strings, whatever the type of the column that holds them. */
export function asOperand(claim: Json, type: InputType): Json {
  if (typeof type === 'object') {
    if (type.form !== 'list') return claim;
    return (Array.isArray(claim) ? claim : [claim]).map((item) => asOperand(item, type.of));
  }
  if (type === 'String' && isNumber(claim)) return numberText(claim);
  const isNumeric = typeof claim === 'string' && new RegExp(DECIMAL_PATTERN).test(claim);
  return type === 'Int' && isNumeric ? Number(claim) : claim;
}

const SAMPLES: Readonly<Record<string, Json>> = {
  Int: 1,
  Float: 1,
  Decimal: 1,
  BigInt: 1,
  Boolean: true,
  DateTime: '2000-01-01',
  Date: '2000-01-01',
  Time: '00:00',
  UUID: '00000000-0000-0000-0000-000000000000',
  StringMap: { a: 'a' },
};

/** Stands in for a claim while a rule is checked. */
export function sampleOf(type: InputType): Json {
  if (typeof type === 'string') return SAMPLES[type] ?? 'a';
  if (type.form === 'list') return [sampleOf(type.of)];
  return type.form === 'enum' ? (Object.values(type.values)[0]?.value ?? 'a') : {};
}
