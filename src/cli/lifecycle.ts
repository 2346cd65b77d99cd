import { fstatSync, writeFileSync } from 'node:fs';
import { constants } from 'node:os';
import type { FullConfig } from '../config.js';
import { explainFailure } from '../db/failures.js';
import { codeOf, messageOf, SetupError } from '../errors.js';
import type { Logger } from '../log.js';
import { explainIndexFailure } from '../store/indexes/failures.js';
import { openStore, type Store } from '../store/store.js';
import { type CommonOptions, locationOf } from './options.js';

const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
type StopSignal = (typeof STOP_SIGNALS)[number];

export class Interruption extends SetupError {
  constructor(private readonly signal: StopSignal) {
    super('Interrupted. Whatever was unfinished is undone.');
  }

  /** Dies of the signal, which stops a shell's loop too, and does not wait for a stalled pipe as an exit would. */
  endProcess(): void {
    process.exitCode = 128 + constants.signals[this.signal];
    process.removeAllListeners(this.signal).kill(process.pid, this.signal);
  }
}

/** Takes over the signals for good: npm passes Ctrl-C on, so it comes twice, and the second must not kill us. */
export function stopRequested(): Promise<StopSignal> {
  return new Promise((resolve) => {
    for (const signal of STOP_SIGNALS) process.on(signal, () => resolve(signal));
  });
}

/** For commands that print plain lines. */
const quietLog: Logger = {
  info() {},
  warn: (_details, message) => console.error(message),
  error: (_details, message) => console.error(message),
};

/**
 * Runs one job on the store, and closes it. A signal cuts the job off, and PostgreSQL rolls it back.
 * A signal during `tidy` is no failure, since the job is done by then.
 */
export async function runJob<Result>(
  options: CommonOptions,
  config: FullConfig,
  job: (store: Store, stopped: AbortSignal) => Promise<Result>,
  tidy?: (store: Store, result: Result) => Promise<void>,
): Promise<void> {
  const controller = new AbortController();
  const stop = stopRequested().then((signal) => controller.abort(new Interruption(signal)));
  const store = await openStore(locationOf(options), config, quietLog);
  try {
    const result = await unlessStopped(controller.signal, () => job(store, controller.signal));
    await Promise.race([stop, tidy?.(store, result)]);
  } catch (error) {
    throw (await explainIndexFailure(store.db, error)) ?? explainFailure(error, config.limits) ?? error;
  } finally {
    await store.close();
  }
}

/** A job waits for a pipe through this. Otherwise it would keep its connection, and the store could not close. */
export async function unlessStopped<Result>(
  stopped: AbortSignal,
  work: () => Promise<Result>,
): Promise<Result> {
  stopped.throwIfAborted();
  let giveUp = (): void => {};
  try {
    return await new Promise((resolve, reject) => {
      giveUp = () => reject(stopped.reason);
      stopped.addEventListener('abort', giveUp);
      work().then(resolve, reject);
    });
  } finally {
    stopped.removeEventListener('abort', giveUp);
  }
}

/** Resolves once the text has left, so that a slow reader slows the writer. */
export async function print(text: string): Promise<void> {
  const { stdout } = process;
  try {
    // When the disk fills, a file takes part of a write, and `stdout.write` drops the rest in silence.
    if (fstatSync(stdout.fd).isFile()) return writeFileSync(stdout.fd, text);
    await new Promise<void>((resolve, reject) =>
      stdout.write(text, (error) => (error ? reject(error) : resolve())),
    );
  } catch (error) {
    if (codeOf(error) === 'EPIPE') throw error;
    throw new SetupError(`Cannot write to standard output (${messageOf(error)}), so it is incomplete.`);
  }
}

export function countOfDocuments(count: number): string {
  return `${count} ${count === 1 ? 'document' : 'documents'}`;
}
