import type { FullConfig } from '../config.js';
import { connect, type DatabaseLocation, findFoldCollation, requireSearchLanguage } from '../db/connect.js';
import type { Database } from '../db/database.js';
import { migrate } from '../db/migrate.js';
import type { Logger } from '../log.js';
import type { QuerySettings } from '../query/scope.js';

export interface Store {
  readonly db: Database;
  readonly settings: QuerySettings;
  close(): Promise<void>;
}

/** Connects, and brings the database up to date. */
export async function openStore(location: DatabaseLocation, config: FullConfig, log: Logger): Promise<Store> {
  const { limits, searchLanguage } = config;
  const { db, close } = await connect(location, limits);
  try {
    await requireSearchLanguage(db, searchLanguage);
    const migrations = await migrate(db);
    if (migrations > 0) log.info({ migrations }, 'Migrated the database.');
    const foldCollation = await findFoldCollation(db);
    if (!foldCollation)
      log.warn({}, 'In this database ignoreCase knows ASCII letters only. Use one encoded in UTF8.');
    return { db, settings: { limits, searchLanguage, foldCollation: foldCollation ?? 'default' }, close };
  } catch (error) {
    await close();
    throw error;
  }
}
