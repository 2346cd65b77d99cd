import { type SQL, sql } from 'drizzle-orm';
import { DECIMAL_PATTERN } from '../../json/decimal.js';
import type { QuerySettings } from '../scope.js';
import { bind, literal } from '../sql.js';
import { INSTANT_PATTERN } from '../time-patterns.js';
import { hasType, onlyIf } from './access.js';

// Each of these is NULL for a value that it cannot convert: stored data never makes a query fail.

/** With an exponent of four digits, a spelling this long still fits `numeric`. */
const LONGEST_SPELLING = 4000;

export function toNumber(value: SQL, text: SQL): SQL {
  const spellsNumber = sql`length(${text}) <= ${sql.raw(String(LONGEST_SPELLING))} and ${text} ~ ${literal(DECIMAL_PATTERN)}`;
  return sql`(case when ${hasType(value, 'number')} then ${value}::numeric when ${spellsNumber} then ${text}::numeric end)`;
}

/** Connections run in UTC, which a time without an offset therefore is. */
export function toInstant(text: SQL): SQL {
  return sql`(case when ${text} ~ ${literal(INSTANT_PATTERN)} then ${text}::timestamptz end)`;
}

export function toKeys(value: SQL): SQL {
  const keys = sql`select name from jsonb_object_keys(${onlyIf('object', value)}) as name order by name collate "C"`;
  return sql`array(${keys})`;
}

/** A tsvector fails past 1 MB, and can be five times the size of its text. */
const SEARCHED_BYTES = 200_000;

export function toWords(value: SQL, language: SQL): SQL {
  const strings = sql`jsonb_path_query_array(${value}, 'strict $.** ? (@.type() == "string")')::text`;
  const start = sql`left(regexp_replace(${strings}, ${literal('\\\\(u....|.)')}, ' ', 'g'), ${sql.raw(String(SEARCHED_BYTES / 2))})`;
  const isSmall = sql`octet_length(${value}::text) <= ${sql.raw(String(SEARCHED_BYTES))}`;
  return sql`(case when ${isSmall} then to_tsvector(${language}, ${value}) else to_tsvector(${language}, ${start}) end)`;
}

/** Each dash is a negation, and PostgreSQL fails past 32 in a row, whatever punctuation stands between them. */
const MOST_DASHES = 16;

/** A long line of dashes, as in pasted text, counts as a space. */
export function toQuery(words: string, language: SQL): SQL {
  const tidied = words.replace(/-[-\s!&|()<]*/g, (run) =>
    run.split('-').length - 1 > MOST_DASHES ? ' ' : run,
  );
  return sql`websearch_to_tsquery(${language}, ${bind(tidied, 'text')})`;
}

export function searchLanguage(settings: QuerySettings): SQL {
  return sql`${literal(settings.searchLanguage)}::regconfig`;
}
