import { sql } from 'drizzle-orm';
import { integer, jsonb, pgTable, pgView, text } from 'drizzle-orm/pg-core';
import { expect, inject, onTestFinished, test } from 'vitest';
import { runSql } from '../support/database.js';
import { databaseWith, fieldsOf, matching } from '../support/tables.js';

const warningsOf = ({ logs }) => logs.filter(({ level }) => level === 'warn').map(({ message }) => message);

test('views, materialised views, partitioned tables and domains are served', async () => {
  const database = await databaseWith(`
    create type mood as enum ('so-so', 'happy', 'Happy');
    create domain feeling as mood not null; create domain score as int; create domain scores as score[];
    create table logs (n int, day date, felt feeling, points scores, primary key (day, n)) partition by range (day);
    create table logs_2026 partition of logs for values from ('2026-01-01') to ('2027-01-01');
    insert into logs values (1, '2026-02-01', 'so-so', '{1}'), (2, '2026-01-01', 'Happy', '{1,2}');
    create view recents as select n, array[array[n]] as grid from logs;
    create materialized view totals as select n from logs;`);
  const api = await database.serve({
    tables: [
      'public.*',
      { table: 'recents', primaryKey: ['n'], columns: { grid: { dimensions: 2 } } },
      { table: 'totals', primaryKey: ['n'] },
    ],
  });
  expect(await fieldsOf(api, 'Query')).toEqual([
    'caller',
    'formFields',
    'log',
    'logs',
    'node',
    'nodes',
    'recent',
    'recents',
    'servedTables',
    'total',
    'totals',
  ]);
  expect(await matching(api, 'logs', '{}')).toBe('2 1');
  expect(await matching(api, 'logs', '{felt: {gt: HAPPY}, points: {contains: [2]}}')).toBe('2');
  expect(
    await api.data('{ log(day: "2026-01-01", n: 2) { felt } recent(n: 1) { grid } totals { totalCount } }'),
  ).toEqual({
    log: { felt: 'HAPPY_2' },
    recent: { grid: [[1]] },
    totals: { totalCount: 2 },
  });
});

test('quoted and non-ASCII names stay names', async () => {
  const database = await databaseWith(`
    create schema "Odd. ""One""";
    create table "Odd. ""One"""."Größen; drop" (id int primary key, "Crème brûlée" text, "名前" text, "2nd $1?" text, "not" bool, "__proto__" int);
    insert into "Odd. ""One"""."Größen; drop" values (1, 'a', 'b', 'c', true, 5);`);
  const api = await database.serve({ tables: [{ table: '"Odd. ""One"""."Größen; drop"', writable: true }] });
  await api.data('mutation { updateGrossenDrop(rowId: 1, update: {_2nd1: "d"}) { id } }');
  const query =
    '{ grossenDrops(where: {u540du524d: {equals: "b"}}, orderBy: {field: CREME_BRULEE}) { nodes { rowId cremeBrulee _2nd1 rowNot proto } } }';
  expect((await api.data(query)).grossenDrops.nodes).toEqual([
    { rowId: 1, cremeBrulee: 'a', _2nd1: 'd', rowNot: true, proto: 5 },
  ]);
});

test('types and columns are renamed, and a hidden column is nowhere', async () => {
  const database = await databaseWith('create table users (n int primary key, nm text, password text)');
  const columns = { nm: { name: 'name' }, password: { hidden: true } };
  const api = await database.serve({
    tables: [{ table: 'public.users', typeName: 'Member', writable: true, columns }, 'public.*'],
  });
  expect(await fieldsOf(api, 'Member')).toEqual(['id', 'n', 'name']);
  expect(await fieldsOf(api, 'MemberFilter')).toEqual(['and', 'n', 'name', 'not', 'or']);
  expect(await fieldsOf(api, 'MemberField')).toEqual(['N', 'NAME']);
  expect(await fieldsOf(api, 'MemberInput')).toEqual(['n', 'name']);
});

test('an unsupported column, or under a wildcard a table with no key, is left out with advice', async () => {
  const database = await databaseWith(
    'create table places (n int primary key, spot point); create table heap (n int)',
  );
  const api = await database.serve({ tables: ['public.*'] });
  expect(await fieldsOf(api, 'Place')).toEqual(['id', 'n']);
  expect(warningsOf(api)).toEqual([
    'public.heap has no primary key. Name unique columns in the configuration, such as {"tables":[{"table":"public.heap","primaryKey":["n"]}]}. Until then it is left out.',
    'The column "spot" of public.places is left out, since its type point is not supported. Serve a view that casts it, or mark it "hidden" in the configuration.',
  ]);
});

