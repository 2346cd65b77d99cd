import { type ChildProcess, execFile, type SpawnOptions, spawn } from 'node:child_process';
import { once } from 'node:events';
import { statSync } from 'node:fs';
import { chmod } from 'node:fs/promises';
import { userInfo } from 'node:os';
import { dirname } from 'node:path';
import { promisify } from 'node:util';
import { SetupError } from '../../errors.js';
import type { Binaries } from './binaries.js';

/** Who PostgreSQL runs as. It refuses to run as root. */
export interface Account {
  /** The user and group to switch to. */
  readonly ids?: { readonly uid: number; readonly gid: number };
  /** A command to start it through. */
  readonly wrapper?: readonly [string, ...string[]];
}

const OURSELVES: Account = {};

const NOBODY_UID = 65534;

/** No account has this group, which keeps other processes of `nobody` out of PostgreSQL's /proc entries. */
const NOBODY: Account = { ids: { uid: NOBODY_UID, gid: 65530 } };

/** Still the owner of our files, but without root's capabilities, and `nobody` in its own eyes. */
const USER_NAMESPACE: Account = { wrapper: ['unshare', '--user', `--map-user=${NOBODY_UID}`] };

const isRoot = (): boolean => process.geteuid?.() === 0;

/** The first account that can run the binaries. */
export async function chooseAccount(binaries: Binaries, cluster: string): Promise<Account> {
  if (isRoot() && process.platform !== 'linux') {
    throw new SetupError(
      'On macOS the embedded PostgreSQL does not run as root. Run jsonbql without sudo, or pass --database-url.',
    );
  }
  for (const account of candidates(cluster)) {
    if (await canRun(account, binaries)) return account;
  }

  const folder = JSON.stringify(dirname(binaries.postgres));
  throw new SetupError(
    isRoot() && (await canRun(OURSELVES, binaries))
      ? `PostgreSQL does not run as root, the user nobody cannot run the programs in ${folder}, and unshare --user is not available. Run jsonbql as an ordinary user, install it in a folder that every user can read, or pass --database-url.`
      : `The PostgreSQL in ${folder} does not run on this system (on Linux it needs glibc, which Alpine lacks). Pass --database-url to use a PostgreSQL of your own.`,
  );
}

/** In a session of its own, so that a terminal's Ctrl-C does not reach it. */
export function spawnAs(
  account: Account,
  command: readonly [string, ...string[]],
  options: SpawnOptions,
): ChildProcess {
  const [program, ...args] = account.wrapper ? [...account.wrapper, ...command] : command;
  return spawn(program, args, { ...options, ...account.ids, detached: true });
}

/** Gives a cluster the owner and mode that PostgreSQL demands, which a copy or another account may have changed. */
export async function handOver(cluster: string, account: Account): Promise<void> {
  if (isRoot()) {
    const { uid, gid } = account.ids ?? { uid: 0, gid: 0 };
    await promisify(execFile)('chown', ['-Rh', `${uid}:${gid}`, cluster]).catch(() => {
      throw new SetupError(
        `Cannot give ${JSON.stringify(cluster)} to the user ${uid}, as whom PostgreSQL runs. Run jsonbql as an ordinary user, or pass a --data-dir on a local disk.`,
      );
    });
  }
  await chmod(cluster, 0o700);
}

function candidates(cluster: string): Account[] {
  if (isRoot()) return [...ordinaryOwnerOf(cluster), NOBODY, USER_NAMESPACE];
  try {
    userInfo();
    return [OURSELVES];
  } catch {
    // initdb refuses a uid that has no name, as `docker run --user` may give.
    return [USER_NAMESPACE, OURSELVES];
  }
}

/** Running as the owner keeps one `sudo jsonbql` from taking a cluster away from its user. */
function ordinaryOwnerOf(cluster: string): Account[] {
  const { uid = 0, gid = 0 } = statSync(cluster, { throwIfNoEntry: false }) ?? {};
  return uid === 0 || uid === NOBODY_UID ? [] : [{ ids: { uid, gid } }];
}

async function canRun(account: Account, { postgres, env }: Binaries): Promise<boolean> {
  try {
    const probe = spawnAs(account, [postgres, '--version'], { env, stdio: 'ignore' });
    await once(probe, 'exit');
    return probe.exitCode === 0;
  } catch {
    return false;
  }
}
