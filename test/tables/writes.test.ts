import { beforeEach, expect, test } from 'vitest';
import { useServer } from '../support/server.js';
import { fieldsOf } from '../support/tables.js';

const rules = {
  scores: { rules: { maxItems: 3, items: { enum: [1, 2, 3, 4, null] } } },
  attrs: { rules: { required: ['a'], propertyNames: { enum: ['a', 'b', 'c', 'd', 'e'] } } },
  ages: { rules: { properties: { lower: { minimum: 0 }, upper: { type: 'integer', maximum: 120 } } } },
  stay: { rules: { properties: { lower: { format: 'date', formatMinimum: '2026-01-01' } } } },
  secret: { hidden: true },
};

const api = useServer(
  {
    documents: false,
    tables: [
      'owners',
      { table: 'events', writable: true, columns: rules },
      { table: 'replies', writable: true },
    ],
  },
  `create extension hstore;
  create domain positive as int check (value > 0);
  create table owners (n int primary key);
  create table events (
    id int generated always as identity primary key, name varchar(5) not null, state text not null default 'new',
    shout text generated always as (upper(name)) stored, code text unique, email text, size positive,
    price numeric(4, 2) check (price >= 0), owner_id int references owners, details jsonb, raw json, scores int[], grid int[][],
    attrs hstore, ages int4range, stay daterange, body xml, secret text default 'hush', exclude using gist (stay with &&));
  create unique index on events (lower(email));
  create table replies (n int primary key, event_id int references events);
  create function refuse() returns trigger language plpgsql as $$ begin raise 'no such name'; end $$;
  create trigger picky before insert on events for each row when (new.name = 'nope') execute function refuse();`,
);

beforeEach(async () => {
  await api.sql('truncate events, replies restart identity');
  await api.sql(
    `insert into events (name, code, email, stay) values ('first', 'taken', 'a@example.com', '[2026-01-01,2026-02-01)')`,
  );
});

const create = (fields) => `mutation { createEvent(input: {name: "x", ${fields}}) { rowId } }`;
const update = (changes, selection = 'rowId') =>
  `mutation { updateEvent(rowId: 1, update: {${changes}}) { ${selection} } }`;
const stored = async (expression) =>
  (await api.sql(`select ${expression} as value from events where id = 1`))[0].value;

test('only a writable table has mutations, and they leave out generated and hidden columns', async () => {
  expect(await fieldsOf(api, 'Mutation')).toEqual([
    'createEvent',
    'createReply',
    'deleteEvent',
    'deleteReply',
    'updateEvent',
    'updateReply',
  ]);
  const inputs = await fieldsOf(api, 'EventInput');
  expect(['rowId', 'shout', 'secret', 'state'].filter((name) => inputs.includes(name))).toEqual(['state']);
});

test('a create honours defaults and generated columns', async () => {
  expect(
    await api.data('mutation { createEvent(input: {name: "hi"}) { rowId state shout details } }'),
  ).toEqual({
    createEvent: { rowId: 2, state: 'new', shout: 'HI', details: null },
  });
});

test('an update changes what it names, and null stores SQL NULL', async () => {
  expect(await api.data(update('name: "new", code: null', 'shout code email'))).toEqual({
    updateEvent: { shout: 'NEW', code: null, email: 'a@example.com' },
  });
  expect(await api.data(update('', 'name'))).toEqual({ updateEvent: { name: 'new' } });
});

test('a delete returns the row, and then null', async () => {
  expect(
    await api.data('mutation { a: deleteEvent(rowId: 1) { name } b: deleteEvent(rowId: 1) { name } }'),
  ).toEqual({ a: { name: 'first' }, b: null });
  expect((await api.error(update('name: "x"'))).code).toBe('NOT_FOUND');
});

test.each(['details', 'raw'])(
  'path edits apply to %s, and keep SQL NULL and JSON null apart',
  async (column) => {
    await api.data(update(`${column}: {path: "a", unset: true}`));
    expect(await stored(`${column}::text`)).toBeNull();
    await api.data(update(`${column}: {merge: {a: 0.1}}`));
    await api.data(
      update(`${column}: [{path: "a", increment: 0.2}, {path: "b.c", append: [9007199254740993]}]`),
    );
    expect(await stored(`${column}::jsonb::text`)).toBe('{"a": 0.3, "b": {"c": [9007199254740993]}}');
    await api.data(update(`${column}: {set: null}`));
    expect(await stored(`${column}::text`)).toBe('null');
    await api.data(update(`${column}: null`));
    expect(await stored(`${column}::text`)).toBeNull();
  },
);

