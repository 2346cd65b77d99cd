import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import pg from 'pg';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { startChild } from './support/embedded-child.js';
import {
  hasStopped,
  open,
  postmasterPid,
  query,
  scratchFolder,
  useTemplate,
} from './support/embedded-fixtures.js';

vi.setConfig({ testTimeout: 60_000 });

const PATIENTLY = { timeout: 30_000, interval: 5 };
const STARTED_AT = 'SELECT pg_postmaster_start_time()::text';

const copyTemplate = useTemplate();

describe('several processes', () => {
  test('share the database until the last closes, whichever started it', async () => {
    const dataDir = copyTemplate();
    const starter = startChild(dataDir);
    const startedAt = await query(await starter.opened(), STARTED_AT);
    const [first, second] = await Promise.all([open(dataDir), open(dataDir)]);

    await starter.close();
    await first.close();
    expect(await query(second.connection, STARTED_AT)).toEqual(startedAt);
    await second.close();
    expect(hasStopped(dataDir)).toBe(true);
  });

  test('may start on a fresh folder at once, and close at once', async () => {
    const dataDir = join(scratchFolder(), 'data');
    const children = [startChild(dataDir), startChild(dataDir), startChild(dataDir)];
    const starts = await Promise.all(children.map(async (child) => query(await child.opened(), STARTED_AT)));
    expect(new Set(starts.flat()).size).toBe(1);

    await Promise.all(children.map((child) => child.close()));
    expect(hasStopped(dataDir)).toBe(true);
  });

  test('keep the database when Ctrl-C ends the one that started it', async () => {
    const dataDir = copyTemplate();
    const starter = startChild(dataDir);
    await starter.opened();
    const { connection } = await open(dataDir);

    await starter.signal('SIGINT');
    expect(await query(connection, 'SELECT 1')).toEqual([1]);
  });
});

describe('after kill -9', () => {
  test('of jsonbql, the database is adopted, and stopped by the next close', async () => {
    const dataDir = copyTemplate();
    const child = startChild(dataDir);
    await query(await child.opened(), `INSERT INTO notes VALUES ('kept')`);
    const pid = postmasterPid(dataDir);
    await child.signal('SIGKILL');

    const database = await open(dataDir);
    expect(await query(database.connection, 'TABLE notes')).toEqual(['kept']);
    expect(postmasterPid(dataDir)).toBe(pid);
    await database.close();
    expect(hasStopped(dataDir)).toBe(true);
  });

  test('of the postmaster, the next start has every write and serves the earlier user too', async () => {
    const dataDir = copyTemplate();
    const earlier = await open(dataDir);
    await query(earlier.connection, `INSERT INTO notes VALUES ('kept')`);
    process.kill(postmasterPid(dataDir), 'SIGKILL');

    await open(dataDir);
    expect(await query(earlier.connection, 'TABLE notes')).toEqual(['kept']);
  });

  test('of the postmaster, close() returns', async () => {
    const dataDir = copyTemplate();
    const database = await open(dataDir);
    process.kill(postmasterPid(dataDir), 'SIGKILL');

    await expect(database.close()).resolves.toBeUndefined();
  });

  test('of both, the next start waits for a backend that is still at work', async () => {
    const dataDir = copyTemplate();
    const child = startChild(dataDir);
    const connection = await child.opened();
    await query(connection, `INSERT INTO notes VALUES ('kept')`);
    const client = new pg.Client({ ...connection, statement_timeout: 40_000 }).on('error', () => {});
    await client.connect();
    const endless = client.query('DO $$ BEGIN LOOP END LOOP; END $$').catch(() => {});
    await expect
      .poll(() => query(connection, `SELECT state FROM pg_stat_activity WHERE query LIKE 'DO%'`), PATIENTLY)
      .toEqual(['active']);

    await child.signal('SIGKILL');
    process.kill(postmasterPid(dataDir), 'SIGKILL');
    await Promise.all([client.end(), endless]);

    expect(await query((await open(dataDir)).connection, 'TABLE notes')).toEqual(['kept']);
  });

  test.each([
    ['another process', 'echo $$; exec sleep 60'],
    ['a zombie', 'sleep 0.05 & echo $!; exec sleep 60'],
  ])('of both, a pid that is now %s is neither believed nor signalled', async (_, script) => {
    const dataDir = copyTemplate();
    const child = startChild(dataDir);
    await child.opened();
    await child.signal('SIGKILL');
    process.kill(postmasterPid(dataDir), 'SIGKILL');

    // PostgreSQL only believes a pid of its own user.
    const { uid } = statSync(join(dataDir, 'cluster'));
    const bystander = spawn('sh', ['-c', script], { uid });
    onTestFinished(() => void bystander.kill());
    const [pid] = await once(createInterface(bystander.stdout), 'line');
    for (const name of ['postmaster.pid', '.s.PGSQL.5432.lock']) {
      const file = join(dataDir, 'cluster', name);
      writeFileSync(file, readFileSync(file, 'utf8').replace(/^\d+/, pid));
    }

    await (await open(dataDir)).close();
    expect(bystander).toMatchObject({ exitCode: null, signalCode: null });
  });

  test.each([
    ['jsonbql', false],
    ['jsonbql and initdb', true],
  ])('of %s during the first start, the next start works', async (_, killsInitdb) => {
    const dataDir = scratchFolder();
    const child = startChild(dataDir);
    await expect.poll(() => existsSync(join(dataDir, 'cluster.new/base/1/1259')), PATIENTLY).toBe(true);
    const initdb = onlyChildOf(child.pid);
    await child.signal('SIGKILL');
    if (killsInitdb) process.kill(-initdb, 'SIGKILL');

    expect(existsSync(join(dataDir, 'cluster'))).toBe(false);
    expect(await query((await open(dataDir)).connection, 'SELECT 1')).toEqual([1]);
  });
});

function onlyChildOf(pid: number): number {
  // Slim Linux images have no pgrep.
  const children =
    process.platform === 'linux'
      ? readFileSync(`/proc/${pid}/task/${pid}/children`, 'utf8')
      : execFileSync('pgrep', ['-P', String(pid)], { encoding: 'utf8' });
  expect(children.trim()).toMatch(/^[1-9]\d*$/);
  return Number(children);
}
