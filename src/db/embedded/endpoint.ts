import { mkdtemp, rm, symlink } from 'node:fs/promises';
import { join } from 'node:path';
import type pg from 'pg';

export const SUPERUSER = 'postgres';
/** It only names the socket: nothing listens on TCP. */
export const PORT = 5432;
export const SOCKET = `.s.PGSQL.${PORT}`;

/** The limit of macOS. Linux allows 107. */
const SOCKET_PATH_BYTES = 103;

export interface Endpoint {
  readonly connection: pg.ClientConfig;
  dispose(): Promise<void>;
}

/** The way to the socket in `cluster`: through a short private link, where its own path is too long. */
export async function openEndpoint(cluster: string): Promise<Endpoint> {
  if (Buffer.byteLength(join(cluster, SOCKET)) <= SOCKET_PATH_BYTES) {
    return { connection: connectionTo(cluster), dispose: async () => {} };
  }
  // Not os.tmpdir(), which may itself be too long.
  const folder = await mkdtemp('/tmp/jsonbql-socket-');
  const link = join(folder, 'cluster');
  await symlink(cluster, link);
  return { connection: connectionTo(link), dispose: () => rm(folder, { recursive: true, force: true }) };
}

/** pg fills each missing or empty field from a PG* variable, so each has a value, if only the default. */
function connectionTo(host: string): pg.ClientConfig & { replication: string } {
  return {
    host,
    port: PORT,
    user: SUPERUSER,
    database: 'postgres',
    ssl: false,
    sslnegotiation: 'postgres',
    application_name: 'jsonbql',
    client_encoding: 'UTF8',
    options: '-c client_encoding=UTF8',
    replication: 'false',
  };
}
