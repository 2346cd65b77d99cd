import { randomUUID } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { generateDrizzleJson, generateMigration } from 'drizzle-kit/api';
import { expect, inject, onTestFinished, test } from 'vitest';
import * as changeTables from '../src/db/change-tables.js';
import * as tables from '../src/db/tables.js';
import { failure, runCommand } from './support/command.js';
import { createDatabase, runSql } from './support/database.js';
import { startServer } from './support/server.js';

const MIGRATIONS = readdirSync('drizzle').filter((name) => name.endsWith('.sql')).length;

async function emptyDatabase() {
  const database = await createDatabase();
  onTestFinished(database.drop);
  return database;
}

const migrate = (url) => runCommand(['migrate', '--database-url', url]);
const UP_TO_DATE = { status: 0, stdout: '', stderr: 'The database is up to date.\n' };

test('servers that start at once on an empty database migrate it once', async () => {
  const database = await emptyDatabase();
  const servers = await Promise.all([1, 2, 3].map(() => startServer({ databaseUrl: database.url })));
  for (const server of servers) {
    onTestFinished(server.close);
    expect(await server.data('{ collections { name } }')).toEqual({ collections: [] });
  }
  expect(servers.flatMap(({ logs }) => logs)).toEqual([
    { level: 'info', message: 'Migrated the database.', migrations: MIGRATIONS },
  ]);
  expect(await database.sql('select from jsonbql.migrations')).toHaveLength(MIGRATIONS);
});

test('everything is made in the schema jsonbql', async () => {
  const database = await emptyDatabase();
  expect(await migrate(database.url)).toEqual(UP_TO_DATE);
  // Objects that come with PostgreSQL have oids below 16384.
  const schemas = await database.sql(`select distinct namespace::regnamespace::text as name from (
      select oid, relnamespace from pg_class union all select oid, pronamespace from pg_proc
      union all select oid, typnamespace from pg_type union all select oid, oid from pg_namespace
      union all select oid, extnamespace from pg_extension
    ) as objects (id, namespace) where id >= 16384 order by 1`);
  expect(schemas).toEqual([{ name: 'jsonbql' }, { name: 'pg_toast' }]);
});

test('a database from a newer jsonbql is refused, untouched', async () => {
  const database = await emptyDatabase();
  await database.sql(`create schema jsonbql;
    create table jsonbql.migrations as select 1 as id, 'future' as hash, 99999999999999 as created_at`);
  expect(await migrate(database.url)).toEqual(
    failure(
      'This database was set up by a newer jsonbql, and is left untouched. Upgrade jsonbql to open it.',
    ),
  );
  expect(await database.sql("select tablename from pg_tables where schemaname = 'jsonbql'")).toEqual([
    { tablename: 'migrations' },
  ]);
  expect(await database.sql('select hash from jsonbql.migrations')).toEqual([{ hash: 'future' }]);
});

test('a role that may not create the schema is told so, and can use one that is made for it', async () => {
  const role = `test_${randomUUID().slice(0, 8)}`;
  await runSql(inject('adminUrl'), `create role ${role} login password 'secret'`);
  onTestFinished(() => runSql(inject('adminUrl'), `drop role ${role}`));
  const database = await emptyDatabase();
  const url = Object.assign(new URL(database.url), { username: role, password: 'secret' }).href;

  expect(await migrate(url)).toEqual(
    failure(
      `Cannot set up the schema "jsonbql" (permission denied for database ${database.name}). Run "jsonbql migrate" as a role that may, and grant this role its use.`,
    ),
  );
  await database.sql(`create schema jsonbql authorization ${role}`);
  expect(await migrate(url)).toEqual(UP_TO_DATE);
});

test('drizzle-kit finds nothing in the Drizzle tables that the migrations lack', async () => {
  const latest = readdirSync('drizzle/meta')
    .filter((name) => name.endsWith('_snapshot.json'))
    .sort()
    .at(-1);
  const snapshot = JSON.parse(readFileSync(`drizzle/meta/${latest}`, 'utf8'));
  expect(await generateMigration(snapshot, generateDrizzleJson({ ...tables, ...changeTables }))).toEqual([]);
});
