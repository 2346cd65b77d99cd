import { type SQL, sql } from 'drizzle-orm';
import { quote, RequestError } from '../../errors.js';
import type { EnumType } from '../input-type.js';
import type { ScalarKind } from '../kind.js';
import { boolean, decimal, int, type Operand, spelt, text } from '../operands.js';
import { DATE, INSTANT_PATTERN, TIME } from '../time-patterns.js';
import { orderedKind } from './ordered.js';

/** For a stored value that its GraphQL type has no way to say. It fails that field alone. */
export function unrepresentable(reason: string): RequestError {
  return new RequestError('VALIDATION_FAILED', `The stored value ${reason}.`);
}

function intKind(sqlType: string): ScalarKind {
  return orderedKind({
    sqlType,
    comparedAs: 'int4',
    operand: { type: 'Int', read: (input, scope) => String(int.read(input, scope)) },
    decode: Number,
  });
}

const anyWholeNumber = spelt(
  'BigInt',
  /^[+-]?[0-9]{1,19}$/,
  'a whole number of 64 bits, or a string that spells one',
);

const bigInt: Operand<string, 'BigInt'> = {
  type: 'BigInt',
  read(input, scope) {
    const number = BigInt(anyWholeNumber.read(input, scope));
    if (BigInt.asIntN(64, number) === number) return String(number);
    throw scope.invalid('BigInt', input, 'expected a whole number of 64 bits');
  },
};

function floatKind(sqlType: string): ScalarKind {
  return orderedKind({
    sqlType,
    operand: spelt('Float', /^-?[0-9]/, 'a number'),
    decode(printed) {
      if (Number.isFinite(Number(printed))) return Number(printed);
      throw unrepresentable(`is ${printed}, which is no GraphQL Float`);
    },
  });
}

const dateTime = spelt(
  'DateTime',
  new RegExp(`${INSTANT_PATTERN}|^-?infinity$`),
  'a real date or instant, such as "2026-03-01" or "2026-03-01T12:30:00Z"',
);

/** A cast to `timestamp` would drop an offset without applying it. */
function withoutOffset(instant: string): string {
  const parts = /^(.{10}).(.{5})(.*?)([+-]\d\d):?(\d\d)?$/.exec(instant);
  if (!parts) return instant;
  const [, date, minute, seconds, hours, minutes = '00'] = parts;
  return new Date(`${date}T${minute}${hours}:${minutes}`).toISOString().replace(/:00\.000Z$/, seconds ?? '');
}

/** Every connection prints times as ISO, in UTC. Going through `Date` would drop the microseconds. */
function formatInstant(printed: string): string {
  // Infinity, a year of five digits and one before Christ stay as they are.
  if (printed[4] !== '-' || printed.endsWith('C')) return printed;
  const fraction = printed.slice(20, printed.endsWith('+00') ? -3 : undefined);
  return `${printed.slice(0, 10)}T${printed.slice(11, 19)}.${fraction.padEnd(6, '0')}Z`;
}

function instantKind(sqlType: string, operand: Operand<string, 'DateTime'>): ScalarKind {
  return orderedKind({
    sqlType,
    operand,
    decode: formatInstant,
    toJsonb: (value: SQL) =>
      sql`to_jsonb(case when ${value} >= '0001-01-01' and ${value} < '10000-01-01' then to_char(${value}, 'YYYY-MM-DD"T"HH24:MI:SS.US"Z"') else ${value}::text end)`,
  });
}

/** By the names that they have in PostgreSQL's catalog. */
export const scalarKinds = {
  int2: intKind('int2'),
  int4: intKind('int4'),
  int8: orderedKind({ sqlType: 'int8', operand: bigInt }),
  numeric: orderedKind({
    sqlType: 'numeric',
    operand: {
      type: 'Decimal',
      read: (input, scope) =>
        typeof input === 'string' && /^(NaN|-?Infinity)$/.test(input) ? input : decimal.read(input, scope),
    },
  }),
  float4: floatKind('float4'),
  float8: floatKind('float8'),
  bool: orderedKind({
    sqlType: 'bool',
    operand: { type: 'Boolean', read: (input, scope) => String(boolean.read(input, scope)) },
    decode: (printed) => printed.startsWith('t'),
  }),
  uuid: orderedKind({
    sqlType: 'uuid',
    operand: spelt(
      'UUID',
      /^[0-9a-f]{8}(-?[0-9a-f]{4}){3}-?[0-9a-f]{12}$/i,
      '32 hexadecimal digits, grouped 8-4-4-4-12',
    ),
  }),
  date: orderedKind({
    sqlType: 'date',
    operand: spelt('Date', new RegExp(`^(${DATE}|-?infinity)$`), 'a real date, such as "2026-03-01"'),
  }),
  time: orderedKind({
    sqlType: 'time',
    operand: spelt('Time', new RegExp(`^(${TIME}|24:00(:00)?)$`), 'a time of day, such as "12:30:00"'),
  }),
  timestamp: instantKind('timestamp', {
    type: 'DateTime',
    read: (input, scope) => withoutOffset(dateTime.read(input, scope)),
  }),
  timestamptz: instantKind('timestamptz', dateTime),
} as const;

/** The values of `type` are the labels of the PostgreSQL enum, whose order is theirs too. */
export function enumKind(sqlType: string, type: EnumType): ScalarKind {
  const labels = new Set(Object.values(type.values).map(({ value }) => value));
  return orderedKind({
    sqlType,
    operand: { ...text, type },
    decode(label) {
      if (labels.has(label)) return label;
      throw unrepresentable(`${quote(label)} was added to ${type.name} after the server started; restart it`);
    },
  });
}
