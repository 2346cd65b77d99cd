import { execFile, execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, mkdtempSync, readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { promisify } from 'node:util';
import { vi } from 'vitest';

/** PostgreSQL and PgBouncer refuse root. */
const idOf = (flag) => Number(execFileSync('id', [flag, 'postgres']));
const account = process.getuid() === 0 ? { uid: idOf('-u'), gid: idOf('-g') } : {};
const env = { PATH: `${process.env.PATH}:/usr/sbin`, LC_ALL: 'C.UTF-8' };

/** Not under TMPDIR, which that account may be unable to enter. */
export function daemonFolder() {
  const folder = mkdtempSync('/tmp/jsonbql-deployment-');
  if (account.uid) chownSync(folder, account.uid, account.gid);
  return folder;
}

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

export function runTool(program, args, cwd) {
  return promisify(execFile)(program, args, { ...account, env, cwd });
}

/** Starts a program, and waits until `probe` succeeds. */
export async function startDaemon(program, args, cwd, probe) {
  const child = spawn(program, args, { ...account, env, cwd, stdio: ['ignore', 'ignore', 'pipe'] });
  let log = '';
  child.stderr.on('data', (text) => {
    log = (log + text).slice(-2000);
  });
  await once(child, 'spawn');
  const exited = once(child, 'exit');
  const hasExited = () => (child.exitCode ?? child.signalCode) !== null;
  await vi
    .waitFor(() => hasExited() || probe(), { timeout: 40_000, interval: 30 })
    .catch(() => {
      child.kill('SIGKILL');
      return exited;
    });
  if (hasExited()) throw new Error(`${program} did not start: ${log}`);
  return {
    pid: child.pid,
    exited,
    stop(signal) {
      child.kill(signal);
      return exited;
    },
  };
}

/** Signals a postmaster and its children, each of which is in a process group of its own. */
export function signalPostgres(postmaster, signal) {
  // Stopped, it forks no more.
  process.kill(postmaster, 'SIGSTOP');
  const children =
    readFileSync(`/proc/${postmaster}/task/${postmaster}/children`, 'utf8').match(/\d+/g) ?? [];
  for (const pid of [...children.map(Number), postmaster]) process.kill(pid, signal);
}
