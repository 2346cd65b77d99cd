import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { buildSchema, printSchema } from 'graphql';
import { expect, onTestFinished, test } from 'vitest';
import { failure, useCommand } from '../support/command.js';
import { startServer } from '../support/server.js';
import { define, membersOf, schemaOf } from './support.js';

const cli = useCommand();

test('schema prints what a server serves, and export and restore carry it', async () => {
  const server = await startServer({ databaseUrl: cli.database.url });
  onTestFinished(server.close);
  await cli.sql(
    `insert into jsonbql.documents (collection, key, data) values ('films', 'a', '{"US Gross": 1}')`,
  );
  await define(server, { name: 'films', typeName: 'Film' });
  await cli.sql(`update jsonbql.documents set data = data || '{"usGross": 1.5}'`);
  await define(server, { name: 'films', inferTypes: true });
  await cli.sql(`update jsonbql.documents set data = '{"later": true}'`);

  const printed = await cli.run('schema');
  expect(printed).toEqual({ status: 0, stdout: `${printSchema(await schemaOf(server))}\n`, stderr: '' });
  expect(membersOf(buildSchema(printed.stdout), 'FilmData')).toEqual({ usGross: 'Int', usGross_2: 'Float' });

  const { stdout: input } = await cli.run('export');
  await server.data('mutation { dropCollection(name: "films") { count } }');
  await cli.run('import --restore', { input });
  expect(`${printSchema(await schemaOf(server))}\n`).toBe(printed.stdout);

  expect(await cli.run('import --restore', { input: input.replaceAll('"films"', '"movies"') })).toEqual(
    failure(
      'The typeName "Film" of "movies" needs the GraphQL type Film, which the collection "films" has. Choose another.',
    ),
  );
});

test('with no database yet, schema prints the untyped one and makes none', async () => {
  const { stdout } = await cli.run('schema', { env: { DATABASE_URL: undefined } });
  expect(stdout).toContain('type Document implements Node {');
  expect(existsSync(join(cli.folder, '.jsonbql'))).toBe(false);
});
