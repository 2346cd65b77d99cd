import { rm } from 'node:fs/promises';
import { runSql } from '../../support/database.js';
import { daemonFolder, freePort, runTool, signalPostgres, startDaemon } from './daemon.js';

export const BIN = process.env.TEST_POSTGRES_BIN ?? '/usr/lib/postgresql/15/bin';

/** A PostgreSQL of its own, with fsync on. With `primary`, a streaming replica of that one. */
export async function startCluster(primary?) {
  const folder = daemonFolder();
  const port = await freePort();
  const url = `postgres://postgres@127.0.0.1:${port}/postgres`;
  const [tool, ...options] = primary
    ? ['pg_basebackup', `--dbname=${primary.url}`, '--write-recovery-conf', '--checkpoint=fast']
    : ['initdb', '--username=postgres', '--auth=trust', '--encoding=UTF8'];
  await runTool(`${BIN}/${tool}`, ['--pgdata=data', '--no-sync', ...options], folder);

  const settings = [`port=${port}`, 'listen_addresses=127.0.0.1', 'unix_socket_directories=', 'fsync=on'];
  const args = ['-D', 'data', ...settings.map((setting) => `--${setting}`)];
  let daemon: Awaited<ReturnType<typeof startDaemon>>;
  const cluster = {
    url,
    port,
    database: { url },
    sql: (text, values?) => runSql(url, text, values),
    async start() {
      daemon = await startDaemon(`${BIN}/postgres`, args, folder, () => cluster.sql('select'));
    },
    /** A fast shutdown, which ends every session. */
    stop: () => daemon.stop('SIGINT'),
    signal: (signal) => signalPostgres(daemon.pid, signal),
    kill() {
      cluster.signal('SIGKILL');
      return daemon.exited;
    },
    async remove() {
      await daemon.stop('SIGQUIT');
      await rm(folder, { recursive: true });
    },
  };
  await cluster.start();
  return cluster;
}
