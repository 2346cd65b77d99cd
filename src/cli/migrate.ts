import type { Command } from 'commander';
import { runJob } from './lifecycle.js';
import { type CommonOptions, command, readConfig } from './options.js';

export function migrateCommand(): Command {
  return command('migrate', 'bring the database up to date, as serve, import and export do first').action(
    (options: CommonOptions) =>
      runJob(options, readConfig(options), async () => console.error('The database is up to date.')),
  );
}
