import { expect, test } from 'vitest';
import { databaseWith, fieldsOf } from '../support/tables.js';

const SET_UP = `create table users (login text primary key, n int, password text);
  create view totals as select count(*)::int as n from users; create view labels as select login from users`;

test('a view that cannot be written stays read-only under a writable wildcard, even once it is named', async () => {
  const database = await databaseWith(SET_UP);
  const api = await database.serve({
    tables: [
      { table: 'public.*', writable: true },
      { table: 'totals', primaryKey: ['n'] },
    ],
  });
  expect(await fieldsOf(api, 'Mutation')).toEqual(['createUser', 'deleteUser', 'updateUser']);
});

test("a wildcard's key goes to the relations that have its columns and no key", async () => {
  const database = await databaseWith(SET_UP);
  const api = await database.serve({ tables: [{ table: 'public.*', primaryKey: ['n'] }] });
  expect(await api.data('{ user(login: "a") { n } total(n: 0) { n } }')).toEqual({
    user: null,
    total: { n: 0 },
  });
  expect(await fieldsOf(api, 'Label')).toBeNull();
});

test('a wildcard hides a column wherever it is, and refuses one that is nowhere', async () => {
  const database = await databaseWith(SET_UP);
  const hiding = (name) =>
    database.serve({ tables: [{ table: 'public.*', columns: { [name]: { hidden: true } } }] });
  expect(await fieldsOf(await hiding('password'), 'User')).toEqual(['id', 'login', 'n']);
  await expect(hiding('pasword')).rejects.toThrow(
    'No table or view in the schema "public" has a column "pasword".',
  );
});

test('every clash of names is reported at once, and once', async () => {
  const database = await databaseWith(`create type direction as enum ('up');
    create table nodes (n int primary key, way direction); create table subscriptions (n int primary key, way direction)`);
  const { message } = await database.serve({ tables: ['public.*'] }).catch((error) => error);
  expect(message.split('\n').map((line) => line.split('. ')[0])).toEqual([
    'Both jsonbql itself and public.nodes need the GraphQL type Node',
    'Both jsonbql itself and public.subscriptions need the GraphQL type Subscription',
    'Both jsonbql itself and the enum public.direction need the GraphQL type Direction',
  ]);
});
