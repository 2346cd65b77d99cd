import { describe, expect, test } from 'vitest';
import { RawJson } from '../src/json/stringify.js';
import { useServer } from './support/server.js';

const api = useServer();

/** Each case is a JsonFilter and the keys that it finds. Its opposite must find the rest. */
function over(title, documents, cases) {
  describe(title, () => {
    let stored: Promise<string>;
    test.each(cases)('%j finds "%s"', async (data, keys) => {
      stored ??= api.collectionOf(documents);
      const collection = await stored;
      const others = Object.keys(documents).filter((key) => !keys.includes(key));
      expect(await api.keysWhere(collection, { data })).toEqual([...keys]);
      expect(await api.keysWhere(collection, { not: { data } })).toEqual(others);
    });
  });
}

over('null and missing', { A: { k: null }, B: {}, C: { k: 1 } }, [
  [{ path: 'k', equals: null }, 'A'],
  [{ path: 'k', exists: true }, 'AC'],
  [{ path: 'k', exists: false }, 'B'],
  [{ path: 'k', not: { equals: 1 } }, 'AB'],
  [{ path: 'k', in: [null, 1] }, 'AC'],
  [{ path: 'k', in: [] }, ''],
  [{ path: 'k.deeper', exists: false }, 'ABC'],
]);

over('mixed types', { A: { n: 7 }, B: { n: 'tbd' }, C: { n: true }, D: { n: '30' }, E: { n: {} } }, [
  [{ path: 'n', gt: 5 }, 'A'],
  [{ path: 'n', gt: 7 }, ''],
  [{ path: 'n', gte: 7, lte: 7 }, 'A'],
  [{ path: 'n', lt: 'a' }, 'D'],
  [{ path: 'n', gt: false }, 'C'],
  [{ path: 'n', number: { gt: 5 } }, 'AD'],
  [{ path: 'n', number: { not: { equals: 7 } } }, 'D'],
  [{ path: 'n', number: { isNull: true } }, ''],
  [{ path: 'n', text: { not: { equals: 'tbd' } } }, 'D'],
  [{ path: 'n', text: { equals: '7' } }, ''],
  [{ path: 'n', length: { not: { equals: 1 } } }, ''],
  [{ path: 'n', keys: { not: { contains: ['x'] } } }, 'E'],
  [{ path: 'n', none: { equals: 1 } }, ''],
  [{ path: 'n', every: { exists: true } }, ''],
]);

over('an empty array', { A: { n: [] }, B: { n: 0 } }, [[{ path: 'n', lt: 1 }, 'B']]);

over('types', { A: {}, B: [], C: 'x', D: 1, E: false, F: [null] }, [
  [{ type: 'OBJECT' }, 'A'],
  [{ type: 'ARRAY' }, 'BF'],
  [{ type: 'STRING' }, 'C'],
  [{ type: 'NUMBER' }, 'D'],
  [{ type: 'BOOLEAN' }, 'E'],
  [{ path: '[0]', type: 'NULL' }, 'F'],
]);

over('equality and containment', { A: { v: [1, 2] }, B: { v: [1] }, C: { v: 1 } }, [
  [{ path: 'v', equals: [1] }, 'B'],
  [{ path: 'v', equals: [2, 1] }, ''],
  [{ path: 'v', equals: 1 }, 'C'],
  [{ path: 'v', equals: new RawJson('1.0') }, 'C'],
  [{ path: 'v', in: [1, [1]] }, 'BC'],
  [{ path: 'v', contains: 1 }, 'ABC'],
  [{ path: 'v', contains: [] }, 'AB'],
  [{ contains: { v: 1 } }, 'C'],
  [{ path: 'v', containedBy: [1, 3] }, 'BC'],
]);

