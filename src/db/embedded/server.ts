import type { ChildProcess } from 'node:child_process';
import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import pg from 'pg';
import { codeOf, SetupError } from '../../errors.js';
import type { Binaries } from './binaries.js';
import type { DataDirectory } from './data-directory.js';
import { tryLock } from './file-lock.js';
import { launch, launchFailure } from './launch.js';

const POLL_MS = 15;
/** How long PostgreSQL may hold the cluster without a sign of life. Recovery and shutdown have no limit. */
const SILENCE_MS = 60_000;
const CANNOT_CONNECT_NOW = '57P03';
const TOO_MANY_CONNECTIONS = '53300';

/** `busy` is PostgreSQL saying that it is starting, recovering or stopping. */
type Progress = 'done' | 'busy' | 'silent';

/** Resolves once PostgreSQL answers, and tells whether it had to be started. */
export async function ensureRunning(
  directory: DataDirectory,
  binaries: Binaries,
  connection: pg.ClientConfig,
): Promise<boolean> {
  let postmaster: ChildProcess | undefined;
  await poll(directory, async () => {
    const refusal = await visit(connection);
    if (refusal === undefined || refusal === TOO_MANY_CONNECTIONS) return 'done';
    if (postmaster) {
      if (postmaster.exitCode !== null || postmaster.signalCode) throw await launchFailure(directory);
      return 'busy';
    }
    const serverLock = await tryLock(directory.serverLock, 'exclusive');
    if (!serverLock) return refusal === CANNOT_CONNECT_NOW ? 'busy' : 'silent';
    postmaster = await launch(directory, binaries, serverLock).finally(() => serverLock.close());
    return 'busy';
  });
  return postmaster !== undefined;
}

/** Resolves once every PostgreSQL process of the cluster has ended. */
export async function stop(directory: DataDirectory, connection: pg.ClientConfig): Promise<void> {
  await poll(directory, async () => {
    const refusal = await visit(connection, (client) => requestFastShutdown(client, directory.cluster));
    const serverLock = await tryLock(directory.serverLock, 'exclusive');
    await serverLock?.close();
    if (serverLock) return 'done';
    return refusal === CANNOT_CONNECT_NOW ? 'busy' : 'silent';
  });
}

/** PostgreSQL signals itself: to us its pid may mean another process, if it runs in another container. */
async function requestFastShutdown(client: pg.Client, cluster: string): Promise<void> {
  const pid = Number.parseInt(await readFile(join(cluster, 'postmaster.pid'), 'utf8'), 10);
  await client.query(`COPY (SELECT WHERE false) TO PROGRAM 'kill -INT ${pid}'`);
}

/** Connects, acts and disconnects. Returns the error's code if that fails. */
async function visit(
  connection: pg.ClientConfig,
  action?: (client: pg.Client) => Promise<void>,
): Promise<string | undefined> {
  const client = new pg.Client({ ...connection, connectionTimeoutMillis: SILENCE_MS });
  // A shutdown also ends this connection, and an error event without a listener would end the process.
  client.on('error', () => {});
  try {
    await client.connect();
    await action?.(client);
    return undefined;
  } catch (error) {
    return codeOf(error) ?? 'unknown';
  } finally {
    await client.end();
  }
}

async function poll(directory: DataDirectory, step: () => Promise<Progress>): Promise<void> {
  let lastSignOfLife = performance.now();
  for (let progress = await step(); progress !== 'done'; progress = await step()) {
    if (progress === 'busy') lastSignOfLife = performance.now();
    if (performance.now() - lastSignOfLife > SILENCE_MS) {
      throw new SetupError(
        `A PostgreSQL process holds ${JSON.stringify(directory.serverLock)} but does not answer. Find it with lsof, end it, and try again.`,
      );
    }
    await sleep(POLL_MS);
  }
}
