import { Readable } from 'node:stream';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { RequestError } from '../src/errors.js';
import { describeRecord, type JsonRecord, type ReadOptions, readRecords } from '../src/files/read-records.js';
import { stringifyJson } from '../src/json/stringify.js';
import { defaultLimits } from '../src/limits.js';

type Input = string | Buffer;
type Options = Partial<ReadOptions>;

async function collect(source: AsyncIterable<Uint8Array>, options: Options = {}): Promise<JsonRecord[]> {
  const records: JsonRecord[] = [];
  for await (const batch of readRecords(source, { limits: defaultLimits, ...options }))
    records.push(...batch);
  return records;
}

/** Each record as `line:text`, or the error's code and message. */
function outcome(source: AsyncIterable<Uint8Array>, options?: Options): Promise<string[] | string> {
  return collect(source, options).then(
    (records) => records.map(({ line, value }) => `${line}:${stringifyJson(value)}`),
    (error) => (error instanceof RequestError ? `${error.code} ${error.message}` : Promise.reject(error)),
  );
}

/** The outcome, which must be the same whether the input comes whole or a byte at a time. */
async function read(input: Input, options?: Options): Promise<string[] | string> {
  const bytes = Buffer.from(input);
  const whole = await outcome(Readable.from([bytes]), options);
  expect(await outcome(Readable.from([...bytes].map((byte) => Buffer.of(byte))), options)).toEqual(whole);
  return whole;
}

async function* endless(first: Input, repeated: Input): AsyncGenerator<Buffer> {
  yield Buffer.from(first);
  for (;;) yield Buffer.from(repeated);
}

const join = (...parts: Input[]) => Buffer.concat(parts.map((part) => Buffer.from(part)));
const hex = (digits: string) => Buffer.from(digits, 'hex');
const utf16 = (text: string) => Buffer.from(text, 'utf16le');

describe('layouts', () => {
  test.each<[string, string[], Options?]>([
    ['', []],
    [' [ ]\n', []],
    ['[{"a":1},\n[2],"x",null]', ['1:{"a":1}', '2:[2]', '2:"x"', '2:null']],
    ['\n{"a":1}\r\n\r\n2\rtrue', ['2:{"a":1}', '4:2', '5:true']],
    ['{\n "a": " } "\n}{"b":2}"c" 4', ['1:{"a":" } "}', '3:{"b":2}', '3:"c"', '3:4']],
    ['\ufeff1\n\ufeff{}\ufeff"\ufeff"', ['1:1', '2:{}', '2:"\ufeff"']],
    ['[1,2]\n[]\n{\n}', ['1:[1,2]', '2:[]', '3:{}'], { fileName: 'a.NDJSON.gz' }],
    ['[1,2]', ['1:[1,2]'], { oneRecordPerValue: true }],
    ['[1,2]\n[3]', ['1:1', '1:2', '2:3'], { recordsPath: [] }],
    ['{"x":{"a":[0]},"\\u0061":[1],"z":"]"}\n{"a":[2]}', ['1:1', '2:2'], { recordsPath: ['a'] }],
    ['[{"a":[0]},{"a":[[1]]}]', ['1:[1]'], { recordsPath: [1, 'a'], fileName: 'a.jsonl' }],
  ])('%j gives %j', async (input, records, options = {}) => {
    expect(await read(input, options)).toEqual(records);
  });

  test('values keep their digits and keys', async () => {
    const text = '{"__proto__":9007199254740993,"constructor":0.1234567890123456789012345,"":["42","{}"]}';
    expect(await read(text)).toEqual([`1:${text}`]);
  });

  test('records are numbered across lines', async () => {
    const records = await collect(Readable.from([join('[1,2,\n\n3]')]));
    expect(records.map(describeRecord)).toEqual([
      'record 1 (line 1)',
      'record 2 (line 1)',
      'record 3 (line 3)',
    ]);
  });

  test.each(['[1]\n[2]', '[1]\n{}', '{}\n[2]'])('%j is ambiguous', async (input) => {
    expect(await read(input)).toBe(
      "BAD_USER_INPUT The file holds an array beside other top-level values (see line 2): pass --lines, or name it .jsonl, to import each value as one document, or pass --records '' to import the elements of several arrays.",
    );
  });

  test('an array of several lines in JSON Lines is ambiguous', async () => {
    expect(await read('[\n1\n]', { fileName: 'a.jsonl' })).toBe(
      "BAD_USER_INPUT The array on line 1 spans several lines, which JSON Lines does not allow: pass --records '' to import its elements, or put it on one line to import it as one document.",
    );
  });

  test.each<[string, ReadOptions['recordsPath'], string]>([
    ['{"x":1,"y":[]}', ['a'], '"a": the top-level value (line 1) is an object with the keys "x", "y"'],
    ['{"a":[]}\n{}', ['a'], '"a": the top-level value (line 2) is an empty object'],
    ['{"a":{"b":[]}}', ['a'], '"a": "a" (line 1) is an object with the key "b"'],
    ['{"a":null}', ['a', 'b'], '"a.b": "a" (line 1) is null'],
    ['{"a":"[]"}', ['a'], '"a": "a" (line 1) is a string'],
    ['[[1]]', ['0'], '"0": the top-level value (line 1) is a list of length 1'],
    ['{"a":[],"a":[]}', ['a'], '"a": the key "a" is repeated on line 1'],
    ['[[1]]', [-1], '"[-1]": a file is read once from its start, so an index cannot count from the end'],
  ])('%j has no list at %j', async (input, recordsPath, message) => {
    expect(await read(input, { recordsPath })).toBe(
      `BAD_USER_INPUT Cannot read a list at --records ${message}.`,
    );
  });
});