over('nested arrays', { A: [1, 2, [1, 3]] }, [
  [{ contains: [1, 3] }, ''],
  [{ contains: [[1, 3]] }, 'A'],
  [{ path: '[*]', contains: 3 }, 'A'],
  [{ path: '[-1][-1]', equals: 3 }, 'A'],
  [{ path: '[-4]', exists: true }, ''],
]);

over('keys', { A: { x: ['salt'] }, B: { x: { salt: 0, b: 0 } }, C: { x: { y: 'salt' } }, D: 'x' }, [
  [{ path: 'x', hasKey: 'salt' }, 'AB'],
  [{ hasKey: 'x' }, 'ABCD'],
  [{ path: 'x', hasAnyKeys: ['y', 'b'] }, 'BC'],
  [{ path: 'x', hasAnyKeys: [] }, ''],
  [{ path: 'x', hasAllKeys: ['salt', 'b'] }, 'B'],
  [{ path: 'x', keys: { equals: ['b', 'salt'] } }, 'B'],
  [{ path: 'x', keys: { some: { startsWith: 's' } } }, 'B'],
  [{ path: 'x', keys: { length: { equals: 1 } } }, 'C'],
]);

over('a key and an index', { A: { y: { 0: 'x' } }, B: { y: ['x'] }, C: { y: 'x' } }, [
  [{ path: 'y.0', equals: 'x' }, 'A'],
  [{ path: 'y[0]', equals: 'x' }, 'B'],
  [{ path: ['y', '0'], text: { equals: 'x' } }, 'A'],
  [{ path: ['y', 0], text: { equals: 'x' } }, 'B'],
  [{ path: 'y', and: { path: '[0]', equals: 'x' } }, 'B'],
]);

over('odd keys', { A: { '@id': 1, 'a.b': 2, a: { b: 3 }, "it's": 4, '': [5], '\\"$1': [6] }, B: {} }, [
  [{ path: '@id', equals: 1 }, 'A'],
  [{ path: '["a.b"]', equals: 2 }, 'A'],
  [{ path: 'a.b', equals: 3 }, 'A'],
  [{ path: "it's", gte: 4 }, 'A'],
  [{ path: '[""][0]', equals: 5 }, 'A'],
  [{ path: ['\\"$1', 0], gte: 6 }, 'A'],
]);

over('an array on the way', { A: { a: [{ b: 1 }] } }, [
  [{ path: 'a.b', equals: 1 }, ''],
  [{ path: 'a[*].b', equals: 1 }, 'A'],
]);

const lines = [
  { s: 'x', q: 1 },
  { s: 'y', q: 9 },
];
const line = (sku) => [
  { path: 's', equals: sku },
  { path: 'q', gt: 5 },
];
over('elements that are objects', { A: { i: lines } }, [
  [{ path: 'i', some: line('x') }, ''],
  [{ path: 'i', some: line('y') }, 'A'],
  [{ path: 'i', none: line('x') }, 'A'],
  [{ path: 'i[*]', or: line('z') }, 'A'],
]);

over('elements', { A: { a: [1, 9] }, B: { a: [3] }, C: { a: [] }, D: {} }, [
  [{ path: 'a[*]', gt: 2, lt: 5 }, 'B'],
  [{ path: 'a[*]', not: { equals: 1 } }, 'AB'],
  [{ path: 'a', every: { gt: 2 } }, 'BC'],
  [{ path: 'a', none: { equals: 3 } }, 'AC'],
  [{ path: 'a', length: { lt: 2 } }, 'BC'],
  [{ path: 'a', or: [{ contains: 9 }, { length: { equals: 0 } }] }, 'AC'],
]);

over('text', { A: { t: 'a_b' }, B: { t: 'A.B' }, C: { t: 'Éa' } }, [
  [{ path: 't', text: { equals: 'A_B', ignoreCase: true } }, 'A'],
  [{ path: 't', text: { contains: '%' } }, ''],
  [{ path: 't', text: { startsWith: 'é', ignoreCase: true } }, 'C'],
]);

