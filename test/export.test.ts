import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { createJsonbql } from '../src/index.js';
import { failure, useCommand } from './support/command.js';

// Users keep exports as backups, so every release must restore this file. Never change it.
const VERSION_1 = readFileSync(join(import.meta.dirname, 'fixtures/export-v1.jsonl'), 'utf8');
const ROOT = JSON.parse(VERSION_1.split('\n')[2]);

describe('restore', () => {
  const cli = useCommand();
  const restore = (input, flags = '') => cli.run(`import --restore ${flags}`.trim(), { input });
  const linesOf = (...documents) =>
    documents.map((change) => JSON.stringify({ ...ROOT, ...change })).join('\n');
  const empty = () => cli.sql('drop schema if exists jsonbql cascade');
  const versions = async () =>
    (await cli.sql('select version from jsonbql.documents order by key')).map(({ version }) => version);
  const everything = async () => {
    const utc = (time) => `(${time} at time zone 'UTC')::text`;
    const rows = await cli.sql(`select json_build_array(collection, key, parent_key, tags, version,
      ${utc('created_at')}, ${utc('updated_at')}, data::text) as row from jsonbql.documents order by collection, key`);
    return rows.map(({ row }) => row);
  };

  test('a file of format version 1 gives back every field, and so does a new export of it', async () => {
    const documents = [
      [
        ...['notes', 'child', 'root', ['', '}', 'NULL', 'x,y', '\t', 'a\\b', '"', '\n'], 7],
        ...['1999-12-31 23:59:59.999999', '2024-02-29 00:00:00.000001'],
        String.raw`{"": 1.50, "title": "é\t\\N😀", "__proto__": 9007199254740993}`,
      ],
      [
        'notes',
        'root',
        null,
        [],
        1,
        '2024-01-01 00:00:00.123456',
        '2024-01-01 00:00:00.123456',
        '{"title": "Root"}',
      ],
      [
        ...['odd\tvalues', '\\N', null, ['a', 'a'], 2147483647],
        ...['2024-01-01 00:00:00.00001', '2024-01-01 00:00:00.000011', 'null'],
      ],
    ];
    await cli.sql(`alter database ${cli.database.name} set timezone = 'Asia/Kathmandu'`);
    await empty();
    await restore(VERSION_1);
    expect(await everything()).toEqual(documents);

    const exported = await cli.run('export', { env: { TZ: 'America/St_Johns' } });
    expect(exported).toEqual({ status: 0, stdout: VERSION_1, stderr: 'Exported 3 documents.\n' });
    await empty();
    await restore(exported.stdout);
    expect(await everything()).toEqual(documents);
  });

  test('a key that is taken fails, unless it is to be skipped or replaced', async () => {
    await empty();
    await restore(linesOf({ key: 'b', version: 5 }));
    const file = linesOf({ key: 'a', version: 1 }, { key: 'b', version: 2 });
    expect(await restore(file)).toEqual(
      failure(
        'The key at record 2 (line 2) is taken: there is a document "b" in the collection "notes"; pass --on-conflict replace or skip.',
      ),
    );
    expect(await versions()).toEqual([5]);
    expect((await restore(file, '--on-conflict skip')).stderr).toContain('1 created, 0 updated, 1 unchanged');
    expect(await versions()).toEqual([1, 5]);
    expect((await restore(file, '--on-conflict replace')).stderr).toContain(
      '0 created, 1 updated, 1 unchanged',
    );
    expect(await versions()).toEqual([1, 2]);
  });

  test.each([
    [
      { formatVersion: 2 },
      'Invalid formatVersion 2 at record 2 (line 2): expected 1; a file from a newer jsonbql needs an upgrade.',
    ],
    [
      { formatVersion: undefined },
      'Invalid export line at record 2 (line 2): expected a formatVersion; for a file that "jsonbql export" did not write, use --collection.',
    ],
    [
      { createdAt: '2023-02-29T00:00:00Z' },
      'Invalid export line at record 2 (line 2): createdAt: expected an RFC 3339 time.',
    ],
    [{ key: 'root' }, 'The key "root" of record 2 (line 2) is also the key of an earlier record.'],
  ])('a line with %o is refused, and nothing is restored', async (change, message) => {
    await empty();
    expect(await restore(linesOf({}, change))).toEqual(failure(message));
    expect(await versions()).toEqual([]);
  });
});

describe('export', () => {
  const cli = useCommand();
  const keysOf = (lines) =>
    lines
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line).key);
  const MANY_KEYS = Array.from({ length: 2500 }, (_, index) => String(1000 + index));

  beforeAll(async () => {
    await (await createJsonbql({ databaseUrl: cli.database.url, logger: { info() {} } })).close();
    await cli.sql(`insert into jsonbql.documents (collection, key, data)
      select 'many', n, to_jsonb(repeat('x', 1000)) from generate_series(3499, 1000, -1) n
      union all select 'one', 1, to_jsonb(repeat('x', 5000))`);
  });

  test('--collection writes all of one collection, in key order', async () => {
    const { stdout } = await cli.shell('jsonbql export --collection many > many.jsonl; cat many.jsonl');
    expect(keysOf(stdout)).toEqual(MANY_KEYS);
  });

  test('a collection that does not exist is an error', async () => {
    expect(await cli.run('export --collection typo')).toEqual(failure('There is no collection "typo".'));
  });

  test('ends quietly when head has seen enough', async () => {
    const { stdout, stderr } = await cli.shell('(jsonbql export; echo "status $?" >&2) | head -n 1');
    expect({ keys: keysOf(stdout), stderr }).toEqual({ keys: ['1000'], stderr: 'status 0\n' });
  });

  test('fails when the file takes only part of its last write', async () => {
    expect(await cli.shell('ulimit -f 2; jsonbql export --collection one > one.jsonl')).toEqual(
      failure('Cannot write to standard output (EFBIG: file too large, write), so it is incomplete.'),
    );
  });

  test('Ctrl-C ends it while the reader is stalled', async () => {
    const command = cli.start('export');
    await once(command.child.stdout, 'data');
    command.child.stdout.pause();
    expect(await command.signal('SIGINT')).toMatchObject({
      status: 'SIGINT',
      stderr: 'jsonbql: Interrupted. Whatever was unfinished is undone.\n',
    });
  });

  test('writes the state at its start, whatever changes meanwhile', async () => {
    const command = cli.start('export --collection many');
    await once(command.child.stdout, 'data');
    command.child.stdout.pause();
    await cli.sql("update jsonbql.documents set key = 'moved' where key = '3499'");
    command.child.stdout.resume();
    expect(keysOf((await command.ended).stdout)).toEqual(MANY_KEYS);
  });
});
