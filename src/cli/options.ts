import { existsSync, readFileSync } from 'node:fs';
import { Command } from 'commander';
import { checkConfig, type FullConfig } from '../config.js';
import { type DatabaseLocation, DEFAULT_DATA_DIR } from '../db/connect.js';
import { messageOf, SetupError } from '../errors.js';

export interface CommonOptions extends DatabaseLocation {
  readonly config?: string;
}

const DEFAULT_CONFIG = 'jsonbql.config.json';

/** A command with the options that all of them have. */
export function command(name: string, description: string): Command {
  return new Command(name)
    .description(description)
    .option('--database-url <url>', 'your own PostgreSQL 15 to 18 (env: DATABASE_URL)')
    .option(
      '--data-dir <folder>',
      `where the embedded PostgreSQL keeps its data (default: ${DEFAULT_DATA_DIR})`,
    )
    .option('--config <file>', `the configuration (default: ${DEFAULT_CONFIG}, if it exists)`);
}

/** Either flag wins over the environment. */
export function locationOf({ databaseUrl, dataDir }: CommonOptions): DatabaseLocation {
  if (databaseUrl !== undefined && dataDir !== undefined)
    throw new SetupError('Pass --database-url or --data-dir, not both.');
  return dataDir === undefined
    ? { databaseUrl: databaseUrl ?? (process.env.DATABASE_URL || undefined) }
    : { dataDir };
}

export interface TableOptions extends CommonOptions {
  readonly table?: readonly string[];
  readonly documents: boolean;
}

export function withTableOptions(command: Command): Command {
  return command
    .option(
      '--table <schema.name>',
      'serve this table or view, or with SCHEMA.* all of them; repeatable',
      collect,
    )
    .option('--no-documents', 'leave the document store out, and create nothing in the database');
}

export function collect(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}

/** For the commands that speak of the whole schema. */
export function readServedConfig(options: TableOptions): FullConfig {
  const config = readConfigFile(options);
  const tables = (options.table ?? []).map((table) => ({ table }));
  return {
    ...config,
    tables: [...tables, ...config.tables],
    documents: config.documents && options.documents,
  };
}

/** For the commands that work on documents alone. */
export function readConfig(options: CommonOptions): FullConfig {
  const config = readConfigFile(options);
  if (!config.documents)
    throw new SetupError(
      'This command needs the document store, but the configuration has "documents": false.',
    );
  return { ...config, tables: [], access: undefined };
}

export function readConfigFile({ config: file }: CommonOptions): FullConfig {
  if (file === undefined && !existsSync(DEFAULT_CONFIG)) return checkConfig({});
  const path = file ?? DEFAULT_CONFIG;
  let config: unknown;
  try {
    config = JSON.parse(readFileSync(path, 'utf8').replace(/^\uFEFF/, ''));
  } catch (error) {
    throw new SetupError(`Cannot read the configuration ${path}: ${messageOf(error).replace(/\s+/g, ' ')}.`);
  }
  return checkConfig(config, path);
}
