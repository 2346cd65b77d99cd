import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { constants, type FileHandle, open } from 'node:fs/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { codeOf, messageOf, SetupError } from '../../errors.js';

// These are flock(2) locks. The kernel frees one when the last process that has its file open closes it or
// dies, so none is ever stale, and no pid has to be trusted.

type LockMode = 'shared' | 'exclusive';

const RETRY_MS = 20;
const OPEN_FLAGS = constants.O_RDWR | constants.O_CREAT | constants.O_NOFOLLOW;
/** O_SHLOCK and O_EXLOCK, for which Node.js has no names. */
const DARWIN_LOCK_FLAGS: Record<LockMode, number> = { shared: 0x10, exclusive: 0x20 };

/** Takes the lock if it is free. Closing the handle releases it. */
export function tryLock(path: string, mode: LockMode): Promise<FileHandle | undefined> {
  return process.platform === 'darwin' ? tryLockOnDarwin(path, mode) : tryLockOnLinux(path, mode);
}

export async function lock(path: string, mode: LockMode): Promise<FileHandle> {
  for (;;) {
    const held = await tryLock(path, mode);
    if (held) return held;
    await sleep(RETRY_MS);
  }
}

export async function withLock<T>(path: string, action: () => Promise<T>): Promise<T> {
  const held = await lock(path, 'exclusive');
  return action().finally(() => held.close());
}

async function tryLockOnDarwin(path: string, mode: LockMode): Promise<FileHandle | undefined> {
  try {
    return await open(path, OPEN_FLAGS | constants.O_NONBLOCK | DARWIN_LOCK_FLAGS[mode], 0o600);
  } catch (error) {
    if (codeOf(error) === 'EAGAIN') return undefined;
    throw error;
  }
}

/** Node.js has no flock(2). The command locks the open file that it shares with us, and the lock outlives it. */
async function tryLockOnLinux(path: string, mode: LockMode): Promise<FileHandle | undefined> {
  const file = await open(path, OPEN_FLAGS, 0o600);
  try {
    const flock = spawn('flock', ['-n', mode === 'shared' ? '-s' : '-x', '0'], {
      stdio: [file.fd, 'ignore', 'ignore'],
      detached: true,
    });
    await once(flock, 'exit');
    if (flock.exitCode === 0) return file;
    if (flock.exitCode !== 1) throw new Error(`flock ended with ${flock.exitCode ?? flock.signalCode}`);
  } catch (error) {
    await file.close();
    throw new SetupError(
      `Cannot lock ${JSON.stringify(path)} (${messageOf(error)}). Install flock (from util-linux) and keep --data-dir on a local disk, or pass --database-url.`,
    );
  }
  await file.close();
  return undefined;
}
