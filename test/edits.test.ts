import { describe, expect, test } from 'vitest';
import { RawJson } from '../src/json/stringify.js';
import { useServer } from './support/server.js';
import { stored, times, UPDATE, UPSERT } from './support/writes.js';

const api = useServer({ limits: { documentBytes: 2000, jsonDepth: 12 } });

/** The stored data after the steps. */
async function edited(data, steps, expression?) {
  const collection = await api.collectionOf({ a: data });
  await api.data(UPDATE, { collection, update: { data: steps } });
  return (await stored(api, collection, expression)).a;
}

/** The error of steps that must leave the document as it was. */
async function refused(data, steps) {
  const collection = await api.collectionOf({ a: data });
  const error = await api.error(UPDATE, { collection, update: { data: steps, tags: { add: 'x' } } });
  expect(await stored(api, collection, 'json_build_array(data, tags, version)')).toEqual({
    a: [data, [], 1],
  });
  return error;
}

describe('steps', () => {
  test.each([
    [{}, { path: 'a.b.c', set: 1 }, { a: { b: { c: 1 } } }],
    [{ a: 1 }, { path: 'a', set: null }, { a: null }],
    [{ a: 1 }, { set: [1] }, [1]],
    [{ a: 1 }, { set: null }, null],
    [[1, 2], { path: '[-1]', set: 9 }, [1, 9]],
    [[1], { path: '[1].a', set: 9 }, [1, { a: 9 }]],
    [{}, { path: ['a.b', '0'], set: 1 }, { 'a.b': { 0: 1 } }],
    [{ a: 1, b: 2 }, { path: 'a', unset: true }, { b: 2 }],
    [{ a: 1 }, { path: 'a', unset: false }, { a: 1 }],
    [{ a: 1 }, { path: 'x.y', unset: true }, { a: 1 }],
    [[1, 2, 3], { path: '[-2]', unset: true }, [1, 3]],
    [[1], { path: '0', unset: true }, [1]],
    [{}, { path: 'a.n', increment: -2 }, { a: { n: -2 } }],
    [{}, { path: 'a', append: [1, null, [2]] }, { a: [1, null, [2]] }],
    [[1], { append: { b: 2 } }, [1, { b: 2 }]],
    [{ a: { x: 1, y: 2 } }, { path: 'a', merge: { x: null, z: 3 } }, { a: { y: 2, z: 3 } }],
    [{ a: [1] }, { path: 'a', patch: [{ op: 'add', path: '/0', value: 0 }] }, { a: [0, 1] }],
    [
      {},
      [
        { path: 'a', set: [1] },
        { path: 'a', append: 2 },
        { path: 'a[1]', increment: 5 },
      ],
      { a: [1, 7] },
    ],
  ])('on %j, %j gives %j', async (data, steps, result) => {
    expect(await edited(data, steps)).toEqual(result);
  });

  test.each([
    ['0.1', 0.2, '0.3'],
    ['9007199254740992', 1, '9007199254740993'],
    ['1.50', '1', '2.50'],
    ['0.25', '-.75', '-0.50'],
    ['-1', '1e2', '99'],
    ['1', new RawJson('0.0000000000000000000000001'), '1.0000000000000000000000001'],
  ])('%s plus %j is exactly %s', async (number, increment, sum) => {
    expect(await edited(new RawJson(number), { increment }, 'data::text')).toBe(sum);
  });

  test('the parts that an edit does not touch keep every digit', async () => {
    const data = new RawJson('[9007199254740993, 1.10, 0.1234567890123456789012345]');
    expect(await edited(data, { append: 1 }, 'data::text')).toBe(
      '[9007199254740993, 1.10, 0.1234567890123456789012345, 1]',
    );
  });

  test.each(['__proto__', 'constructor', 'valueOf', ''])('%j is a key like any other', async (key) => {
    const path = [key, key];
    const steps = [
      { path, increment: 1 },
      { merge: { [key]: { b: 2 } } },
      { patch: [{ op: 'copy', from: `/${key}`, path: '/copy' }] },
      { path, unset: true },
    ];
    const text = await edited({}, steps, 'data::text');
    expect(JSON.stringify(Object.entries(JSON.parse(text)).sort())).toBe(
      JSON.stringify(
        [
          [key, { b: 2 }],
          ['copy', key ? { b: 2, [key]: 1 } : { '': 1, b: 2 }],
        ].sort(),
      ),
    );
  });

  test.each([
    [{ n: '1' }, { path: 'n', increment: 1 }, 'increment', 'a number at "n", but found a string'],
    [{ n: null }, { path: 'n', increment: 1 }, 'increment', 'a number at "n", but found null'],
    [{}, { append: 1 }, 'append', 'an array as the whole value, but found an object'],
    [{ a: 1 }, { path: 'a.b', set: 1 }, 'set', 'an object at "a", but found a number'],
    [{ a: [] }, { path: 'a.0', merge: {} }, 'merge', 'an object at "a", but found an array of 0'],
    [
      { a: [1] },
      { path: 'a[2]', set: 1 },
      'set',
      'an array that reaches [2] at "a", but found an array of 1',
    ],
    [{}, { path: 'a[0]', set: 1 }, 'set', 'an array that reaches [0] at "a", but found nothing'],
    [{}, { path: 'a', patch: [] }, 'patch', 'a value at "a", but found nothing'],
  ])('on %j, %j names its path and what it found', async (data, step, action, reason) => {
    expect(await refused(data, [{ path: 'first', set: 1 }, step])).toEqual({
      code: 'BAD_USER_INPUT',
      message: `Invalid ${action} at update.data[1].${action}: expected ${reason} (in the document "a").`,
      inputPath: `update.data[1].${action}`,
      key: 'a',
    });
  });

  test.each([
    [{ path: 'a' }, 'update.data[0]'],
    [{ path: 'a', set: 1, unset: true }, 'update.data[0]'],
    [{ path: 'a[*]', set: 1 }, 'update.data[0].path'],
    [{ path: null, set: 1 }, 'update.data[0].path'],
    [{ path: 'a', increment: null }, 'update.data[0].increment'],
    [{ unset: true }, 'update.data[0].unset'],
    [{ patch: {} }, 'update.data[0].patch'],
    [{ patch: [{ op: 'add', path: 'a', value: 1 }] }, 'update.data[0].patch[0]'],
  ])('%j is no step', async (step, inputPath) => {
    expect(await refused({ a: [1] }, step)).toMatchObject({ code: 'BAD_USER_INPUT', inputPath });
  });

  test('a path whose variable was not sent does not stand for the whole value', async () => {
    const collection = await api.collectionOf({ a: { n: 1 } });
    const error = await api.error(`mutation ($path: Path) {
      updateDocument(collection: "${collection}", key: "a", update: {data: {path: $path, set: 2}}) { key }
    }`);
    expect(error.code).toBe('BAD_USER_INPUT');
    expect(await stored(api, collection)).toEqual({ a: { n: 1 } });
  });
});

