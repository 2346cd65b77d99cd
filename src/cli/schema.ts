import type { Command } from 'commander';
import type { Served } from '../graphql/schema.js';
import { print, runJob } from './lifecycle.js';
import { command, readServedConfig, type TableOptions, withTableOptions } from './options.js';

export function schemaCommand(): Command {
  return withTableOptions(command('schema', 'print the GraphQL schema')).action((options: TableOptions) => {
    const config = readServedConfig(options);
    return config.tables.length === 0 && config.documents
      ? printSchemaOf()
      : runJob(options, config, printSchemaOf);
  });
}

async function printSchemaOf(served?: Served): Promise<void> {
  const [{ printSchema }, { buildSchema }] = await Promise.all([
    import('graphql'),
    import('../graphql/schema.js'),
  ]);
  await print(`${printSchema(buildSchema(served))}\n`);
}
