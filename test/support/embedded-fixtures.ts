import { execFileSync } from 'node:child_process';
import { chmodSync, existsSync, mkdtempSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import pg from 'pg';
import { afterAll, beforeAll, onTestFinished } from 'vitest';
import { type EmbeddedDatabase, openEmbedded } from '../../src/db/embedded/embedded.js';

export const isRoot = process.getuid?.() === 0;

/** A folder for one test. Its mode is 700 unless given. */
export function scratchFolder(mode = 0o700): string {
  const folder = mkdtempSync(join(tmpdir(), 'jsonbql-test-'));
  chmodSync(folder, mode);
  onTestFinished(() => rm(folder, { recursive: true, force: true }));
  return folder;
}

/** Gives each test a copy of one data directory with an empty `notes` table, which is quicker than initdb. */
export function useTemplate(): (destination?: string) => string {
  const template = mkdtempSync(join(tmpdir(), 'jsonbql-test-'));
  beforeAll(async () => {
    const database = await openEmbedded(template);
    await query(database.connection, 'CREATE TABLE notes (note text)').finally(database.close);
  }, 60_000);
  afterAll(() => rm(template, { recursive: true, force: true }));

  return (destination = join(scratchFolder(), 'data')) => {
    execFileSync('cp', ['-R', template, destination]);
    return destination;
  };
}

/** Opens the database until the test ends. */
export async function open(dataDir: string): Promise<EmbeddedDatabase> {
  const database = await openEmbedded(dataDir);
  onTestFinished(database.close);
  return database;
}

/** The first column of each row. */
export async function query(connection: pg.ClientConfig, text: string): Promise<unknown[]> {
  const client = new pg.Client(connection);
  await client.connect();
  const { rows } = await client.query({ text, rowMode: 'array' }).finally(() => client.end());
  return rows.map(([value]) => value);
}

export function postmasterPid(dataDir: string): number {
  return Number.parseInt(readFileSync(join(dataDir, 'cluster/postmaster.pid'), 'utf8'), 10);
}

/** PostgreSQL removes its pid file as the last step of a clean stop. */
export function hasStopped(dataDir: string): boolean {
  return !existsSync(join(dataDir, 'cluster/postmaster.pid'));
}

/** Differs once anything in the folder is written, added, removed, or given another owner or mode. */
export function fingerprint(folder: string): string[] {
  const entries = ['.', ...readdirSync(folder, { recursive: true, encoding: 'utf8' })];
  return entries.map((entry) => `${entry} ${statSync(join(folder, entry)).ctimeMs}`);
}
