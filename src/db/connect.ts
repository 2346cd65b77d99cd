import { sql } from 'drizzle-orm';
import { messageOf, quote, SetupError } from '../errors.js';
import type { Limits } from '../limits.js';
import { identifier } from '../query/sql.js';
import { Database } from './database.js';
import { openEmbedded } from './embedded/embedded.js';

export interface DatabaseLocation {
  /** A `postgres://` URL of PostgreSQL 15 to 18. Without one, the embedded database is used. */
  readonly databaseUrl?: string;
  /** Where the embedded database keeps its files. Default: `.jsonbql`. */
  readonly dataDir?: string;
}

export interface OpenDatabase {
  readonly db: Database;
  close(): Promise<void>;
}

export const DEFAULT_DATA_DIR = '.jsonbql';
const OLDEST_MAJOR = 15;

export async function connect(
  { databaseUrl, dataDir = DEFAULT_DATA_DIR }: DatabaseLocation,
  limits: Limits,
): Promise<OpenDatabase> {
  if (databaseUrl !== undefined && !/^postgres(ql)?:\/\//.test(databaseUrl)) {
    throw new SetupError('The database URL must look like postgres://user:password@host:5432/database.');
  }
  const embedded = databaseUrl === undefined ? await openEmbedded(dataDir) : undefined;
  const db = new Database(
    embedded?.connection ?? { connectionString: databaseUrl },
    limits.statementMilliseconds,
  );
  let closing: Promise<void> | undefined;
  const close = (): Promise<void> => (closing ??= db.close().finally(() => embedded?.close()));
  try {
    await requireSupportedVersion(db);
  } catch (error) {
    await close();
    throw error instanceof SetupError ? error : unreachable(error);
  }
  return { db, close };
}

async function requireSupportedVersion(db: Database): Promise<void> {
  const [row] = await db.query(sql`select current_setting('server_version_num')::int / 10000`);
  if (Number(row?.[0]) < OLDEST_MAJOR) {
    throw new SetupError(`The database is PostgreSQL ${row?.[0]}. Upgrade it to ${OLDEST_MAJOR} or later.`);
  }
}

/** Leaves the URL out, since it may hold a password. */
function unreachable(error: unknown): SetupError {
  const cause = error instanceof Error ? (error.cause ?? error) : error;
  const reason = messageOf(cause instanceof AggregateError ? cause.errors[0] : cause);
  return new SetupError(
    `Cannot connect to the database (${reason}). Start it, or mend --database-url or DATABASE_URL; with neither, jsonbql runs its own.`,
  );
}

/** A database made with the locale C knows the case of ASCII letters only, so borrow a collation that knows more. */
export async function findFoldCollation(db: Database): Promise<string | undefined> {
  for (const name of ['default', 'pg_c_utf8', 'C.utf8', 'und-x-icu']) {
    const rows = await db
      .query(sql`select where lower('É' collate ${identifier(name)}) = 'é'`)
      .catch(() => []);
    if (rows.length > 0) return name;
  }
  return undefined;
}

export async function requireSearchLanguage(db: Database, language: string): Promise<void> {
  await db.query(sql`select ${language}::regconfig`).catch(() => {
    throw new SetupError(
      `PostgreSQL knows no searchLanguage ${quote(language)}. Choose one from pg_ts_config, such as "english".`,
    );
  });
}