test('what cannot be served is refused with the way out', async () => {
  const database = await databaseWith(`
    create type direction as enum ('up');
    create table customers (n int primary key); create table customer_orders (n int primary key);
    create table documents (n int primary key); create table heap (n int); create table twins (a_b int primary key, "aB" int);
    create table lifts (n int primary key, way direction); create view sums as select sum(n) as n from heap;`);
  for (const [options, message] of [
    [
      { tables: ['public.costumers'] },
      /no table or view "costumers" in the schema "public"\. Name one of .*"customers"/,
    ],
    [{ tables: ['nowhere.*'] }, /no table or view in a schema "nowhere"/],
    [{ tables: ['a.b.c'] }, /Write SCHEMA\.NAME/],
    [{ tables: ['heap'] }, /has no primary key.*"primaryKey"/],
    [
      { tables: ['public.customers', 'customer_orders'] },
      /Both public\.customers and public\.customer_orders need the GraphQL type CustomerOrder.*"typeName"/,
    ],
    [
      { tables: ['documents'], documents: true },
      /Both jsonbql itself and public\.documents need the GraphQL type Document/,
    ],
    [{ tables: ['twins'] }, /column "aB" clashes with the column "a_b"\. Give it another "name"/],
    [{ tables: ['lifts'] }, /type Direction.*"enumNames":\{"public\.direction"/],
    [{ tables: [{ table: 'customers', columns: { m: { hidden: true } } }] }, /has no column "m"/],
    [{ tables: [{ table: 'customers', columns: { n: { hidden: true } } }] }, /key column "n".* is hidden/],
    [
      { tables: [{ table: 'customers', columns: { n: { rules: { type: 'nope' } } } }] },
      /Invalid JSON Schema at the rules of public\.customers\.n/,
    ],
    [{ tables: [{ table: 'customers', writeable: true }] }, /tables\.0: .*"writeable"/],
    [{ tables: [{ table: 'sums', primaryKey: ['n'], writable: true }] }, /cannot write to public\.sums/],
    [{ tables: [] }, /nothing to serve/],
  ]) {
    await expect(database.serve(options)).rejects.toMatchObject({
      name: 'SetupError',
      message: expect.stringMatching(message),
    });
  }
  const api = await database.serve({
    tables: ['lifts', 'documents'],
    enumNames: { 'public.direction': 'Way' },
  });
  expect([await fieldsOf(api, 'Way'), await fieldsOf(api, 'Document')]).toEqual([['UP'], ['id', 'n']]);
});

test('without documents nothing is created, and a role that may only SELECT is enough', async () => {
  const role = `reader_${process.pid}_${Date.now()}`;
  onTestFinished(() => runSql(inject('adminUrl'), `drop role ${role}`));
  const database = await databaseWith(`
    create table notes (n int primary key, body jsonb, private text); insert into notes values (1, '{"a":1}');
    create role ${role} login password 'reader'; grant select (n, body) on notes to ${role};
    alter role ${role} set default_transaction_read_only = on`);
  const url = Object.assign(new URL(database.url), { username: role, password: 'reader' });
  const api = await database.serve({ databaseUrl: url.href, tables: ['notes'] });

  expect(
    await api.data(
      '{ notes(where: {body: {path: "a", gt: 0}}) { estimatedCount nodes { n } stats(field: BODY, path: "a") { sum } } }',
    ),
  ).toEqual({
    notes: { estimatedCount: 1, nodes: [{ n: 1 }], stats: { sum: '1' } },
  });
  expect(await fieldsOf(api, 'Note')).toEqual(['body', 'id', 'n']);
  expect(await fieldsOf(api, 'Mutation')).toBeNull();
  expect(await database.sql(`select from pg_namespace where nspname = 'jsonbql'`)).toEqual([]);
});

test("the user's own Drizzle tables give the names, the columns and their computed defaults", async () => {
  const database = await databaseWith(`
    create table chat_messages (id text primary key, msg_text text, sent_count int, extra jsonb, undeclared int);
    create view shouts as select id, upper(msg_text) as loud from chat_messages`);
  const messages = pgTable('chat_messages', {
    id: text()
      .primaryKey()
      .$defaultFn(() => 'made'),
    body: text('msg_text'),
    sentCount: integer().$onUpdate(() => sql`2`),
    extra: jsonb().$defaultFn(() => ({ a: [1] })),
  });
  const shouts = pgView('shouts', { id: text(), loud: text() }).existing();
  const api = await database.serve({
    tables: [
      { table: messages, writable: true },
      { table: shouts, primaryKey: ['id'] },
    ],
  });

  expect(await fieldsOf(api, 'ChatMessage')).toEqual(['body', 'extra', 'id', 'rowId', 'sentCount']);
  expect(
    await api.data('mutation { createChatMessage(input: {body: "hi", sentCount: 1}) { rowId extra } }'),
  ).toEqual({
    createChatMessage: { rowId: 'made', extra: { a: [1] } },
  });
  await api.data('mutation { updateChatMessage(rowId: "made", update: {body: "ho"}) { id } }');
  expect(await database.sql('select sent_count from chat_messages')).toEqual([{ sent_count: 2 }]);
  expect(await api.data('{ shout(rowId: "made") { loud } }')).toEqual({ shout: { loud: 'HO' } });
});

test('a write through a key that is not unique after all changes nothing', async () => {
  const database = await databaseWith(
    `create table heaps (n int, v int); insert into heaps values (1, 1), (1, 2)`,
  );
  const api = await database.serve({ tables: [{ table: 'heaps', primaryKey: ['n'], writable: true }] });
  expect((await api.error('mutation { deleteHeap(n: 1) { v } }')).code).toBe('CONFLICT');
  expect(await database.sql('select v from heaps')).toEqual([{ v: 1 }, { v: 2 }]);
});
