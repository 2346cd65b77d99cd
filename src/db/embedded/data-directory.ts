import { existsSync } from 'node:fs';
import { chmod, mkdir, readdir, readFile, stat, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { codeOf, quote, SetupError } from '../../errors.js';
import { POSTGRES_MAJOR } from './binaries.js';

/** An empty file whose name says whose folder this is, and in which layout. */
const MARKER = 'jsonbql-data-v1';

/** What an operating system leaves in a folder that is empty to its user. */
const SYSTEM_ENTRIES = ['lost+found', '.DS_Store'];

/** A stored format: later releases open it. See docs/embedded-database.md. */
export interface DataDirectory {
  readonly path: string;
  /** PostgreSQL's own data directory. It exists only once it is whole. */
  readonly cluster: string;
  readonly log: string;
  /** Held by the one process that is opening or closing the database. */
  readonly turnLock: string;
  /** Shared by all that have the database open. */
  readonly usersLock: string;
  /** Inherited by every PostgreSQL process, so it is free exactly when none is alive. */
  readonly serverLock: string;
}

/** Makes `path` a data directory unless it is one. A folder that is refused is left untouched. */
export async function claimDataDirectory(path: string): Promise<DataDirectory> {
  const cluster = join(path, 'cluster');
  await mkdir(path, { recursive: true });
  const entries = await readdir(path);
  if (!entries.includes(MARKER) && entries.some((entry) => !SYSTEM_ENTRIES.includes(entry))) {
    throw new SetupError(
      `The folder ${JSON.stringify(path)} is not empty, and is not a data directory of this jsonbql. Pass a new or empty folder as --data-dir.`,
    );
  }

  if (existsSync(cluster)) {
    await checkMajor(path, cluster);
  } else {
    // The marker goes first, so that a process that starts at the same moment never sees a stranger's folder.
    await writeFile(join(path, MARKER), '');
    await writeFile(join(path, '.gitignore'), '*\n');
  }
  await closeToOthers(path);

  return {
    path,
    cluster,
    log: join(path, 'postgres.log'),
    turnLock: join(path, 'turn.lock'),
    usersLock: join(path, 'users.lock'),
    serverLock: join(path, 'server.lock'),
  };
}

async function checkMajor(path: string, cluster: string): Promise<void> {
  const major = (await readFile(join(cluster, 'PG_VERSION'), 'utf8')).trim();
  if (major === POSTGRES_MAJOR) return;
  throw new SetupError(
    `The data directory ${JSON.stringify(path)} is from PostgreSQL ${quote(major)}, and this jsonbql runs ${POSTGRES_MAJOR}. Export it with the jsonbql that made it, or pass another --data-dir.`,
  );
}

async function closeToOthers(path: string): Promise<void> {
  const { mode } = await stat(path);
  await chmod(path, mode & 0o700).catch((error: unknown) => {
    // A mounted volume may be writable without being ours. The cluster inside it is closed all the same.
    if (codeOf(error) !== 'EPERM') throw error;
  });
}
