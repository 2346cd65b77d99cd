import type { Command } from 'commander';
import { exportDocuments } from '../store/transfer/export.js';
import { countOfDocuments, print, runJob, unlessStopped } from './lifecycle.js';
import { type CommonOptions, command, readConfig } from './options.js';

export function exportCommand(): Command {
  return command('export', 'write whole documents and definitions to standard output, as JSON Lines')
    .option('--collection <name>', 'only this collection')
    .action((options: CommonOptions & { collection?: string }) =>
      runJob(options, readConfig(options), async (store, stopped) => {
        const count = await exportDocuments(store, options.collection, (lines) =>
          unlessStopped(stopped, () => print(lines)),
        );
        console.error(`Exported ${countOfDocuments(count)}.`);
      }),
    );
}
