// Each function gives several statements in one text, which costs one round trip.

/** A pooler hands a session to others between transactions, so behind one nothing may be set for longer. */
export type Scope = 'session' | 'local';

/**
 * Cursors and output rely on how values print. JIT compiling costs a page far more than it saves.
 * Every search of a GIN index reads all of its pending list, so requests keep that short.
 */
export function requestSettings(scope: Scope, statementMilliseconds: number): string {
  const settings = [
    "timezone = 'UTC'",
    "datestyle = 'ISO, YMD'",
    'extra_float_digits = 1',
    'jit = off',
    'standard_conforming_strings = on',
    "gin_pending_list_limit = '256kB'",
    'client_min_messages = error',
    `statement_timeout = ${statementMilliseconds}`,
  ];
  // With citext off the search path, `=` would silently compare it as plain text.
  return `${setAll(scope, settings)};
    select set_config('search_path', concat_ws(', ', nullif(current_setting('search_path'), ''),
      string_agg(distinct extnamespace::regnamespace::text, ', ')), ${scope === 'local'})
    from pg_catalog.pg_extension where extname in ('citext', 'hstore', 'pg_trgm')`;
}

/** With no time limit, only a look at the socket ends a statement whose client is gone. Windows cannot look. */
export function untimedSettings(scope: Scope): string {
  const settings = [
    'statement_timeout = 0',
    'idle_in_transaction_session_timeout = 0',
    "gin_pending_list_limit = '4MB'",
  ];
  return `${setAll(scope, settings)};
    select set_config('client_connection_check_interval', '1s', ${scope === 'local'})
    where version() !~* 'windows|visual c|msvc|mingw'`;
}

function setAll(scope: Scope, settings: readonly string[]): string {
  return settings.map((setting) => `set ${scope} ${setting}`).join('; ');
}