test.each([
  [{ a: 'b' }, { a: 'c' }, { a: 'c' }],
  [{ a: 'b' }, { b: 'c' }, { a: 'b', b: 'c' }],
  [{ a: 'b' }, { a: null }, {}],
  [{ a: 'b', b: 'c' }, { a: null }, { b: 'c' }],
  [{ a: ['b'] }, { a: 'c' }, { a: 'c' }],
  [{ a: 'c' }, { a: ['b'] }, { a: ['b'] }],
  [{ a: { b: 'c' } }, { a: { b: 'd', c: null } }, { a: { b: 'd' } }],
  [{ a: [{ b: 'c' }] }, { a: [1] }, { a: [1] }],
  [
    ['a', 'b'],
    ['c', 'd'],
    ['c', 'd'],
  ],
  [{ a: 'b' }, ['c'], ['c']],
  [{ a: 'foo' }, null, null],
  [{ a: 'foo' }, 'bar', 'bar'],
  [{ e: null }, { a: 1 }, { e: null, a: 1 }],
  [[1, 2], { a: 'b', c: null }, { a: 'b' }],
  [{}, { a: { bb: { ccc: null } } }, { a: { bb: {} } }],
])('RFC 7396: %j merged with %j is %j', async (data, merge, result) => {
  expect(await edited(data, { merge })).toEqual(result);
});

