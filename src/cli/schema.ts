import { existsSync } from 'node:fs';
import type { Command } from 'commander';
import type { GraphQLSchema } from 'graphql';
import { DEFAULT_DATA_DIR } from '../db/connect.js';
import { print, runJob } from './lifecycle.js';
import { command, locationOf, readServedConfig, type TableOptions, withTableOptions } from './options.js';

export function schemaCommand(): Command {
  const description = 'print the GraphQL schema, with the types of collections and tables';
  return withTableOptions(command('schema', description)).action(async (options: TableOptions) => {
    const config = readServedConfig(options);
    const { databaseUrl, dataDir = DEFAULT_DATA_DIR } = locationOf(options);
    // A database that is not there yet has no types, and printing is no reason to make one.
    if (databaseUrl === undefined && !existsSync(dataDir) && config.tables.length === 0 && config.documents) {
      const { buildSchema } = await import('../graphql/schema.js');
      return printSchemaOf(buildSchema());
    }
    return runJob(options, config, async (store) => {
      const { LiveSchema } = await import('../graphql/typed/live-schema.js');
      const live = new LiveSchema(store);
      await live.refresh();
      await printSchemaOf(live.current);
    });
  });
}

async function printSchemaOf(schema: GraphQLSchema): Promise<void> {
  const { printSchema } = await import('graphql');
  await print(`${printSchema(schema)}\n`);
}
