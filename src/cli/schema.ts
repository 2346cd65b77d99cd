import type { Command } from 'commander';
import { print } from './lifecycle.js';
import { command } from './options.js';

export function schemaCommand(): Command {
  return command('schema', 'print the GraphQL schema').action(async () => {
    const [{ printSchema }, { buildSchema }] = await Promise.all([
      import('graphql'),
      import('../graphql/schema.js'),
    ]);
    await print(`${printSchema(buildSchema())}\n`);
  });
}
