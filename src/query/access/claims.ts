import { DECIMAL_PATTERN } from '../../json/decimal.js';
import { isNumber, isObject, type Json, type JsonObject, member, numberText } from '../../json/value.js';
import type { InputType, ScalarName } from '../input-type.js';
import { allPresent } from './rule-filter.js';

/** A claim by its name, or else by a dotted path: `https://example.com/role` is a name, `app.role` a path. */
export function claimAt(claims: JsonObject, name: string): Json | undefined {
  const nested = (): Json | undefined =>
    name
      .split('.')
      .reduce<Json | undefined>((value, key) => (isObject(value) ? member(value, key) : undefined), claims);
  return member(claims, name) ?? nested() ?? undefined;
}

/** Issuers spell ids and flags as strings, whatever the type of their column. Undefined: no value of the enum. */
export function asOperand(claim: Json, type: InputType): Json | undefined {
  if (typeof type === 'string') return asScalar(claim, type);
  if (type.form === 'list') return allPresent([claim].flat().map((item) => asOperand(item, type.of)));
  const values = type.form === 'enum' ? Object.entries(type.values) : [];
  return (values.find(([, { value }]) => value === claim) ?? values.find(([name]) => name === claim))?.[1]
    .value;
}

function asScalar(claim: Json, type: ScalarName): Json {
  if (type === 'String' && isNumber(claim)) return numberText(claim);
  if (type === 'Boolean' && (claim === 'true' || claim === 'false')) return claim === 'true';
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
