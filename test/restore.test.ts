import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { useServer } from './support/server.js';
import { CREATE, DEFINE, stored, times, treeOf } from './support/writes.js';

const api = useServer();

async function run(args, input = '') {
  const child = spawn(process.execPath, ['dist/cli/main.js', ...args, '--database-url', api.database.url]);
  child.stdin.end(input);
  const [stdout, stderr, [code]] = await Promise.all([
    text(child.stdout),
    text(child.stderr),
    once(child, 'close'),
  ]);
  return { stdout, stderr, code };
}

const linesOf = (records) => records.map((record) => JSON.stringify(record)).join('\n');
const restore = (records, ...args) => run(['import', '--restore', ...args], linesOf(records));
const failure = (reason) => ({ code: 1, stdout: '', stderr: expect.stringContaining(reason) });

function exported(collection, inputs) {
  const history = { version: 1, createdAt: '2026-01-01T00:00:00Z', updatedAt: '2026-01-01T00:00:00Z' };
  return inputs.map((input) => ({
    formatVersion: 1,
    collection,
    parentKey: null,
    tags: [],
    ...history,
    ...input,
  }));
}

test('export and restore keep a tree and its definition, in any order of lines', async () => {
  const name = await api.collectionOf(
    times(40, (n) => ({ key: `k${n}`, parentKey: n ? `k${(n - 1) >> 1}` : null })),
  );
  const input = { name, description: 'Tasks', dataSchema: { type: 'object' }, tagsSchema: { maxItems: 1 } };
  await api.data(DEFINE, { input });
  const state = async () => [
    await stored(api, name, 'documents::text'),
    await api.sql('select collections::text from jsonbql.collections where name = $1', [name]),
  ];
  const before = await state();
  const lines = (await run(['export', '--collection', name])).stdout.trim().split('\n');
  await api.data(`mutation { dropCollection(name: "${name}") { count } }`);

  const shuffled = lines.map((_, n) => lines[(n * 17 + 5) % lines.length]);
  expect((await run(['import', '--restore'], shuffled.join('\n'))).code).toBe(0);
  expect(await state()).toEqual(before);
  expect((await api.error(CREATE, { input: { collection: name, data: 1 } })).code).toBe('VALIDATION_FAILED');
});

test.each([
  ['a loop', { x: 'y', y: 'z', z: 'x' }, 'would become its own ancestor'],
  ['a loop through stored documents', { a: 'b' }, 'would become its own ancestor'],
  ['an orphan', { x: 'b', y: 'nobody' }, 'The parent "nobody" at record 2 (line 2)'],
])('a restore refuses %s', async (_name, links, reason) => {
  const collection = await api.collectionOf(treeOf({ a: null, b: 'a' }));
  expect(await restore(exported(collection, treeOf(links)), '--on-conflict', 'replace')).toEqual(
    failure(reason),
  );
  expect(await stored(api, collection, 'parent_key')).toEqual({ a: null, b: 'a' });
});

async function ruledCollection() {
  const name = await api.collectionOf({ a: { id: 'a', n: 1 } });
  await api.data(DEFINE, { input: { name, dataSchema: { required: ['n'] } } });
  return name;
}

test.each(['fail', 'replace', 'merge', 'skip'])(
  'an import with --on-conflict %s keeps the rules',
  async (mode) => {
    const collection = await ruledCollection();
    const args = ['import', '--collection', collection, '--key', 'id', '--on-conflict', mode];
    expect(await run(args, linesOf([{ id: 'b', n: 2 }, { id: 'c' }]))).toEqual(
      failure('at record 2 (line 2) (key "c"), data.n is required'),
    );
    expect(Object.keys(await stored(api, collection))).toEqual(['a']);
  },
);

test('an import that merges is checked on its result', async () => {
  const collection = await ruledCollection();
  const args = ['import', '--collection', collection, '--key', 'id', '--on-conflict', 'merge'];
  expect((await run(args, linesOf([{ id: 'a', more: 2 }]))).code).toBe(0);
  expect(await stored(api, collection)).toEqual({ a: { id: 'a', n: 1, more: 2 } });
});

test('a restore keeps the stored rules', async () => {
  const collection = await ruledCollection();
  expect(await restore(exported(collection, [{ key: 'b', data: {} }]))).toEqual(
    failure('data.n is required'),
  );
  expect(Object.keys(await stored(api, collection))).toEqual(['a']);
});

test('a restore refuses rules that stored documents break', async () => {
  const name = await api.collectionOf({ a: 1 });
  const definition = { name, description: null, dataSchema: { type: 'string' }, tagsSchema: null };
  expect(await restore([{ formatVersion: 1, definition }])).toEqual(failure('data must be string'));
  expect(await api.sql('select from jsonbql.collections where name = $1', [name])).toEqual([]);
});

test('export and restore keep indexes, and a unique one that cannot be built undoes the restore', async () => {
  const name = await api.collectionOf({ a: { n: 1 }, b: { n: 2 } });
  await api.data(`mutation {
    a: createIndex(input: {collection: "${name}", path: "n", unique: true}) { name }
    b: createIndex(input: {collection: "${name}", path: "t[0]", kind: TRIGRAM}) { name }
  }`);
  const state = () => api.data(`{ collection(name: "${name}") { count indexes { name path kind unique } } }`);
  const before = await state();
  const { stdout } = await run(['export', '--collection', name]);
  await api.data(`mutation { dropCollection(name: "${name}") { count } }`);

  expect(await run(['import', '--restore'], stdout.replace('"n": 2', '"n": 1'))).toEqual(
    failure('several documents have the value 1'),
  );
  expect(await state()).toEqual({ collection: null });
  await run(['import', '--restore'], stdout);
  expect(await state()).toEqual(before);
  expect(await run(['import', '--collection', name], '{"n": 1}')).toEqual(failure('on the path "n"'));
});
