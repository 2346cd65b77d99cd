import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, writeFileSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { createDatabase } from './database.js';
import { clientOf } from './server.js';

export const MAIN = join(import.meta.dirname, '../../dist/cli/main.js');

/** Polls until `read` gives `value`. */
export function until(read, value: unknown = true) {
  return expect.poll(read, { timeout: 40_000, interval: 20 }).toEqual(value);
}

/** Starts a program in a process group of its own, as a shell does, and stops it when the test ends. */
export function startProgram(program, args, { cwd = tmpdir(), env = {} } = {}) {
  const child = spawn(program, args, {
    cwd,
    env: { ...process.env, DATABASE_URL: undefined, PORT: undefined, ...env },
    detached: true,
  });
  const output = { stdout: '', stderr: '' };
  for (const name of Object.keys(output)) {
    child[name].setEncoding('utf8').on('data', (text) => {
      output[name] += text;
    });
  }
  // The program may end before it has read everything.
  child.stdin.on('error', () => {});
  const exited = once(child, 'exit');
  const hasExited = () => (child.exitCode ?? child.signalCode) !== null;
  /** `status` is the exit code, or the signal that ended it. */
  const ended = once(child, 'close').then(([code, signal]) => ({ status: code ?? signal, ...output }));

  async function signal(name) {
    if (!hasExited()) process.kill(-child.pid, name);
    await exited;
    child.stdout.resume();
    return ended;
  }
  onTestFinished(() => signal('SIGTERM'));

  return {
    child,
    output,
    ended,
    signal,
    /** Waits for `serve` to print its URL, and returns a client. */
    async serving() {
      await until(() => output.stdout.endsWith('/graphql\n') || hasExited());
      if (hasExited()) throw new Error((await ended).stderr);
      const url = output.stdout.trim().split('\n').at(-1);
      return { url, ...clientOf(() => url) };
    },
  };
}

/** `args` is a list, or words with spaces between them. */
export function startCommand(args, options?) {
  return startProgram(process.execPath, [MAIN, ...(Array.isArray(args) ? args : args.split(' '))], options);
}

export function runCommand(args, { input = '', ...options } = {}) {
  const { child, ended } = startCommand(args, options);
  child.stdin.end(input);
  return ended;
}

/** The result of a command that fails with one line. */
export function failure(message) {
  return { status: 1, stdout: '', stderr: `jsonbql: ${message}\n` };
}

/** The built command, in a folder and on a database of its own, for one test file. */
export function useCommand() {
  const withDefaults = (options = {}) => ({
    cwd: cli.folder,
    ...options,
    env: { DATABASE_URL: cli.database.url, ...options.env },
  });
  const cli = {
    folder: '',
    database: undefined,
    sql: (text, values?) => cli.database.sql(text, values),
    start: (args, options?) => startCommand(args, withDefaults(options)),
    run: (args, options?) => runCommand(args, withDefaults(options)),
    /** A line of `sh`, in which `jsonbql` is the command. */
    shell: (line) =>
      startProgram(
        'sh',
        ['-c', `jsonbql() { "$NODE" "$MAIN" "$@"; }; ${line}`],
        withDefaults({ env: { NODE: process.execPath, MAIN } }),
      ).ended,
    write: (name, content) => writeFileSync(join(cli.folder, name), content),
  };
  beforeAll(async () => {
    cli.folder = mkdtempSync(join(tmpdir(), 'jsonbql-test-'));
    cli.database = await createDatabase();
  });
  afterAll(async () => {
    await cli.database.drop();
    await rm(cli.folder, { recursive: true });
  });
  return cli;
}
