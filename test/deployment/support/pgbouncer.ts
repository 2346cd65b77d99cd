import { rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { runSql } from '../../support/database.js';
import { daemonFolder, freePort, startDaemon } from './daemon.js';

/** PgBouncer in front of a cluster. Its databases are named for their pools: `shared`, `single` and `statement`. */
export async function startPgBouncer(cluster) {
  const folder = daemonFolder();
  const port = await freePort();
  const target = `host=127.0.0.1 port=${cluster.port} dbname=postgres user=postgres`;
  const configuration = `
[databases]
shared = ${target} pool_size=5
single = ${target} pool_size=1
statement = ${target} pool_mode=statement

[pgbouncer]
listen_addr = 127.0.0.1
listen_port = ${port}
unix_socket_dir =
auth_type = any
pool_mode = transaction
server_round_robin = 1
`;
  await writeFile(join(folder, 'pgbouncer.ini'), configuration, { mode: 0o644 });
  const urlOf = (database) => `postgres://postgres@127.0.0.1:${port}/${database}`;
  const daemon = await startDaemon('pgbouncer', ['pgbouncer.ini'], folder, () =>
    runSql(urlOf('shared'), 'select'),
  );
  return {
    urlOf,
    async remove() {
      await daemon.stop('SIGKILL');
      await rm(folder, { recursive: true });
    },
  };
}
