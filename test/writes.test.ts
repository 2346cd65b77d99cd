import { describe, expect, test } from 'vitest';
import { useServer } from './support/server.js';
import { CREATE, DELETE, stored, times, UPDATE, UPDATE_MANY, UPSERT } from './support/writes.js';

const api = useServer({ limits: { listItems: 50 } });

async function upsert(collection, inputs, onConflict?) {
  const variables = { inputs: inputs.map((input) => ({ collection, ...input })), onConflict };
  return (await api.data(UPSERT, variables)).upsertDocuments;
}

describe('createDocument', () => {
  test('stores a document in a collection that needs no set-up', async () => {
    const input = { collection: 'new', key: 'a', data: { n: 1 }, tags: ['x'] };
    expect((await api.data(CREATE, { input })).createDocument).toEqual({
      key: 'a',
      data: { n: 1 },
      tags: ['x'],
      parentKey: null,
      version: 1,
    });
    expect(await stored(api, 'new', 'json_build_array(data, tags, created_at = updated_at)')).toEqual({
      a: [{ n: 1 }, ['x'], true],
    });
  });

  test('generated keys sort in the order in which they were made', async () => {
    await upsert(
      'made',
      times(50, (n) => ({ data: n })),
    );
    await api.data(CREATE, { input: { collection: 'made', data: 50 } });
    expect(Object.values(await stored(api, 'made'))).toEqual(times(51, (n) => n));
  });

  test('a key that is taken is a conflict', async () => {
    const collection = await api.collectionOf({ a: 1 });
    expect(await api.error(CREATE, { input: { collection, key: 'a', data: 2 } })).toEqual({
      code: 'CONFLICT',
      message: `The key at input is taken: there is a document "a" in the collection "${collection}"; use upsertDocuments to change it.`,
      inputPath: 'input.key',
    });
    expect(await stored(api, collection)).toEqual({ a: 1 });
  });

  test.each([
    [{ key: '' }, 'BAD_USER_INPUT', 'input.key'],
    [{ collection: '' }, 'BAD_USER_INPUT', 'input.collection'],
    [{ key: 'é'.repeat(257) }, 'LIMIT_EXCEEDED', 'input.key'],
    [{ tags: ['ok', '\0'] }, 'BAD_USER_INPUT', 'input.tags[1]'],
    [{ data: { a: ['\ud800'] } }, 'BAD_USER_INPUT', 'input.data.a[0]'],
    [{ parentKey: 'nobody' }, 'NOT_FOUND', 'input.parentKey'],
  ])('refuses %j', async (fields, code, inputPath) => {
    const input = { collection: 'refused', data: {}, ...fields };
    expect(await api.error(CREATE, { input })).toMatchObject({ code, inputPath });
    expect(await stored(api, 'refused')).toEqual({});
  });

  test.each(['NULL', '{"a", b}', "it's \\ (a, b)", ' '])('the name %j stays text', async (name) => {
    const child = { key: 'child', data: {}, tags: [name], parentKey: name };
    await upsert(name, [child, { key: name, data: {} }]);
    await upsert(name, [{ ...child, data: { n: 1 } }], 'MERGE');
    expect(await stored(api, name, 'json_build_array(parent_key, tags, version)')).toEqual({
      [name]: [null, [], 1],
      child: [name, [name], 2],
    });
    expect((await api.error(DELETE, { collection: name, key: name })).message).toBe(
      `The document ${JSON.stringify(name)} in the collection ${JSON.stringify(name)} has children; delete them first, or set cascade.`,
    );
  });
});

