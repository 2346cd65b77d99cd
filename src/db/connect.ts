import { sql } from 'drizzle-orm';
import { messageOf, quote, SetupError } from '../errors.js';
import type { Limits } from '../limits.js';
import type { Logger } from '../log.js';
import { identifier } from '../query/sql.js';
import { Database } from './database.js';
import { openEmbedded } from './embedded/embedded.js';
import { reviver } from './embedded/revive.js';
import type { PoolOptions } from './pool.js';
import { Replicas } from './replicas.js';
import { type DatabaseSettings, defaultDatabaseSettings } from './settings.js';
import { causeOf } from './unavailable.js';

export interface DatabaseLocation {
  /** A `postgres://` URL of PostgreSQL 15 to 18. Without one, the embedded database is used. */
  readonly databaseUrl?: string;
  /** Where the embedded database keeps its files. Default: `.jsonbql`. */
  readonly dataDir?: string;
  /** URLs of streaming replicas of the database at `databaseUrl`, which then answer queries. */
  readonly readUrls?: readonly string[];
}

export interface OpenDatabase {
  readonly db: Database;
  close(): Promise<void>;
}

export const DEFAULT_DATA_DIR = '.jsonbql';
const OLDEST_MAJOR = 15;

export async function connect(
  { databaseUrl, dataDir = DEFAULT_DATA_DIR, readUrls = [] }: DatabaseLocation,
  { statementMilliseconds }: Limits,
  settings: DatabaseSettings = defaultDatabaseSettings,
  log?: Logger,
): Promise<OpenDatabase> {
  checkUrls(databaseUrl, readUrls);
  const embedded = databaseUrl === undefined ? await openEmbedded(dataDir) : undefined;
  const options: PoolOptions = {
    ...settings,
    statementMilliseconds,
    connection: embedded?.connection ?? { connectionString: databaseUrl },
    revive: embedded && reviver(embedded, log),
  };
  const readers = readUrls.map((connectionString) => ({ connectionString }));
  const replicas = readers.length > 0 ? new Replicas(options, readers, log) : undefined;
  const db = Database.open(options, replicas);
  let closing: Promise<void> | undefined;
  const close = (): Promise<void> => (closing ??= db.close().finally(() => embedded?.close()));
  try {
    await requireSupportedVersion(db);
    await replicas?.start();
  } catch (error) {
    await close();
    throw error instanceof SetupError ? error : unreachable(error);
  }
  return { db, close };
}

function checkUrls(databaseUrl: string | undefined, readUrls: readonly string[]): void {
  const isPostgres = (url: string): boolean => /^postgres(ql)?:\/\//.test(url);
  const form = 'must look like postgres://user:password@host:5432/database.';
  if (databaseUrl !== undefined && !isPostgres(databaseUrl)) throw new SetupError(`The database URL ${form}`);
  if (!Array.isArray(readUrls)) throw new SetupError('readUrls must be a list of URLs.');
  if (!readUrls.every(isPostgres)) throw new SetupError(`A read URL ${form}`);
  if (databaseUrl === undefined && readUrls.length > 0) {
    throw new SetupError(
      'The embedded database has no replicas. With --read-url, name their primary by --database-url.',
    );
  }
}

async function requireSupportedVersion(db: Database): Promise<void> {
  const [row] = await db.query(sql`select current_setting('server_version_num')::int / 10000`);
  if (Number(row?.[0]) < OLDEST_MAJOR) {
    throw new SetupError(`The database is PostgreSQL ${row?.[0]}. Upgrade it to ${OLDEST_MAJOR} or later.`);
  }
}

/** Leaves the URL out, since it may hold a password. */
function unreachable(error: unknown): SetupError {
  const reason = messageOf(causeOf(error));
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
