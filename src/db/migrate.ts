import { fileURLToPath } from 'node:url';
import { sql } from 'drizzle-orm';
import { type MigrationMeta, readMigrationFiles } from 'drizzle-orm/migrator';
import { codeOf, messageOf, SetupError } from '../errors.js';
import type { Database, Session } from './database.js';
import { LOCK_SPACES, takeLocks } from './locks.js';

const migrationsFolder = fileURLToPath(new URL('../../drizzle', import.meta.url));
const journal = sql`jsonbql.migrations`;
const NOT_ALLOWED = ['42501', '25006'];

/**
 * Applies the migrations that the database lacks, and returns their number. Drizzle's own migrator takes no
 * lock, and does not notice a database that is ahead of it. The journal is in its format.
 */
export async function migrate(db: Database): Promise<number> {
  const migrations = readMigrationFiles({ migrationsFolder });
  try {
    if ((await pending(db, migrations)).length === 0) return 0;
    return await db.transaction(
      async (tx) => {
        await takeLocks(tx, LOCK_SPACES.migrations, [''], 'exclusive');
        const missing = await pending(tx, migrations);
        await createJournal(tx);
        for (const { sql: statements, hash, folderMillis } of missing) {
          for (const statement of statements) await tx.query(sql.raw(statement));
          await tx.query(sql`insert into ${journal} (hash, created_at) values (${hash}, ${folderMillis})`);
        }
        return missing.length;
      },
      { untimed: true },
    );
  } catch (error) {
    if (!NOT_ALLOWED.includes(codeOf(error) ?? '')) throw error;
    throw new SetupError(
      `Cannot set up the schema "jsonbql" (${messageOf(error)}). Run "jsonbql migrate" as a role that may, and grant this role its use.`,
    );
  }
}

async function pending(session: Session, migrations: readonly MigrationMeta[]): Promise<MigrationMeta[]> {
  const hasJournal = await session.query(
    sql`select from pg_catalog.pg_tables where schemaname = 'jsonbql' and tablename = 'migrations'`,
  );
  const rows = hasJournal.length > 0 ? await session.query(sql`select created_at from ${journal}`) : [];
  const applied = rows.map(([createdAt]) => Number(createdAt));
  if (applied.some((time) => !migrations.some(({ folderMillis }) => folderMillis === time))) {
    throw new SetupError(
      'This database was set up by a newer jsonbql, and is left untouched. Upgrade jsonbql to open it.',
    );
  }
  return migrations.filter(({ folderMillis }) => !applied.includes(folderMillis));
}

async function createJournal(session: Session): Promise<void> {
  // `if not exists` would need the right to create schemas even when this one was made for us.
  const existing = await session.query(sql`select from pg_catalog.pg_namespace where nspname = 'jsonbql'`);
  if (existing.length === 0) await session.query(sql`create schema jsonbql`);
  await session.query(
    sql`create table if not exists ${journal} (id serial primary key, hash text not null, created_at bigint)`,
  );
}
