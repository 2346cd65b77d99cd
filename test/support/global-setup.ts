import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { openEmbedded } from '../../src/db/embedded/embedded.js';

/** One PostgreSQL for the whole run: the one at TEST_DATABASE_URL, or else an embedded one. */
export default async function setup({ provide }) {
  if (process.env.TEST_DATABASE_URL) {
    provide('adminUrl', process.env.TEST_DATABASE_URL);
    return undefined;
  }
  const folder = await mkdtemp(join(tmpdir(), 'jsonbql-test-'));
  const embedded = await openEmbedded(folder);
  const { host, port, user, database } = embedded.connection;
  provide('adminUrl', `postgres://${user}@localhost:${port}/${database}?host=${encodeURIComponent(host)}`);
  return async () => {
    await embedded.close();
    await rm(folder, { recursive: true });
  };
}