over('dates', { A: { d: '2026-03-01T01:00:00+02:00' }, B: { d: '2026-02-30' }, C: { d: 'today' } }, [
  [{ path: 'd', dateTime: { lt: '2026-03-01' } }, 'A'],
  [{ path: 'd', dateTime: { not: { lt: '2026-03-01' } } }, ''],
  [{ path: 'd', dateTime: { equals: '2026-02-28T23:00' } }, 'A'],
]);

over('decimals', { A: new RawJson('9007199254740993'), B: '9007199254740992', C: '-1.5e1', D: 'NaN' }, [
  [{ number: { equals: '9007199254740993' } }, 'A'],
  [{ number: { in: [-15, '9007199254740992.0'] } }, 'BC'],
  [{ number: { gt: '9007199254740992' } }, 'A'],
  [{ number: { gte: '9007199254740992' } }, 'AB'],
  [{ number: { lt: -15 } }, ''],
  [{ number: { lte: -15 } }, 'C'],
  [{ number: { isNull: false } }, 'ABC'],
]);

const filler = Array.from({ length: 200_000 }, (_, index) => `w${index}`).join(' ');
over(
  'words',
  { A: { t: 'Red foxes run' }, B: { t: ['run', { u: 'red' }] }, C: { red: 1 }, D: `top ${filler} end` },
  [
    [{ search: 'RED run' }, 'AB'],
    [{ search: '"red foxes"' }, 'A'],
    [{ search: 'red -foxes' }, 'B'],
    [{ search: 'fox' }, ''],
    [{ search: 'top or foxes' }, 'AD'],
    [{ search: 'end' }, ''],
    [{ path: 't[0]', search: 'run' }, 'B'],
  ],
);

over('dashes in a search', { A: 'red', B: 'blue' }, [[{ search: `${'-'.repeat(41)}red` }, 'A']]);

over('SQL/JSON paths', { A: { n: [1, 5] }, B: { n: 0 }, C: { n: '2026-03-01 00:00:00+00' } }, [
  [{ jsonPath: '$.n[*] ? (@ > 2)' }, 'A'],
  [{ path: 'n', jsonPath: '$ ? (@ < $most)', variables: { most: 1 } }, 'B'],
  [{ variables: { 'a b': 5 }, or: { jsonPredicate: '$.n == $"a b"' } }, 'A'],
  [{ variables: { a: 5 }, jsonPredicate: '$.n == $"\\x61"' }, 'A'],
  [{ jsonPredicate: '$.n == 0 /* costs $5 */ || $.n == "$x"' }, 'B'],
  [{ jsonPredicate: '1 / $.n > 0' }, ''],
  [{ jsonPredicate: '$.n' }, ''],
  [{ jsonPath: 'strict $.n[1]' }, 'A'],
  [{ jsonPredicate: '$.n.datetime() > "2026-01-01".datetime()' }, 'C'],
]);

test('a long "in" list finds the same as a short one', async () => {
  const collection = await api.collectionOf({ A: { n: 9999 }, B: { n: [1] }, C: { n: -1 } });
  const list = Array.from({ length: 10_000 }, (_, index) => index);
  expect(await api.keysWhere(collection, { data: { path: 'n', in: list } })).toEqual(['A']);
});

test('a long key is not repeated for each item of an "in" list', async () => {
  const key = 'k'.repeat(2_000_000);
  const collection = await api.collectionOf({ A: { [key]: 7 }, B: {} });
  const list = Array.from({ length: 500 }, (_, index) => index);
  expect(await api.keysWhere(collection, { data: { path: key, in: list } })).toEqual(['A']);
});

describe('with a searchLanguage', () => {
  const english = useServer({ searchLanguage: 'english' });

  test('search stems words', async () => {
    const collection = await english.collectionOf({ A: 'Red foxes run', B: 'Red hens' });
    expect(await english.keysWhere(collection, { data: { search: 'running fox' } })).toEqual(['A']);
  });
});
