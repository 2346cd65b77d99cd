import { resolve } from 'node:path';
import type pg from 'pg';
import { codeOf, messageOf, SetupError } from '../../errors.js';
import { type Binaries, findBinaries } from './binaries.js';
import { claimDataDirectory, type DataDirectory } from './data-directory.js';
import { openEndpoint } from './endpoint.js';
import { lock, tryLock, withLock } from './file-lock.js';
import { ensureRunning, stop } from './server.js';

export interface EmbeddedDatabase {
  /** A superuser's connection, good until `close()`. */
  readonly connection: pg.ClientConfig;
  /** Starts PostgreSQL again if it has died, and tells whether it had to. */
  revive(): Promise<boolean>;
  /** Leaves the database. The last to leave stops PostgreSQL, and waits until it has stopped. */
  close(): Promise<void>;
}

/** Starts PostgreSQL in `dataDir`, or joins the one that already runs there. */
export async function openEmbedded(dataDir: string): Promise<EmbeddedDatabase> {
  const path = resolve(dataDir);
  try {
    const binaries = await findBinaries();
    return await join(await claimDataDirectory(path), binaries);
  } catch (error) {
    throw explain(error, path);
  }
}

async function join(directory: DataDirectory, binaries: Binaries): Promise<EmbeddedDatabase> {
  const { connection, dispose } = await openEndpoint(directory.cluster);
  const membership = await withLock(directory.turnLock, async () => {
    await ensureRunning(directory, binaries, connection);
    return lock(directory.usersLock, 'shared');
  }).catch(async (error: unknown) => {
    await dispose();
    throw error;
  });

  async function leave(): Promise<void> {
    await membership.close();
    await withLock(directory.turnLock, async () => {
      const alone = await tryLock(directory.usersLock, 'exclusive');
      await alone?.close();
      if (alone) await stop(directory, connection);
    });
  }

  let closing: Promise<void> | undefined;
  return {
    connection,
    revive: () =>
      withLock(directory.turnLock, async () => !closing && ensureRunning(directory, binaries, connection)),
    close: () => (closing ??= leave().finally(dispose)),
  };
}

function explain(error: unknown, path: string): unknown {
  const isSystemError = error instanceof Error && 'syscall' in error;
  if (!isSystemError) return error;
  const wayOut = ['EACCES', 'EPERM'].includes(codeOf(error) ?? '')
    ? 'Run jsonbql as its owner, take it over with chown -R, or pass another --data-dir.'
    : 'Pass a --data-dir that is a writable folder.';
  const cause = messageOf(error).replaceAll('\n', ' ');
  return new SetupError(`Cannot use the data directory ${JSON.stringify(path)} (${cause}). ${wayOut}`, {
    cause: error,
  });
}
