import { expect, test } from 'vitest';
import { failure, useCommand } from '../support/command.js';
import { fieldsOf } from '../support/tables.js';

const cli = useCommand();

test('--table and the configuration add up, and --no-documents creates nothing', async () => {
  await cli.sql(`create table users (n int primary key, prefs jsonb, password text);
    create schema shop; create table shop.carts (n int primary key, user_id int references users);
    insert into users values (1, '{"theme": "dark"}', 'hush'); insert into shop.carts values (7, 1)`);
  cli.write(
    'jsonbql.config.json',
    JSON.stringify({ tables: [{ table: 'users', columns: { password: { hidden: true } } }] }),
  );
  const api = await cli.start('serve --port 0 --table public.users --table shop.* --no-documents').serving();

  expect(
    await api.data('{ carts(where: {user: {prefs: {path: "theme", equals: "dark"}}}) { nodes { n } } }'),
  ).toEqual({ carts: { nodes: [{ n: 7 }] } });
  expect(await fieldsOf(api, 'User')).toEqual(['carts', 'id', 'n', 'prefs']);
  expect(await cli.sql(`select from pg_namespace where nspname = 'jsonbql'`)).toEqual([]);
  expect(await cli.run('schema --table shop.cart --no-documents')).toEqual(
    failure('There is no table or view "cart" in the schema "shop". Name one of "carts".'),
  );
});
