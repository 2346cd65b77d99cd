import type { ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { constants, type FileHandle, mkdir, open, readFile, rename, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { SetupError } from '../../errors.js';
import { chooseAccount, handOver, spawnAs } from './account.js';
import type { Binaries } from './binaries.js';
import type { DataDirectory } from './data-directory.js';
import { SOCKET } from './endpoint.js';
import { INITDB_ARGUMENTS, POSTGRES_ARGUMENTS } from './settings.js';

const { O_APPEND, O_CREAT, O_NOFOLLOW, O_TRUNC, O_WRONLY } = constants;

/** Spawns PostgreSQL, after initdb if there is no cluster yet. Both inherit `serverLock`. */
export async function launch(
  directory: DataDirectory,
  binaries: Binaries,
  serverLock: FileHandle,
): Promise<ChildProcess> {
  const { cluster } = directory;
  const account = await chooseAccount(binaries, cluster);
  const log = await open(directory.log, O_WRONLY | O_CREAT | O_TRUNC | O_APPEND | O_NOFOLLOW, 0o600);

  async function runIn(folder: string, program: string, args: readonly string[]): Promise<ChildProcess> {
    await handOver(folder, account);
    // The child enters the folder before it gives up root. Through /proc it then needs no right to the folders
    // above, which stay closed to every other process of its user.
    const child = spawnAs(account, [program, ...args], {
      cwd: folder,
      env: { ...binaries.env, PGDATA: process.platform === 'linux' ? '/proc/self/cwd' : folder },
      stdio: ['ignore', log.fd, log.fd, serverLock.fd],
    });
    await once(child, 'spawn');
    return child;
  }

  async function createCluster(): Promise<void> {
    if (/["$`\\]/.test(binaries.initdb)) {
      throw new SetupError(
        `initdb passes its own path, ${JSON.stringify(binaries.initdb)}, through a shell. Install jsonbql under a path without " $ \` or \\, or pass --database-url.`,
      );
    }
    const draft = `${cluster}.new`;
    await rm(draft, { recursive: true, force: true });
    await mkdir(draft, 0o700);
    const initdb = await runIn(draft, binaries.initdb, INITDB_ARGUMENTS);
    await once(initdb, 'exit');
    if (initdb.exitCode !== 0) throw await launchFailure(directory);
    await rename(draft, cluster);
    await syncFolder(directory.path);
  }

  try {
    if (!existsSync(cluster)) await createCluster();
    // Our lock proves these stale. PostgreSQL would believe them if their pid were reused, or a zombie.
    await rm(join(cluster, 'postmaster.pid'), { force: true });
    await rm(join(cluster, `${SOCKET}.lock`), { force: true });
    const postmaster = await runIn(cluster, binaries.postgres, POSTGRES_ARGUMENTS);
    postmaster.unref();
    return postmaster;
  } finally {
    await log.close();
  }
}

export async function launchFailure({ log }: DataDirectory): Promise<SetupError> {
  const complaints = (await readFile(log, 'utf8')).matchAll(
    /(?:FATAL|PANIC|error|^initdb):(?: error:)? +(.+)/gm,
  );
  // The server also logs each connection that it turns away while it starts.
  const causes = [...complaints].map(([, text]) => text);
  const cause = causes.find((text) => !text?.startsWith('the database system is')) ?? 'it gave no reason';
  const wayOut = cause.includes('effective user ID')
    ? 'Run jsonbql as a user listed in /etc/passwd'
    : `See ${JSON.stringify(log)}, pass another --data-dir`;
  return new SetupError(
    `The embedded PostgreSQL did not start: ${cause}. ${wayOut}, or pass --database-url.`,
  );
}

/** Makes a rename survive a power cut. */
async function syncFolder(path: string): Promise<void> {
  const folder = await open(path);
  await folder.sync().finally(() => folder.close());
}
