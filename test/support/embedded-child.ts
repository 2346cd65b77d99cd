import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { pathToFileURL } from 'node:url';
import type pg from 'pg';
import { onTestFinished } from 'vitest';

export const CHECKOUT = join(import.meta.dirname, '../..');

/** Opens the database and prints its connection, or the error. It closes on Ctrl-C or when its input ends. */
const PROGRAM = `
  const { entry, dataDir, uid, platform } = JSON.parse(process.argv[1]);
  const { openEmbedded } = await import(entry);
  if (platform) Object.defineProperty(process, 'platform', { value: platform });
  if (uid && process.getuid() === 0) {
    process.setgroups([]);
    process.setgid(uid);
    process.setuid(uid);
  }
  try {
    const database = await openEmbedded(dataDir);
    const close = () => database.close().then(() => process.exit());
    process.on('SIGINT', close);
    process.stdin.on('end', close).resume();
    console.log(JSON.stringify({ connection: database.connection }));
  } catch (error) {
    console.log(JSON.stringify({ error: String(error) }));
  }
`;

export interface ChildOptions {
  /** The folder that holds dist and node_modules. */
  readonly installation?: string;
  /** The user to become, if the tests run as root. */
  readonly uid?: number;
  readonly platform?: string;
  readonly env?: NodeJS.ProcessEnv;
}

export interface Child {
  readonly pid: number;
  opened(): Promise<pg.ClientConfig>;
  close(): Promise<void>;
  /** Signals its whole process group, as a terminal does, and waits for it to end. */
  signal(signal: NodeJS.Signals): Promise<void>;
}

/** Another process that uses the embedded database. */
export function startChild(dataDir: string, options: ChildOptions = {}): Child {
  const { installation = CHECKOUT, env, ...settings } = options;
  const entry = pathToFileURL(join(installation, 'dist/db/embedded/embedded.js'));
  const child = spawn(
    process.execPath,
    ['--input-type=module', '--eval', PROGRAM, JSON.stringify({ entry, dataDir, ...settings })],
    { cwd: '/', env: { ...process.env, ...env }, stdio: ['pipe', 'pipe', 'inherit'], detached: true },
  );
  const exited = once(child, 'exit');
  const firstLine = createInterface(child.stdout)[Symbol.asyncIterator]().next();

  async function close(): Promise<void> {
    child.stdin.end();
    await exited;
  }
  onTestFinished(close);

  return {
    pid: pidOf(child),
    close,
    async opened() {
      const { connection, error } = JSON.parse((await firstLine).value);
      if (error) throw new Error(error);
      return connection;
    },
    async signal(signal) {
      process.kill(-pidOf(child), signal);
      await exited;
    },
  };
}

function pidOf(child: ChildProcess): number {
  if (child.pid === undefined) throw new Error('The process did not start.');
  return child.pid;
}