describe('bad JSON', () => {
  test.each([
    ['1\n{"a":1\n{"a":3}\n', 'in record 2 (line 2): the next record starts before the closing "}"'],
    ['{"a":\n{"a":2}\n', 'in record 1 (line 1): the file ends before the closing "}"'],
    ['{"a":"x}\n{}\n', 'in record 1 (line 1) at column 9: the line ends inside a string'],
    ['["a","b', 'in record 2 (line 1): the file ends inside a string'],
    ['[1,2', 'after record 2 (line 1): the file ends before the closing "]"'],
    ['[1\n2]', 'after record 1 (line 1) at line 2, column 1: expected "," or "]", but found "2"'],
    ['{\n"é😀" 1}', 'in record 1 (line 1) at line 2, column 6: expected ":", but found "1"'],
    ['{}\n01', 'in record 2 (line 2) at column 1: expected a value, but found "01"'],
    [
      '[\u00a01]',
      'in record 1 (line 1) at column 2: expected a value or "]", but found the character U+00A0',
    ],
    ['["\t"]', 'in record 1 (line 1) at column 3: a control character in a string must be written as \\t'],
    ['"C:\\users"', 'in record 1 (line 1) at column 4: JSON has no such escape; write a backslash as \\\\'],
  ])('%j is blamed on its place', async (input, message) => {
    expect(await read(input)).toBe(`BAD_USER_INPUT Invalid JSON ${message}.`);
  });

  test('skipped parts are checked', async () => {
    expect(await read('{"x":[1 2],"a":[]}', { recordsPath: ['a'] })).toBe(
      'BAD_USER_INPUT Invalid JSON at line 1, column 9: expected "," or "]", but found "2".',
    );
  });

  test.each([
    ['[1, // one\n2]', 'comments'],
    ["{'a':1}", 'single quotes'],
    ['[1,]', 'trailing commas'],
    ['{"a":1,}', 'trailing commas'],
    ['{a:1}', 'unquoted keys'],
    ['[NaN]', 'NaN'],
  ])('%j seems to be JavaScript', async (input, feature) => {
    expect(await read(input)).toContain(`(it seems to be JavaScript-style: JSON has no ${feature}).`);
  });

  test.each<[string, Input]>([
    ['CSV', 'id,name\n1,a'],
    ['CSV', '"id","name"\n'],
    ['CSV', '1,2\n3,4'],
    ['CSV', utf16('\ufeffOrders\r\nid;name')],
    ['TSV', '"a"\t"b"\n1\t2'],
    ['XML or HTML', '<?xml version="1.0"?>'],
    ['Markdown', '```json\n{}\n```'],
    ['YAML', '# a, b\nname: x, y'],
    ['JavaScript, or JSON with comments', '// a, b\n{}'],
    ['a ZIP archive or an Excel workbook (xlsx)', hex('504b03041400')],
    ['compressed with zstd', hex('28b52ffd')],
    ['compressed with bzip2', 'BZh91AY'],
    ['compressed with xz', hex('fd377a585a00')],
    ['a tar archive', gzipSync(join('a.json'.padEnd(257, '\0'), 'ustar\0'))],
    ['Parquet', 'PAR1'],
    ['an SQLite database', 'SQLite format 3\0'],
    ['a PDF document', '%PDF-1.7'],
    ['UTF-32 text', hex('5b0000005d000000')],
    ['UTF-32 text', hex('0000feff00000031')],
    ['binary data', hex('89504e470d0a1a0a')],
  ])('a file that is not JSON seems to be %s', async (format, input) => {
    expect(await read(input)).toContain(`BAD_USER_INPUT The file is not JSON. It seems to be ${format}:`);
  });
});

