import { constants } from 'node:os';
import type { FullConfig } from '../config.js';
import { explainFailure } from '../db/failures.js';
import { SetupError } from '../errors.js';
import type { Logger } from '../log.js';
import { openStore, type Store } from '../store/store.js';
import { type CommonOptions, locationOf } from './options.js';

const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
type StopSignal = (typeof STOP_SIGNALS)[number];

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

/** Runs one job on the store, and closes it. A signal cuts the job off, and PostgreSQL rolls it back. */
export async function runJob(
  options: CommonOptions,
  config: FullConfig,
  job: (store: Store) => Promise<void>,
): Promise<void> {
  const stop = stopRequested();
  const store = await openStore(locationOf(options), config, quietLog);
  try {
    const signal = await Promise.race([stop, job(store)]);
    if (!signal) return;
    process.exitCode = 128 + constants.signals[signal];
    throw new SetupError('Interrupted. Whatever was unfinished is undone.');
  } catch (error) {
    throw explainFailure(error, config.limits) ?? error;
  } finally {
    await store.close();
  }
}

/** Resolves once the text has left, so that a slow reader slows the writer. */
export function print(text: string): Promise<void> {
  return new Promise((resolve, reject) =>
    process.stdout.write(text, (error) => (error ? reject(error) : resolve())),
  );
}
