import fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { parseJson } from '../src/json/parse.js';
import { EACH, formatPath, parsePath } from '../src/json/path.js';
import { stringifyJson } from '../src/json/stringify.js';
import { defaultLimits } from '../src/limits.js';
import { pageOf } from './support/paging.js';
import { useServer } from './support/server.js';

const api = useServer();
beforeAll(() => api.collectionOf({ A: { a: [1, 'a', { a: '2026-03-01' }] }, B: 'a', C: [[]] }));

const soup = (...pieces) =>
  fc.array(fc.constantFrom(...pieces), { maxLength: 8 }).map((parts) => parts.join(''));

/** One of `texts` with a piece cut out, or put in. */
const damaged = (texts, piece) =>
  fc
    .tuple(fc.constantFrom(...texts), fc.nat(), fc.nat(2), piece)
    .map(
      ([text, at, cut, added]) =>
        text.slice(0, at % text.length) + added + text.slice((at % text.length) + cut),
    );

/** Each input gets an answer, or an error that names its place. */
function fuzz(inputs, query, inputPath, numRuns = 100) {
  const isHandled = fc.asyncProperty(inputs, async (input) => {
    const { data, errors } = await api.request(query, { input });
    if (errors) expect(errors[0].extensions).toEqual({ code: 'BAD_USER_INPUT', inputPath });
    else expect(data).toBeTypeOf('object');
  });
  return fc.assert(isHandled, { seed: 1, numRuns });
}

const pathText = soup(
  'a',
  'a',
  '.',
  '[',
  ']',
  '[0]',
  '[-1]',
  '[*]',
  '["',
  '"]',
  '"',
  '\\',
  "'",
  '$1',
  '\n',
  '\0',
  '\ud800',
  '😀',
);

test('any path in a filter, or in a selection', async () => {
  const path = fc.oneof(
    { arbitrary: pathText, weight: 3 },
    fc.array(fc.oneof(pathText, fc.integer()), { maxLength: 3 }),
    fc.jsonValue(),
  );
  await fuzz(
    path,
    'query ($input: Path) { documents(where: { data: { path: $input, equals: 1 } }) { totalCount } }',
    'where.data[0].path',
  );
  await fuzz(path, 'query ($input: Path) { documents { nodes { data(path: $input) } } }', 'path');
});

test('any key is found by its path, through every kind of SQL that a path becomes', async () => {
  const keys = fc.sample(fc.oneof(pathText, fc.string({ unit: 'binary' })), { seed: 1, numRuns: 60 });
  for (const key of keys.filter((text) => text.isWellFormed() && !text.includes('\0'))) {
    const { createDocument } = await api.data(
      `mutation ($data: JSON!, $plain: Path, $indexed: Path, $each: Path) {
        createDocument(input: { collection: "keys", data: $data }) {
          plain: data(path: $plain) indexed: data(path: $indexed) each: data(path: $each)
        }
      }`,
      { data: { [key]: [1] }, plain: [key], indexed: [key, 0], each: formatPath([key, EACH]) },
    );
    expect(createDocument, key).toEqual({ plain: [1], indexed: 1, each: [1] });
  }
});

test('a printed path reads back as itself', () => {
  const key = pathText.filter((text) => text.isWellFormed() && !text.includes('\0'));
  const path = fc.array(fc.oneof(key, fc.integer({ min: -99, max: 99 }), fc.constant(EACH)));
  fc.assert(
    fc.property(
      path,
      (steps) => void expect(parsePath(formatPath(steps), 'path', defaultLimits)).toEqual(steps),
    ),
    { seed: 1, numRuns: 1000 },
  );
});

function damagedToken(token) {
  const inner = Buffer.from(token, 'base64url').toString();
  const piece = soup('"', ',', 'null', '\\u0000', '\\ud800', '1', '[', '","');
  return fc.oneof(
    damaged([token], fc.string({ maxLength: 2 })),
    damaged([inner], piece).map((text) => Buffer.from(text).toString('base64url')),
    fc.json().map((text) => Buffer.from(text).toString('base64url')),
  );
}

test('any cursor', async () => {
  const { startCursor } = await pageOf(api, { orderBy: [{ path: 'a' }, { field: 'CREATED_AT' }] });
  const query = `query ($input: String) {
    documents(orderBy: [{ path: "a" }, { field: CREATED_AT }], after: $input) { nodes { key } }
  }`;
  await fuzz(damagedToken(startCursor), query, 'after');
});

test('any id', async () => {
  const { document } = await api.data('{ document(collection: "c1", key: "A") { id } }');
  await fuzz(damagedToken(document.id), 'query ($input: ID!) { node(id: $input) { id } }', 'id');
});

const filtering = (filter) =>
  `query ($input: String) { documents(where: { data: ${filter} }) { totalCount } }`;

