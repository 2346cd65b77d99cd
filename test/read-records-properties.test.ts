import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { RequestError } from '../src/errors.js';
import { type ReadOptions, readRecords } from '../src/files/read-records.js';
import { parseJson } from '../src/json/parse.js';
import type { Json } from '../src/json/value.js';
import { defaultLimits } from '../src/limits.js';

const seed = 20260301;

async function read(bytes: Buffer, chunkSize: number, options: Partial<ReadOptions>): Promise<Json[]> {
  async function* source() {
    for (let start = 0; start < bytes.length; start += chunkSize)
      yield bytes.subarray(start, start + chunkSize);
  }
  const values: Json[] = [];
  for await (const batch of readRecords(source(), { limits: defaultLimits, ...options })) {
    values.push(...batch.map((record) => record.value));
  }
  return values;
}

function refused(error: unknown): undefined {
  if (!(error instanceof RequestError)) throw error;
  expect(`${error.code} ${error.message}`).toMatch(/^(BAD_USER_INPUT|LIMIT_EXCEEDED) [^\r\n]+$/);
}

const chunkSize = fc.integer({ min: 1, max: 40 });
const jsonText = fc.oneof(
  fc
    .tuple(fc.jsonValue({ maxDepth: 3, stringUnit: 'binary' }), fc.nat(2))
    .map(([value, indent]) => JSON.stringify({ value }, null, indent)),
  fc.json({ maxDepth: 2 }),
  fc.constantFrom('9007199254740993', '-1.10E+2', '{"__proto__":"\\u00e9\\\\"}'),
);
const layout = fc.constantFrom<(texts: string[]) => [string, Partial<ReadOptions>]>(
  (texts) => [`[${texts.join(',\n')}]`, {}],
  (texts) => [texts.join('\n\n'), { fileName: 'a.jsonl' }],
  (texts) => [`{"b":[${texts}],"a":[0,{"b":[${texts}]}],"c":[${texts}]}`, { recordsPath: ['a', 1, 'b'] }],
);
const encoding = fc.constantFrom<(text: string) => Buffer>(
  (text) => Buffer.from(text),
  (text) => Buffer.from(text, 'utf16le'),
  (text) => Buffer.from(text, 'utf16le').swap16(),
  (text) => gzipSync(text),
);
const file = fc
  .record({
    texts: fc.array(jsonText, { maxLength: 5 }),
    layout,
    encoding,
    bom: fc.constantFrom('', '\ufeff'),
    lineEnd: fc.constantFrom('\n', '\r\n', '\r'),
  })
  .map(({ texts, layout, encoding, bom, lineEnd }) => {
    const [text, options] = layout(texts);
    return { texts, options, bytes: encoding(bom + text.replaceAll('\n', lineEnd)) };
  });

const edits = (inserted: fc.Arbitrary<number>) =>
  fc.array(fc.tuple(fc.nat(), fc.nat(2), fc.array(inserted, { maxLength: 2 })), {
    minLength: 1,
    maxLength: 3,
  });

function mutate(bytes: Buffer, changes: [at: number, removed: number, inserted: number[]][]): Buffer {
  const mutated = [...bytes];
  for (const [at, removed, inserted] of changes)
    mutated.splice(at % (mutated.length + 1), removed, ...inserted);
  return Buffer.from(mutated);
}

test('any layout, encoding and chunking gives the same records', async () => {
  await fc.assert(
    fc.asyncProperty(file, chunkSize, async ({ texts, bytes, options }, size) => {
      expect(await read(bytes, size, options)).toEqual(texts.map((text) => parseJson(text)));
    }),
    { seed, numRuns: 300 },
  );
});

test('a damaged file gives records or a coded error', async () => {
  await fc.assert(
    fc.asyncProperty(file, edits(fc.nat(255)), chunkSize, async ({ bytes, options }, changes, size) => {
      await read(mutate(bytes, changes), size, options).catch(refused);
    }),
    { seed, numRuns: 500 },
  );
});

test('a kept or skipped value is accepted exactly when JSON.parse accepts it', async () => {
  const syntax = fc.constantFrom(...Buffer.from('{}[],:"\\/ \n\t01-+.eEutn'));
  await fc.assert(
    fc.asyncProperty(jsonText, edits(syntax), chunkSize, async (text, changes, size) => {
      const value = mutate(Buffer.from(text), changes).toString();
      const wrapped = `{"records":[],"value":${value},"end":0}`;
      const parsed = await Promise.resolve(wrapped)
        .then((json) => [parseJson(json)])
        .catch(() => undefined);
      const bytes = Buffer.from(wrapped);
      expect(await read(bytes, size, {}).catch(refused)).toEqual(parsed);
      expect(await read(bytes, size, { recordsPath: ['records'] }).catch(refused)).toEqual(parsed && []);
    }),
    { seed, numRuns: 1500 },
  );
});
