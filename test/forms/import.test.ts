import { gzipSync } from 'node:zlib';
import { expect, onTestFinished, test } from 'vitest';
import { layoutsOf, recordsOf } from '../../src/console/edit/import/layouts.js';
import { previewOf } from '../../src/console/edit/import/preview.js';
import { reportOf } from '../../src/console/edit/import/report.js';
import { runImport } from '../../src/console/edit/import/run-import.js';
import { stringifyJson } from '../../src/json/stringify.js';
import { startServer, useServer } from '../support/server.js';

const api = useServer({ limits: { listItems: 4 } });

async function read(content, name = 'a.json') {
  const file = new File([content], name);
  const [layout] = await layoutsOf(file);
  const values = [];
  for await (const records of recordsOf(file, layout)) values.push(...records.map(({ value }) => value));
  return stringifyJson(values);
}

const RECORDS = '[{"n":9007199254740993},{"s":"é😀"}]';
const LINES = '{"n":9007199254740993}\r\n\r\n{"s":"é😀"}\r\n';

test.each([
  ['an array', RECORDS],
  ['JSON Lines', LINES],
  ['GeoJSON', `{"bbox":[1,2,3],"links":[{}],"features":${RECORDS}}`],
  ['a list deeper down', `{"data":{"page":1,"items":${RECORDS}}}`],
  ['a byte-order mark', `\ufeff${RECORDS}`],
  ['UTF-16', Buffer.from(`\ufeff${LINES}`, 'utf16le')],
  ['gzip', gzipSync(RECORDS)],
])('the records are found in %s', async (_name, content) => {
  expect(await read(content)).toBe(RECORDS);
});

test('lines that hold lists stay whole, and a character may lie across two chunks', async () => {
  expect(await read('{"a":[{}]}\n{"a":[]}')).toBe('[{"a":[{}]},{"a":[]}]');
  expect(await read('[1]\n[2]', 'a.jsonl')).toBe('[[1],[2]]');
  const long = JSON.stringify([`x${'😀'.repeat(70_000)}`]);
  expect(await read(long)).toBe(long);
});

test.each([
  ['[{},\n {"a" 1}]', 'Invalid JSON in record 2 (line 2) at column 7: expected ":", but found "1".'],
  ['id,name\n1,Ann', 'The file is not JSON. It seems to be CSV: convert it to JSON or JSON Lines first.'],
  [
    Buffer.from('[{},\n"café"]', 'latin1'),
    'Invalid text in record 2 (line 2) at column 5: the bytes there are not UTF-8.',
  ],
  [gzipSync(RECORDS).subarray(0, 30), 'The gzip file is corrupt or cut short.'],
])('a broken file is refused with the cause: %#', async (content, message) => {
  await expect(read(content)).rejects.toThrow(message);
});

test('the preview offers paths that can be keys or tags', async () => {
  const records = [
    { id: 1, kind: 'a', at: { code: 'x' }, labels: [] },
    { id: 2, kind: 'a', at: { code: 'y' }, labels: ['new'] },
  ];
  expect(await previewOf(new Blob([JSON.stringify(records)]), { path: [] })).toEqual({
    first: records[0],
    keyPaths: [['id'], ['at', 'code']],
    likelyKey: ['id'],
    tagPaths: [['labels']],
    isExport: false,
  });
});

const requestTo = (server) => async (query, variables) => {
  const { data, errors } = await server.request(query, variables);
  if (errors) throw Object.assign(new Error(errors[0].message), errors[0], errors[0].extensions);
  return data;
};

function planFor(collection, records, more = {}) {
  const file = new Blob([records.map(stringifyJson).join('\n')]);
  return { file, layout: {}, collection, keyPath: ['id'], onConflict: 'SKIP', ...more };
}

const run = (plan, importer = {}, from?) =>
  runImport(
    plan,
    { request: requestTo(api), onProgress() {}, stop: new AbortController().signal, ...importer },
    from,
  );
const ids = (count) => Array.from({ length: count }, (_, index) => ({ id: index + 1 }));
const storedIn = async (collection) =>
  (await api.sql('select data from jsonbql.documents where collection = $1 order by key', [collection])).map(
    ({ data }) => data,
  );

test.each([
  ['SKIP', { id: 1, old: true }, '1 skipped, since the key was taken'],
  ['REPLACE', { id: 1, fresh: true }, '1 replaced'],
  ['MERGE', { id: 1, old: true, fresh: true }, '1 merged'],
])('with %s, a document whose key is taken becomes %j', async (onConflict, data, outcome) => {
  const collection = await api.collectionOf({ 1: { id: 1, old: true } });
  const plan = planFor(collection, [{ id: 1, fresh: true }, { id: 2 }], { onConflict });
  expect(reportOf(plan, await run(plan))).toBe(`2 records for ${collection}: 1 created, ${outcome}.`);
  expect(await storedIn(collection)).toEqual([data, { id: 2 }]);
});

test.each([
  [{ id: 3 }, 'The key "3" of record 9 (line 9) is also that of record 3.'],
  [{}, 'Invalid key in record 9 (line 9): expected a string or a number at "id", but found nothing.'],
])('nothing is stored if the last record is %j', async (last, failure) => {
  const plan = planFor('none', [...ids(8), last]);
  const progress = await run(plan);
  expect([progress.failure, reportOf(plan, progress)]).toEqual([failure, 'Nothing was stored.']);
  expect(await storedIn('none')).toEqual([]);
});

test("batches shrink to the server's limit, and a refusal names its record and what stays", async () => {
  await api.data(
    'mutation { defineCollection(input: { name: "few", dataSchema: { properties: { id: { maximum: 5 } } } }) { name } }',
  );
  const plan = planFor('few', ids(6));
  const progress = await run(plan);
  expect(progress.failure).toBe(
    "The collection's rules are broken: at record 6 (line 6), data.id must be <= 5.",
  );
  expect(reportOf(plan, progress)).toBe(
    'The first 3 of 6 records went into few, and stay there: 3 created. The other 3 were not stored.',
  );
  expect(await storedIn('few')).toEqual(ids(3));
});

test('a stopped import goes on where it was, and stores no record twice', async () => {
  const plan = planFor('paused', ids(8), { keyPath: undefined });
  const stopper = new AbortController();
  const stopped = await run(plan, {
    stop: stopper.signal,
    onProgress: ({ stored }) => stored > 0 && stopper.abort(),
  });
  expect([stopped.phase, stopped.stored, await storedIn('paused')]).toEqual(['stopped', 4, ids(4)]);
  expect(reportOf(plan, await run(plan, {}, stopped))).toBe('8 records for paused: 8 created.');
  expect(await storedIn('paused')).toEqual(ids(8));
});

test('an import waits for a rate limit', async () => {
  const limited = await startServer({
    databaseUrl: api.database.url,
    rateLimit: { requests: 1, seconds: 1 },
  });
  onTestFinished(limited.close);
  await limited.data('{ __typename }');
  expect(await run(planFor('patient', ids(1)), { request: requestTo(limited) })).toMatchObject({
    phase: 'done',
    stored: 1,
  });
});