describe('upsertDocuments', () => {
  const before = {
    key: 'a',
    data: { keep: 1, drop: 2, in: { x: 1 } },
    tags: ['old', 'both'],
    parentKey: 'p',
  };
  const input = { key: 'a', data: { drop: null, in: { y: 2 } }, tags: ['both', 'new'] };
  const merged = { ...before, data: { keep: 1, in: { x: 1, y: 2 } }, tags: ['old', 'both', 'new'] };

  test.each([
    ['REPLACE', 'UPDATED', { ...input, parentKey: null, version: 2 }],
    ['MERGE', 'UPDATED', { ...merged, version: 2 }],
    ['SKIP', 'UNCHANGED', { ...before, version: 1 }],
  ])('%s, with results in the order of the inputs', async (mode, outcome, document) => {
    const collection = await api.collectionOf([before, { key: 'p' }]);
    expect(await upsert(collection, [{ key: 'z', data: { n: null } }, input], mode)).toEqual([
      {
        outcome: 'CREATED',
        document: { key: 'z', data: { n: null }, tags: [], parentKey: null, version: 1 },
      },
      { outcome, document },
    ]);
    expect((await stored(api, collection, 'json_build_array(data, tags, parent_key)')).a).toEqual([
      document.data,
      document.tags,
      document.parentKey,
    ]);
  });

  test.each(['REPLACE', 'MERGE', 'SKIP'])('%s of the same value changes nothing', async (mode) => {
    const collection = await api.collectionOf([before, { key: 'p' }]);
    const history = () => stored(api, collection, '(version, updated_at, xmin)::text');
    const earlier = await history();
    const reordered = { ...before, data: { in: { x: 1 }, drop: 2, keep: 1 } };
    expect((await upsert(collection, [reordered], mode))[0].outcome).toBe('UNCHANGED');
    expect(await history()).toEqual(earlier);
  });

  test('one key twice is refused by name, but may stand in two collections', async () => {
    const inputs = ['one', 'two', 'one'].map((collection) => ({ collection, key: 'k', data: 1 }));
    expect((await api.error(UPSERT, { inputs })).message).toBe(
      'Invalid key "k" at inputs[2].key: inputs[0] has it too, and a batch may name a document once.',
    );
    const { upsertDocuments } = await api.data(UPSERT, { inputs: inputs.slice(0, 2) });
    expect(upsertDocuments.map(({ outcome }) => outcome)).toEqual(['CREATED', 'CREATED']);
  });

  test.each(['REPLACE', 'MERGE'])('%s is all or nothing', async (onConflict) => {
    const collection = await api.collectionOf({ a: 1 });
    const inputs = [
      { collection, key: 'b', data: 2 },
      { collection, key: 'a', data: 3, parentKey: 'nobody' },
    ];
    expect(await api.error(UPSERT, { inputs, onConflict })).toEqual({
      code: 'NOT_FOUND',
      message: `The parent "nobody" at inputs[1].parentKey is not in the collection "${collection}".`,
      inputPath: 'inputs[1].parentKey',
    });
    expect(await stored(api, collection)).toEqual({ a: 1 });
  });

  test('a batch may be empty, but not past the limit', async () => {
    expect(await upsert('none', [])).toEqual([]);
    const inputs = times(51, () => ({ collection: 'none', data: 1 }));
    expect(await api.error(UPSERT, { inputs })).toMatchObject({ code: 'LIMIT_EXCEEDED', limit: 'listItems' });
  });
});

describe('deleteDocument', () => {
  test('returns the document as it was, and then null', async () => {
    const [collection, other] = [await api.collectionOf({ a: 1, b: 2 }), await api.collectionOf({ a: 3 })];
    expect(await api.data(DELETE, { collection })).toEqual({ deleteDocument: { key: 'a', data: 1 } });
    expect(await api.data(DELETE, { collection, ifVersion: 1 })).toEqual({ deleteDocument: null });
    expect([await stored(api, collection), await stored(api, other)]).toEqual([{ b: 2 }, { a: 3 }]);
  });

  test('keeps a document that has another version', async () => {
    const collection = await api.collectionOf({ a: 1 });
    expect(await api.error(DELETE, { collection, ifVersion: 0 })).toMatchObject({
      code: 'VERSION_CONFLICT',
      version: 1,
    });
    expect(await stored(api, collection)).toEqual({ a: 1 });
  });
});

describe('a value too long for an index on its path', () => {
  // Digits with no pattern, since PostgreSQL compresses an entry before it measures it.
  const noise = (length) => (7n ** BigInt(length * 2)).toString(36).slice(0, length);
  const collection = 'indexed';

  test.each([4000, 12_000])('of %i bytes is refused, naming the index', async (length) => {
    await api.sql(`create index if not exists by_title on jsonbql.documents ((data -> 'title'))
      where collection = 'indexed';
      create index if not exists elsewhere on jsonbql.documents ((data::text)) where collection = 'other';
      create index if not exists by_year on jsonbql.documents ((data -> 'year'))`);
    await upsert(collection, [{ key: 'a', data: { title: 'short' } }]);
    const data = { title: noise(length) };
    for (const [mutation, variables] of [
      [CREATE, { input: { collection, data } }],
      [UPSERT, { inputs: [{ collection, key: 'a', data }] }],
      [UPDATE, { collection, update: { data: { set: data } } }],
      [UPDATE_MANY, { collection, update: { data: { set: data } } }],
    ]) {
      expect(await api.error(mutation, variables)).toMatchObject({
        code: 'LIMIT_EXCEEDED',
        index: 'by_title',
        message: expect.stringContaining('"by_title"'),
      });
    }
    expect(await stored(api, collection)).toEqual({ a: { title: 'short' } });
  });
});