test.each([
  [
    'regex',
    soup('a', '(', ')', '[', ']', '*', '{2}', '\\', '\\1', '(?', '|', '[:x:]'),
    '{ text: { regex: $input } }',
    'text.regex',
  ],
  ['like pattern', soup('a', '%', '_', '\\'), '{ text: { like: $input } }', 'text.like'],
  [
    'search',
    soup('a', ' ', '-', ' - '.repeat(20), '-('.repeat(20), '"', ' or ', '!', '<', ':*', '\\'),
    '{ search: $input }',
    'search',
  ],
  [
    'jsonpath',
    soup(
      '.a',
      '[*]',
      '.**',
      ' ? (@ > $v)',
      ' + $w',
      '"',
      '\\',
      '/*',
      '*/',
      '.datetime()',
      '.double()',
      ' / 0',
    ).map((text) => `$${text}`),
    '{ jsonPath: $input, variables: { v: 1 } }',
    'jsonPath',
  ],
])('any %s', (_name, inputs, filter, at) => fuzz(inputs, filtering(filter), `where.data[0].${at}`, 60));

test.each([
  ['escaped quotes', `"${'\\"'.repeat(1_000_000)}`],
  ['open comments', '/* '.repeat(1_000_000)],
  ['variables', Array.from({ length: 100_000 }, (_, index) => `$v${index}`).join('+')],
])('a jsonpath of very many %s is refused', async (_name, input) => {
  expect(await api.error(filtering('{ jsonPath: $input }'), { input })).toMatchObject({
    code: 'BAD_USER_INPUT',
    inputPath: 'where.data[0].jsonPath',
  });
});

test('the JSON parser accepts what JSON.parse accepts, with the same meaning', () => {
  const piece = soup('"', '\\', '1.0', '-', 'e', '0', '[', ']', '{', '}', ',', ':', ' ');
  const texts = fc.oneof(piece, damaged(['{"a\\\\":[1.0,-0,"1.0\\"",2e3],"__proto__":{"b":1.50}}'], piece));
  const outcome = (read) => {
    try {
      return JSON.stringify(read());
    } catch (error) {
      return error.name;
    }
  };
  const agrees = fc.property(texts, (text) => {
    expect(outcome(() => JSON.parse(stringifyJson(parseJson(text))))).toBe(outcome(() => JSON.parse(text)));
  });
  fc.assert(agrees, { seed: 1, numRuns: 5000 });
});

/** Stores each string under its position, and returns those that the filter finds. */
async function found(strings, data) {
  const collection = await api.collectionOf({ ...strings });
  return (await api.keysWhere(collection, { data })).sort((a, b) => a - b).map((key) => strings[key]);
}

test('"number" matches the strings that spell one, and fails on none', async () => {
  const strings = fc.sample(soup('1', '0', '1', '.', '-', '+', 'e', ' ', '\n', '_', 'x', '٣'), {
    seed: 1,
    numRuns: 1500,
  });
  const isNumber = (text) =>
    /^[-+.e0-9]+$/.test(text) && !/e[-+]?\d{5}/.test(text) && !Number.isNaN(Number(text));
  const extremes = [`${'9'.repeat(3990)}e9999`, `.${'9'.repeat(3990)}e-9999`];
  const others = ['NaN', 'Infinity', '1e99999', '9'.repeat(200_000)];
  expect(await found([...strings, ...extremes, ...others], { number: { not: { equals: 7 } } })).toEqual([
    ...strings.filter(isNumber),
    ...extremes,
  ]);
});

test('"dateTime" matches the days that the calendar has', async () => {
  const dates = ['0000', '0004', '1900', '2000', '2023', '2024', '9999'].flatMap((year) =>
    Array.from({ length: 14 }, (_, month) => String(month).padStart(2, '0')).flatMap((month) =>
      ['00', '01', '28', '29', '30', '31', '32'].map((day) => `${year}-${month}-${day}`),
    ),
  );
  const isReal = (date) => date > '0001' && new Date(date).toJSON()?.startsWith(date);
  expect(await found(dates, { dateTime: { isNull: false } })).toEqual(dates.filter(isReal));
});

test('"dateTime" fails on no stored string', async () => {
  const instants = [
    '0001-01-01T00:00+15:59',
    '9999-12-31t23:59:60z',
    `2024-02-29 23:59:59.${'9'.repeat(30)}-1559`,
    '2026-03-01T12:30:60-03',
  ];
  const piece = fc.constantFrom('', '0', '4', '6', '9', ':', '.', '-', '+', 'T', 'Z', ' ', '\n');
  const strings = fc.sample(damaged(instants, piece), { seed: 1, numRuns: 2000 });
  const matches = await found([...instants, ...strings], { dateTime: { gt: '0001-01-01T00:00+15:59' } });
  expect(matches.slice(0, 3)).toEqual(instants.slice(1));
});
