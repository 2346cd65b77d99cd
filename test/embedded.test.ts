import { spawnSync } from 'node:child_process';
import { chmodSync, existsSync, mkdirSync, readFileSync, renameSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { openEmbedded } from '../src/db/embedded/embedded.js';
import { SetupError } from '../src/errors.js';
import {
  fingerprint,
  hasStopped,
  isRoot,
  open,
  postmasterPid,
  query,
  scratchFolder,
  useTemplate,
} from './support/embedded-fixtures.js';

vi.setConfig({ testTimeout: 60_000 });

const copyTemplate = useTemplate();

describe('the cluster', () => {
  test('is durable, in UTF8 with the builtin locale, and lets its user create a database', async () => {
    const { connection } = await open(copyTemplate());
    await query(connection, 'CREATE DATABASE other');

    const facts = `SELECT ARRAY[
        pg_encoding_to_char(encoding)::text, datlocprovider::text, datlocale, upper('é'),
        current_setting('fsync'), current_setting('is_superuser'), current_setting('shared_buffers')
      ] FROM pg_database WHERE datname = current_database()`;
    expect(await query({ ...connection, database: 'other' }, facts)).toEqual([
      ['UTF8', 'b', 'C.UTF-8', 'É', 'on', 'on', '256MB'],
    ]);
  });

  test('has no TCP port, and its socket is in a folder that only we can enter', async () => {
    const dataDir = copyTemplate(join(scratchFolder(0o755), 'data'));
    chmodSync(dataDir, 0o755);
    const { connection } = await open(dataDir);

    expect(await query(connection, 'SHOW listen_addresses')).toEqual(['']);
    expect(statSync(join(dataDir, 'cluster/.s.PGSQL.5432')).mode & 0o777).toBe(0o700);
    expect(statSync(dataDir)).toMatchObject({ mode: 0o40700, uid: process.getuid?.() });
    if (!isRoot) return;

    // PostgreSQL shares this uid with whatever else runs as nobody.
    const nobodySees = (path: string): boolean =>
      spawnSync('test', ['-e', path], { uid: 65534, gid: 65534 }).status === 0;
    expect(nobodySees(join(dataDir, '..'))).toBe(true);
    expect(nobodySees(join(dataDir, 'cluster'))).toBe(false);
    expect(nobodySees(`/proc/${postmasterPid(dataDir)}/cwd/PG_VERSION`)).toBe(false);
  });

  test('keeps the memory of parallel queries out of /dev/shm', async () => {
    const { connection } = await open(copyTemplate());
    const parallel = { ...connection, options: '-c debug_parallel_query=on' };

    expect(await query(parallel, 'SHOW dynamic_shared_memory_type')).toEqual(['mmap']);
    expect(await query(parallel, 'SELECT count(*) FROM notes')).toEqual(['0']);
  });

  test('ignores PG* variables', async () => {
    onTestFinished(() => void vi.unstubAllEnvs());
    const elsewhere = scratchFolder();
    const variables = {
      PGHOST: elsewhere,
      PGDATA: elsewhere,
      PGPORT: '1',
      PGUSER: 'stranger',
      PGDATABASE: 'missing',
      PGSSLMODE: 'require',
      PGSSLNEGOTIATION: 'direct',
      PGOPTIONS: '-c DateStyle=German',
      PGDATESTYLE: 'German',
      PGCLIENTENCODING: 'LATIN1',
      PGREPLICATION: 'true',
      LC_ALL: 'xx_XX',
    };
    for (const [name, value] of Object.entries(variables)) vi.stubEnv(name, value);

    const { connection } = await open(scratchFolder());
    expect(await query(connection, `SELECT concat(current_user, ' ', date '2000-01-02', ' €')`)).toEqual([
      'postgres 2000-01-02 €',
    ]);
  });

  test('has stopped when close() returns, and a second close() leaves a later start alone', async () => {
    const dataDir = copyTemplate();
    const first = await open(dataDir);
    await Promise.race([first.close(), first.close()]);
    expect(hasStopped(dataDir)).toBe(true);

    const second = await open(dataDir);
    await first.close();
    expect(await query(second.connection, 'SELECT 1')).toEqual([1]);
  });

  test('names the cause when it does not start, and starts once that is mended', async () => {
    const dataDir = copyTemplate();
    const settings = join(dataDir, 'cluster/postgresql.auto.conf');
    writeFileSync(settings, 'max_connections = many\n');
    await expect(openEmbedded(dataDir)).rejects.toThrow(
      /^The embedded PostgreSQL did not start: configuration file .* contains errors\. See ".*postgres\.log"/,
    );

    writeFileSync(settings, '');
    await open(dataDir);
  });
});

describe('a data directory', () => {
  test('may have a very long path with spaces, accents, quotes and $', async () => {
    const dataDir = join(scratchFolder(), `mes "données", l'été $HOME \`id\` \\`, 'long'.repeat(50), 'data');
    const database = await open(dataDir);

    expect(await query(database.connection, 'SELECT 1')).toEqual([1]);
    expect(readFileSync(join(dataDir, '.gitignore'), 'utf8')).toBe('*\n');
    await database.close();
    expect(existsSync(String(database.connection.host))).toBe(false);
  });

  test('opens after it is moved', async () => {
    const dataDir = copyTemplate();
    const before = await open(dataDir);
    await query(before.connection, `INSERT INTO notes VALUES ('kept')`);
    await before.close();

    renameSync(dataDir, `${dataDir} é$'`);
    const after = await open(`${dataDir} é$'`);
    expect(await query(after.connection, 'TABLE notes')).toEqual(['kept']);
  });

  test('from another PostgreSQL major is refused, untouched', async () => {
    const dataDir = copyTemplate();
    writeFileSync(join(dataDir, 'cluster/PG_VERSION'), '19\n');
    const before = fingerprint(dataDir);

    await expect(openEmbedded(dataDir)).rejects.toEqual(
      new SetupError(
        `The data directory "${dataDir}" is from PostgreSQL "19", and this jsonbql runs 18. Export it with the jsonbql that made it, or pass another --data-dir.`,
      ),
    );
    expect(fingerprint(dataDir)).toEqual(before);
  });

  test('is never made of a folder that holds something else', async () => {
    const folder = scratchFolder(0o755);
    mkdirSync(join(folder, 'cluster'));
    const before = fingerprint(folder);

    await expect(openEmbedded(folder)).rejects.toEqual(
      new SetupError(
        `The folder "${folder}" is not empty, and is not a data directory of this jsonbql. Pass a new or empty folder as --data-dir.`,
      ),
    );
    expect(fingerprint(folder)).toEqual(before);
  });

  test('cannot be a file', async () => {
    const file = join(scratchFolder(), 'data');
    writeFileSync(file, '');

    await expect(openEmbedded(file)).rejects.toThrow(/Pass a --data-dir that is a writable folder\.$/);
  });
});