describe('JSON Patch', () => {
  const data = { a: [1, 2], 'x/~': { y: 1 } };

  test.each([
    [{ op: 'add', path: '/a/-', value: null }, { a: [1, 2, null] }],
    [{ op: 'remove', path: '/a/0' }, { a: [2] }],
    [{ op: 'replace', path: '/x~1~0/y', value: 2 }, { 'x/~': { y: 2 } }],
    [{ op: 'move', from: '/a/0', path: '/a/1' }, { a: [2, 1] }],
    [{ op: 'copy', from: '/a', path: '/a/1' }, { a: [1, [1, 2], 2] }],
    [{ op: 'test', path: '/a', value: new RawJson('[1.0, 2]') }, {}],
  ])('%j', async (operation, changes) => {
    expect(await edited(data, { patch: [operation] })).toEqual({ ...data, ...changes });
  });

  test.each([
    { op: 'test', path: '/a/0', value: '1' },
    { op: 'remove', path: '/constructor' },
    { op: 'replace', path: '/a/01', value: 1 },
    { op: 'add', path: '/a/3', value: 1 },
    { op: 'add', path: '/no/parent', value: 1 },
    { op: 'move', from: '/a', path: '/a/0' },
  ])('a last step %j that fails changes nothing', async (operation) => {
    expect(await refused(data, { patch: [{ op: 'add', path: '/b', value: 1 }, operation] })).toMatchObject({
      code: 'BAD_USER_INPUT',
      inputPath: 'update.data[0].patch[1]',
    });
  });
});

test.each([
  [{ set: ['z', 'z'] }, ['z', 'z']],
  [{ set: [] }, []],
  [{ add: ['c', 'a', 'c'] }, ['a', 'b', 'a', 'c']],
  [{ remove: ['a', 'x'] }, ['b']],
  [{ set: ['x'], add: ['y', 'z'], remove: ['y'] }, ['x', 'z']],
])('on the tags a, b, a, %j gives %j', async (tags, result) => {
  const collection = await api.collectionOf([{ key: 'a', tags: ['a', 'b', 'a'] }]);
  await api.data(UPDATE, { collection, update: { tags } });
  expect(await stored(api, collection, 'tags')).toEqual({ a: result });
});

describe('versions', () => {
  const history = 'json_build_array(version, updated_at > created_at)';

  test.each([
    [{}, [1, false]],
    [{ data: [], tags: {}, parentKey: null }, [1, false]],
    [{ data: { path: 'n', set: 1 }, tags: { add: 't' } }, [1, false]],
    [{ data: [1, -1].map((increment) => ({ path: 'n', increment })) }, [1, false]],
    [{ data: { path: 'n', set: new RawJson('1.0') } }, [2, true]],
    [{ data: { path: 'n', set: 2 }, tags: { add: 'u' } }, [2, true]],
  ])('after %j, the version and whether updatedAt moved are %j', async (update, result) => {
    const collection = await api.collectionOf([{ key: 'a', data: { n: 1 }, tags: ['t'] }]);
    await api.data(UPDATE, { collection, update, ifVersion: 1 });
    expect(await stored(api, collection, history)).toEqual({ a: result });
  });

  test('a stale ifVersion and a missing document are told apart', async () => {
    const collection = await api.collectionOf({ a: 1 });
    expect(await api.error(UPDATE, { collection, update: {}, ifVersion: 2 })).toEqual({
      code: 'VERSION_CONFLICT',
      message: `The document "a" in the collection "${collection}" has version 1, but ifVersion is 2; read it again.`,
      inputPath: 'ifVersion',
      version: 1,
    });
    expect((await api.error(UPDATE, { collection, key: 'b', update: {}, ifVersion: 1 })).code).toBe(
      'NOT_FOUND',
    );
  });
});

describe('limits hold for the result', () => {
  const long = 'x'.repeat(1200);

  test.each([
    ['documentBytes', { path: 'b', set: long }],
    ['documentBytes', { patch: times(40, (n) => ({ op: 'copy', from: '', path: `/${n}` })) }],
    ['jsonDepth', { path: times(11, () => 'b'), set: [[1]] }],
    [
      'numberDigits',
      [
        { path: 'n', set: new RawJson('1e999') },
        { path: 'n', increment: 0.5 },
      ],
    ],
  ])('%s, case %#', async (limit, steps) => {
    expect(await refused({ a: long }, steps)).toMatchObject({ code: 'LIMIT_EXCEEDED', limit });
  });

  test('of an upsert that merges', async () => {
    const collection = await api.collectionOf({ a: { a: long } });
    const inputs = [{ collection, key: 'a', data: { b: long } }];
    expect((await api.error(UPSERT, { inputs, onConflict: 'MERGE' })).limit).toBe('documentBytes');
    expect(await stored(api, collection)).toEqual({ a: { a: long } });
  });
});
