import { type SQL, sql } from 'drizzle-orm';
import type { Kind } from '../kind.js';
import { literal } from '../sql.js';
import { jsonbKind } from './json.js';

/** Keeps an escaped backslash or a whole surrogate pair, and drops U+0000 and half a pair. */
const UNSTORABLE = String.raw`(\\\\|\\u[dD][89abAB]..\\u[dD][c-fC-F]..)|\\u0000|\\u[dD][89a-fA-F]..`;

/** `json` holds escapes that jsonb refuses, and one such row must not fail every query. */
function asJsonb(value: SQL): SQL {
  const text = sql`${value}::text`;
  const cleaned = sql`regexp_replace(${text}, ${literal(UNSTORABLE)}, ${literal('\\1')}, 'g')`;
  return sql`(case when strpos(${text}, ${literal('\\u')}) = 0 then ${text} else ${cleaned} end)::jsonb`;
}

const jsonb = jsonbKind();

/** The type `json`: returned as it was written, and searched as jsonb. */
export const jsonTextKind: Kind = {
  ...jsonb,
  sqlType: 'json',
  filter: {
    type: jsonb.filter.type,
    toSql: (value, input, scope) => jsonb.filter.toSql(asJsonb(value), input, scope),
  },
  sortBy: (value, options, scope) => jsonb.sortBy?.(asJsonb(value), options, scope),
  toJsonb: asJsonb,
};
