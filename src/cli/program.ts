import { readFileSync } from 'node:fs';
import { Command } from 'commander';
import { codeOf, RequestError, SetupError } from '../errors.js';
import { exportCommand } from './export.js';
import { importCommand } from './import.js';
import { Interruption } from './lifecycle.js';
import { migrateCommand } from './migrate.js';
import { schemaCommand } from './schema.js';
import { serveCommand } from './serve.js';
import { tokenCommand } from './token.js';

const { version, description }: { version: string; description: string } = JSON.parse(
  readFileSync(new URL('../../package.json', import.meta.url), 'utf8'),
);

const program = new Command('jsonbql').description(description).version(version);
for (const command of [
  serveCommand,
  importCommand,
  exportCommand,
  migrateCommand,
  schemaCommand,
  tokenCommand,
]) {
  program.addCommand(command());
}

// Commander quotes a wrong option whole, and a misspelt --database-url=… may hold a password.
for (const command of [program, ...program.commands]) {
  command.configureOutput({ outputError: (text, write) => write(text.replace(/:\/\/.*'/, "://…'")) });
}

// A reader that has seen enough, such as `head`, closes the pipe. The write that meets it reports that.
process.stdout.on('error', () => {});

try {
  await program.parseAsync();
} catch (error) {
  if (codeOf(error) !== 'EPIPE') {
    const isExplained = error instanceof SetupError || error instanceof RequestError;
    console.error('jsonbql:', isExplained ? error.message : error);
    process.exitCode = 1;
  }
  if (error instanceof Interruption) error.endProcess();
}
