import { gzipSync } from 'node:zlib';
import { beforeEach, describe, expect, test } from 'vitest';
import { failure, until, useCommand } from './support/command.js';

const cli = useCommand();
beforeEach(() => cli.sql('drop schema if exists jsonbql cascade'));

const importText = (input, flags = '') => cli.run(`import --collection c ${flags}`.trim(), { input });
const stored = async (column) =>
  (await cli.sql(`select ${column} as value from jsonbql.documents order by key`)).map(({ value }) => value);
const imported = (summary) => ({ status: 0, stdout: '', stderr: `Imported ${summary}.\n` });

/** Three megabytes of lines, which take several COPY statements. */
const MANY = Array.from({ length: 300 }, (_, id) => `{"id":${id},"text":"${'x'.repeat(10_000)}"}\n`).join('');

describe('formats', () => {
  test.each([
    ['array.json', '[{"a":"é"},\n[2]]', ''],
    ['lines.jsonl', '{"a":"é"}\r\n\r\n[2]', ''],
    ['lines.txt', '{"a":"é"}\n[2]\n', '--lines'],
    ['wrapped.json', '{"n":2,"page":{"items":[{"a":"é"},[2]]}}', '--records page.items'],
    ['gzip.bin', gzipSync('[{"a":"é"},[2]]'), ''],
    ['utf-16.json', Buffer.from('\uFEFF[{"a":"é"},[2]]', 'utf16le'), ''],
  ])('%s', async (name, content, flags) => {
    cli.write(name, content);
    expect(await importText('', `${name} ${flags}`)).toEqual(
      imported('2 documents: 2 created, 0 updated, 0 unchanged'),
    );
    expect(await stored('data')).toEqual([{ a: 'é' }, [2]]);
  });

  test('pretty-printed and concatenated values, from standard input', async () => {
    await importText('{\n  "a": 1\n}{"a":2} 3', '-');
    expect(await stored('data')).toEqual([{ a: 1 }, { a: 2 }, 3]);
  });
});

test('values keep every digit, key and character', async () => {
  const values = [
    '9007199254740993',
    '0.1234567890123456789012345',
    '1.50',
    '"42"',
    '"{}"',
    '[]',
    'null',
    '{"": 3, "__proto__": {"a": 1}, "constructor": 2}',
    String.raw`"\\N \t\r\n \\. \" 😀"`,
  ];
  cli.write('values.jsonl', values.join('\n'));
  await importText('', 'values.jsonl');
  expect(await stored('data::text')).toEqual(values);
});

test("new keys sort in the file's order", async () => {
  const numbers = Array.from({ length: 5000 }, (_, index) => index);
  await importText(JSON.stringify(numbers));
  expect(await stored('data')).toEqual(numbers);
});

describe('--key and --tags', () => {
  test('take strings and numbers at any path', async () => {
    const records = String.raw`{"m":{"id":9007199254740993},"t":[{"n":"a"},{"n":7},{"n":null},{}]}
      {"m":{"id":"\\N\t\n"},"t":[{"n":["","}","x,y","NULL","a\\b","\t"]}]}
      {"m":{"id":"none"}}`;
    await importText(records, '--key m.id --tags t[*].n');
    expect(await stored('key')).toEqual(['9007199254740993', '\\N\t\n', 'none']);
    expect(await stored('tags')).toEqual([['a', '7'], ['', '}', 'x,y', 'NULL', 'a\\b', '\t'], []]);
  });

  test('a path at which no record has tags gets a warning', async () => {
    expect((await importText('{"tags":["a"]}', '--tags tgas')).stderr).toBe(
      'Imported 1 document: 1 created, 0 updated, 0 unchanged.\nNo record has tags at "tgas".\n',
    );
  });
});