describe('bytes', () => {
  const text = '"é"\n"😀"';

  test.each([
    ['UTF-16LE', utf16(text)],
    ['UTF-16LE with a BOM', utf16(`\ufeff${text}`)],
    ['UTF-16BE', utf16(text).swap16()],
    ['UTF-16BE with a BOM', utf16(`\ufeff${text}`).swap16()],
    ['gzip of several members', join(gzipSync('"é'), gzipSync(''), gzipSync('"\n"😀"'))],
    ['gzip with padding', join(gzipSync(text), '\0\0\0')],
  ])('%s is read', async (_, input) => {
    expect(await read(input)).toEqual(['1:"é"', '2:"😀"']);
  });

  test.each([
    [
      Buffer.from('1\n"café"', 'latin1'),
      'Invalid text in record 2 (line 2) at column 5: the bytes there are not UTF-8. The file may be Windows-1252: convert it with iconv -f WINDOWS-1252 -t UTF-8',
    ],
    [
      utf16('1\n"\ud83d"'),
      'Invalid text in record 2 (line 2) at column 2: the file starts as UTF-16, but the bytes there are not. Save it again as UTF-8',
    ],
    [
      join('"é').subarray(0, -1),
      'Invalid text in record 1 (line 1) at column 2: the file ends in the middle of a character',
    ],
    [gzipSync('1\n').subarray(0, -1), 'The gzip file is cut short: copy or download it again'],
    [gzipSync('1\n').fill(0, 14, 18), 'The gzip file is corrupt: incorrect data check'],
    [join(gzipSync('1\n'), '2\n'), 'The gzip file is corrupt: incorrect header check'],
    [
      join(gzipSync('1\n'), '\0', gzipSync('2\n')),
      'The gzip file is corrupt: other bytes follow the compressed data',
    ],
  ])('damaged bytes are refused (%#)', async (input, message) => {
    expect(await read(input)).toBe(`BAD_USER_INPUT ${message}.`);
  });
});

describe('limits', () => {
  const limits = { ...defaultLimits, documentBytes: 10, jsonDepth: 2 };
  const tooLarge =
    'LIMIT_EXCEEDED The size in bytes of record 1 (line 1) is over the limit documentBytes, which is 10.';

  test('white space, escapes and skipped values do not count', async () => {
    const input = `{"x":[[["${'x'.repeat(50)}"]]],"a":[ [ "\\u0061\\u0062cdef"${' '.repeat(50)}] ]}`;
    expect(await read(input, { limits, recordsPath: ['a'] })).toEqual(['1:["abcdef"]']);
  });

  test('one byte or one level more needs an envelope', async () => {
    expect(await read('"123456789"', { limits })).toBe(tooLarge);
    expect(await read('[[[[]]]]', { limits })).toBe(
      'LIMIT_EXCEEDED The nesting of record 1 (line 1) is over the limit jsonDepth, which is 2.',
    );
    const envelope = { depth: 1, bytes: 1 };
    expect(await read('["123456789",[[[]]]]', { limits, envelope })).toEqual(['1:"123456789"', '1:[[[]]]']);
  });

  test('a record is refused before its end', async () => {
    expect(await outcome(endless('["', 'x'), { limits })).toBe(tooLarge);
    expect(await outcome(endless('[', '1'), { limits })).toBe(
      'LIMIT_EXCEEDED The size in bytes of the JSON on line 1 is over the limit documentBytes, which is 10.',
    );
    expect(await outcome(endless('{"a":[', '1,'), { limits })).toBe(
      `${tooLarge} If a list inside it holds the records, name that list with --records.`,
    );
  });
});

describe.each([
  ['plain', (text: string) => join(text)],
  ['gzip', (text: string) => gzipSync(text)],
])('a %s source', (_, encode) => {
  test('is released when the consumer stops, even while it is silent', async () => {
    const source = new Readable({ read() {} });
    source.push(encode(`[${'1,'.repeat(1000)}`));
    for await (const _batch of readRecords(source, { limits: defaultLimits })) break;
    expect(source.destroyed).toBe(true);
  });

  test('passes on its own errors', async () => {
    const failure = new Error('The disk is gone');
    async function* source() {
      yield encode('1\n'.repeat(1000));
      throw failure;
    }
    await expect(collect(source())).rejects.toBe(failure);
  });
});
