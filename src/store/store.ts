import type { FullConfig } from '../config.js';
import { connect, type DatabaseLocation, findFoldCollation, requireSearchLanguage } from '../db/connect.js';
import type { Database } from '../db/database.js';
import { migrate } from '../db/migrate.js';
import type { Logger } from '../log.js';
import type { Access } from '../query/access/access.js';
import { openAccess, type Rule } from '../query/access/policy.js';
import type { QuerySettings } from '../query/scope.js';
import { loadRules } from './access/load.js';
import { ChangeFeed } from './changes/feed.js';
import { pruneChanges } from './changes/leases.js';
import { type Forms, loadForms } from './forms.js';
import { IndexCatalog } from './indexes/catalog.js';
import { loadTables } from './tables/load.js';
import type { Table } from './tables/table.js';

export interface Store {
  readonly db: Database;
  readonly settings: QuerySettings;
  /** The access rules of every role. */
  readonly rules: readonly Rule[];
  /** What the caller may do. A request works on a copy of the store that has its own. */
  readonly access: Access;
  readonly indexes: IndexCatalog;
  readonly changes: ChangeFeed;
  readonly log: Logger;
  /** A page that takes this long is logged. */
  readonly slowMilliseconds: number;
  readonly hasDocuments: boolean;
  readonly tables: readonly Table[];
  readonly forms: Forms;
  close(): Promise<void>;
}

/** Connects, and brings the database up to date. */
export async function openStore(location: DatabaseLocation, config: FullConfig, log: Logger): Promise<Store> {
  const { limits, searchLanguage } = config;
  const { db, close } = await connect(location, limits, config.database, log);
  try {
    await requireSearchLanguage(db, searchLanguage);
    // A table that cannot be served is reported before anything is created.
    const tables = await loadTables(db, config, log);
    const forms = loadForms(config.forms, tables, limits);
    const migrations = config.documents ? await migrate(db) : 0;
    if (migrations > 0) log.info({ migrations }, 'Migrated the database.');
    const foldCollation = await findFoldCollation(db);
    if (!foldCollation)
      log.warn({}, 'In this database ignoreCase knows ASCII letters only. Use one encoded in UTF8.');
    const settings = { limits, searchLanguage, foldCollation: foldCollation ?? 'default' };
    const indexes = new IndexCatalog(db, settings);
    const changes = new ChangeFeed(db, limits);
    if (config.documents) {
      await indexes.refresh();
      // A killed server leaves copies of documents in the change log. A role that may only read cannot clear them.
      await pruneChanges(db).catch(() => {});
    }
    return {
      db,
      settings,
      rules: await loadRules(config.access ?? [], { db, settings, tables, hasDocuments: config.documents }),
      access: openAccess(settings),
      indexes,
      changes,
      log,
      slowMilliseconds: config.slowMilliseconds,
      hasDocuments: config.documents,
      tables,
      forms,
      close: () => changes.close().finally(close),
    };
  } catch (error) {
    await close();
    throw error;
  }
}