test('concurrent edits of one column lose nothing', async () => {
  await Promise.all(Array.from({ length: 50 }, () => api.data(update('details: {path: "n", increment: 1}'))));
  expect(await stored('details')).toEqual({ n: 50 });
});

test('arrays are set, added to and removed from', async () => {
  await api.data(update('scores: {remove: [1]}'));
  expect(await stored('scores')).toBeNull();
  await api.data(update('scores: {add: [2, 1, 2]}, grid: {set: [[1, null], [3, 4]]}'));
  await api.data(update('scores: {add: [1, 3], remove: [2]}'));
  expect([await stored('scores'), await stored('grid')]).toEqual([
    [1, 3],
    [
      [1, null],
      [3, 4],
    ],
  ]);
});

test('odd hstore values survive, and a map is merged into and removed from', async () => {
  const attrs = { a: '', b: '\\', c: 'a"=>b,', d: null, e: 'NULL' };
  const query =
    'mutation ($attrs: StringMap) { updateEvent(rowId: 1, update: {attrs: {merge: $attrs}}) { attrs } }';
  expect(await api.data(query, { attrs })).toEqual({ updateEvent: { attrs } });
  expect(await stored('hstore_to_json(attrs)')).toEqual(attrs);
  await api.data(update('attrs: {merge: {a: 1.50, b: true}, remove: ["c", "d", "e"]}'));
  expect(await stored('hstore_to_json(attrs)')).toEqual({ a: '1.50', b: 'true' });
});

test.each([
  [create('code: "taken"'), 'CONFLICT', 'input.code'],
  [create('email: "A@example.com"'), 'CONFLICT', 'input.email'],
  [create('stay: {lower: "2026-01-15"}'), 'CONFLICT', 'input.stay'],
  [create('state: null'), 'VALIDATION_FAILED', 'input.state'],
  [create('price: -1'), 'VALIDATION_FAILED', 'input.price'],
  [create('size: 0'), 'VALIDATION_FAILED', 'input.size'],
  [create('ownerId: 7'), 'NOT_FOUND', 'input.ownerId'],
  [create('details: {}, raw: [], scores: [1], price: 100'), 'BAD_USER_INPUT', 'input.price'],
  [create('body: "<open>"'), 'BAD_USER_INPUT', 'input.body'],
  [create('grid: [[2, 3], [2]]'), 'BAD_USER_INPUT', 'input.grid[1]'],
  [create('ages: {lower: 5, upper: 1}'), 'BAD_USER_INPUT', 'input.ages'],
  [update('name: "too long"'), 'BAD_USER_INPUT', 'update.name'],
  [update('name: null'), 'VALIDATION_FAILED', 'update.name'],
  [update('ownerId: 7'), 'NOT_FOUND', 'update.ownerId'],
  [create('scores: [1, 2, 3, 4]'), 'VALIDATION_FAILED', 'input.scores'],
  [update('attrs: {merge: {b: "x"}}'), 'VALIDATION_FAILED', 'update.attrs'],
  [update('attrs: {merge: {a: "x", z: "x"}}'), 'VALIDATION_FAILED', 'update.attrs'],
  [update('ages: {lower: -1, upper: 5}'), 'VALIDATION_FAILED', 'update.ages'],
  [update('ages: {lower: 1}'), 'VALIDATION_FAILED', 'update.ages'],
  [update('stay: {lower: "2025-12-31"}'), 'VALIDATION_FAILED', 'update.stay'],
])('%s is %s at %s, and writes nothing', async (mutation, code, inputPath) => {
  const before = await api.sql('select events::text from events');
  const error = await api.error(mutation);
  expect(error).toMatchObject({ code, inputPath });
  expect(error.message).toContain(/\.(\w+)/.exec(inputPath)[1]);
  expect(JSON.stringify(error)).not.toContain('hush');
  expect(await api.sql('select events::text from events')).toEqual(before);
});

test('a broken rule names the item and the choices', async () => {
  expect((await api.error(update('scores: {add: [1, 9]}'))).faults).toEqual([
    {
      field: 'scores',
      path: '[1]',
      keyword: 'enum',
      message: 'must be one of [1,2,3,4,null]',
      allowed: [1, 2, 3, 4, null],
    },
  ]);
});

test('a row that others refer to stays, and a trigger is heard', async () => {
  await api.data('mutation { createReply(input: {n: 1, eventId: 1}) { event { name } } }');
  expect(await api.error('mutation { deleteEvent(rowId: 1) { name } }')).toMatchObject({
    code: 'CONFLICT',
    constraint: 'replies_event_id_fkey',
  });
  expect(await api.error('mutation { createEvent(input: {name: "nope"}) { name } }')).toMatchObject({
    code: 'VALIDATION_FAILED',
    message: 'Cannot write this Event: no such name.',
  });
});
