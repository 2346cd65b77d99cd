import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { RawJson } from '../src/json/stringify.js';
import { useServer } from './support/server.js';

const api = useServer();

const CREATE = 'mutation ($data: JSON!) { createDocument(input: { collection: "v", data: $data }) { key } }';
const asVariable = async (json) => (await api.data(CREATE, { data: new RawJson(json) })).createDocument.key;
const createLiteral = (literal) =>
  `mutation { createDocument(input: { collection: "v", data: ${literal} }) { key } }`;
const unquoteKeys = (json) => json.replace(/"(\w+)":/g, '$1:');
const asLiteral = async (json) => (await api.data(createLiteral(unquoteKeys(json)))).createDocument.key;

async function read(key) {
  const response = await api.text(`{ document(collection: "v", key: "${key}") { data } }`);
  return response.slice('{"data":{"document":{"data":'.length, -'}}}'.length);
}

const stored = async (key) =>
  (await api.sql('select data::text from jsonbql.documents where key = $1', [key]))[0].data;

describe.each([
  ['variable', asVariable],
  ['literal', asLiteral],
])('sent as a %s', (_name, create) => {
  test.each([
    '9007199254740993',
    '0.1234567890123456789012345',
    '1.10',
    '"42"',
    '"{}"',
    '"null"',
    '[]',
    'false',
    '"é😀\\n\\\\u0000"',
    '{"__proto__": {"a": [9007199254740993]}}',
    '{"toJSON": 1, "constructor": {"prototype": null}}',
  ])('%s is stored, returned and found as it is', async (json) => {
    const key = await create(json);
    expect(await stored(key)).toBe(json);
    expect(await read(key)).toBe(json);
    expect(await api.keysWhere('v', { key: { equals: key }, data: { equals: new RawJson(json) } })).toEqual([
      key,
    ]);
  });

  test.each([
    ['1e2', '100'],
    ['-0', '0'],
    ['1.5E-3', '0.0015'],
    ['{"bb": 1, "c": 2, "a": 3}', '{"a": 3, "c": 2, "bb": 1}'],
  ])('jsonb respells %s as %s', async (json, respelt) => {
    expect(await read(await create(json))).toBe(respelt);
  });
});

test('the empty key survives, and of a repeated key the last value does', async () => {
  expect(await read(await asVariable('{"": 1, "a": 1.0, "a": 2.0}'))).toBe('{"": 1, "a": 2.0}');
});

test('a variable inside a literal keeps its digits', async () => {
  const query = createLiteral('{ a: [$n] }').replace('mutation', 'mutation ($n: JSON)');
  const { createDocument } = await api.data(query, { n: new RawJson('9007199254740993') });
  expect(await stored(createDocument.key)).toBe('{"a": [9007199254740993]}');
});

test('a literal operand tells numbers apart that a double does not', async () => {
  const collection = await api.collectionOf({ A: new RawJson('9007199254740993'), B: 9007199254740992 });
  for (const filter of [
    'equals: 9007199254740993',
    'gt: 9007199254740992',
    'number: { in: [9007199254740993] }',
  ]) {
    const query = `{ documents(collection: "${collection}", where: { data: { ${filter} } }) { nodes { key } } }`;
    expect((await api.data(query)).documents.nodes).toEqual([{ key: 'A' }]);
  }
});

test('a whole number may be spelt 1.0, as an Int and as an index of a path', async () => {
  const collection = await api.collectionOf({ A: [0, 5] });
  const one = new RawJson('1.0');
  const where = { version: { in: [one] }, data: { path: [one], equals: 5 } };
  expect(await api.keysWhere(collection, where)).toEqual(['A']);
});

test.each([
  [{ a: [1, 'x\0'] }, 'text "x\\u0000" at input.data.a[1]', 'the character U+0000'],
  [{ a: { 'k\0': 1 } }, 'text "k\\u0000" at input.data.a', 'the character U+0000'],
  [{ 'a.b': '\ud83d' }, 'text "\\ud83d" at input.data["a.b"]', 'half a surrogate pair'],
])('%j is refused with its place', async (data, subject, fault) => {
  expect(await api.error(CREATE, { data })).toMatchObject({
    code: 'BAD_USER_INPUT',
    message: `Invalid ${subject}: PostgreSQL cannot store ${fault}.`,
  });
});

test('U+0000 and half a surrogate pair are refused in a literal', async () => {
  expect(await api.error(createLiteral('{ a: "\\u0000" }'))).toMatchObject({
    code: 'BAD_USER_INPUT',
    inputPath: 'input.data.a',
  });
  expect((await api.request(createLiteral('"\\ud83d"'))).errors).toMatchObject([
    { extensions: { code: 'BAD_USER_INPUT' }, locations: [{ line: 1, column: 60 }] },
  ]);
});

test('any JSON value is stored and returned as PostgreSQL itself reads it', async () => {
  const string = fc
    .oneof(fc.string({ unit: 'binary' }), fc.string(), fc.constantFrom('__proto__', 'toJSON', '1e5', '\\'))
    .map((text) => JSON.stringify(text.replaceAll('\0', '')));
  const number = fc.stringMatching(/^-?(0|[1-9][0-9]{0,25})(\.[0-9]{1,25})?([eE][+-]?[0-9]{1,2})?$/);
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 4 },
      number,
      string,
      fc.constantFrom('null', 'true'),
      tie('list'),
      tie('object'),
    ),
    list: fc.array(tie('value'), { maxLength: 4 }).map((items) => `[${items.join(' ,\n')}]`),
    object: fc
      .array(fc.tuple(string, tie('value')), { maxLength: 4 })
      .map((members) => `{${members.map((member) => member.join(':'))}}`),
  }));
  const survives = fc.asyncProperty(fc.array(value, { minLength: 20, maxLength: 20 }), async (values) => {
    const json = `[${values}]`;
    const key = await asVariable(json);
    const [{ own, kept }] = await api.sql(
      'select $1::jsonb::text as own, data::text as kept from jsonbql.documents where key = $2',
      [json, key],
    );
    expect([kept, await read(key)]).toEqual([own, own]);
  });
  await fc.assert(survives, { seed: 1, numRuns: 25 });
});