describe('--on-conflict', () => {
  const [A, OLD, NEW] = [{ id: 'a' }, { id: 'b', old: 1, tags: ['x'] }, { id: 'b', new: 2, tags: ['y'] }];
  const C = { id: 'c' };

  test.each([
    [
      'fail',
      failure(
        'The key at record 2 (line 1) is taken: there is a document "b" in the collection "c"; pass --on-conflict replace, merge or skip.',
      ),
      [
        [A, [], 1],
        [OLD, ['x'], 1],
      ],
    ],
    ...[
      ['replace', '1 updated, 1 unchanged', [NEW, ['y'], 2]],
      ['merge', '1 updated, 1 unchanged', [{ ...OLD, ...NEW }, ['x', 'y'], 2]],
      ['skip', '0 updated, 2 unchanged', [OLD, ['x'], 1]],
    ].map(([mode, counts, b]) => [
      mode,
      imported(`3 documents: 1 created, ${counts}`),
      [[A, [], 1], b, [C, [], 1]],
    ]),
  ])('%s', async (mode, result, documents) => {
    await importText(JSON.stringify([A, OLD]), '--key id --tags tags');
    expect(
      await importText(JSON.stringify([C, NEW, A]), `--key id --tags tags --on-conflict ${mode}`),
    ).toEqual(result);
    expect(await stored('json_build_array(data, tags, version)')).toEqual(documents);
  });
});

describe('a fault stores nothing', () => {
  test.each(['fail', 'replace', 'merge', 'skip'])('a key repeated megabytes later, with %s', async (mode) => {
    expect(await importText(`${MANY}\n{"id":"0"}\n{"id":"z"}`, `--key id --on-conflict ${mode}`)).toEqual(
      failure('The key "0" of record 301 (line 302) is also the key of an earlier record.'),
    );
    expect(await stored('key')).toEqual([]);
  });

  test.each([
    [
      '{"id":"a"}\n{"id":"a) b"}\n{"id":"a) b"}',
      'The key "a) b" of record 303 (line 303) is also the key of an earlier record.',
    ],
    [
      '{"id":"a",}',
      'Invalid JSON in record 301 (line 301) at column 11: expected a key in double quotes, but found "}" (it seems to be JavaScript-style: JSON has no trailing commas).',
    ],
    [
      '{"id":{}}',
      'Invalid key at record 301 (line 301): expected a string or a number at "id", but found an object.',
    ],
    [
      '{"id":"a","b":["\\u0000"]}',
      'Invalid text "\\u0000" at record 301 (line 301).data.b[0]: PostgreSQL cannot store the character U+0000.',
    ],
    [
      '{"id":"a","b":"\\ud800"}',
      'Invalid text "\\ud800" at record 301 (line 301).data.b: PostgreSQL cannot store half a surrogate pair.',
    ],
    [
      Buffer.from('{"id":"é"}', 'latin1'),
      'Invalid text in record 301 (line 301) at column 8: the bytes there are not UTF-8. The file may be Windows-1252: convert it with iconv -f WINDOWS-1252 -t UTF-8.',
    ],
  ])('bad ending %# after many good records', async (ending, message) => {
    const input = Buffer.concat([Buffer.from(MANY), Buffer.from(ending)]);
    expect(await importText(input, '--key id')).toEqual(failure(message));
    expect(await stored('key')).toEqual([]);
  });

  test('Ctrl-C while the input is stalled', async () => {
    const command = cli.start('import --collection c');
    command.child.stdin.write(MANY);
    const copying = `select from pg_stat_activity
      where datname = current_database() and state = 'idle in transaction' and query like 'copy%'`;
    await until(async () => (await cli.sql(copying)).length, 1);
    expect(await command.signal('SIGINT')).toEqual({
      ...failure('Interrupted. Whatever was unfinished is undone.'),
      status: 'SIGINT',
    });
    expect(await stored('key')).toEqual([]);
  });
});

test.each([
  ['import', 'Pass --collection NAME, or --restore for a file that export wrote.'],
  [
    'import --collection c',
    'The file is not JSON. It seems to be CSV: convert it to JSON or JSON Lines first.',
  ],
  [
    'import no.json --collection c',
    "Cannot read the file (ENOENT: no such file or directory, open 'no.json').",
  ],
])('%s says what is wrong', async (args, message) => {
  expect(await cli.run(args, { input: 'id,name\n1,Ada\n' })).toEqual(failure(message));
});
