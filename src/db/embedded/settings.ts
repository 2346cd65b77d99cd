import { PORT, SUPERUSER } from './endpoint.js';

export const INITDB_ARGUMENTS = [
  '--encoding=UTF8',
  // No upgrade of a system library can reorder an index under the builtin locale.
  '--locale-provider=builtin',
  '--builtin-locale=C.UTF-8',
  '--locale=C',
  `--username=${SUPERUSER}`,
  // Only the data directory's owner can reach the socket.
  '--auth-local=trust',
  '--auth-host=reject',
  '--no-instructions',
];

/** Passed at each start rather than stored in the cluster, so that a new release can change them. */
const SETTINGS = {
  listen_addresses: '',
  port: PORT,
  // Relative to the cluster, so that it is short wherever the cluster is.
  unix_socket_directories: '.',
  unix_socket_permissions: '0700',
  fsync: 'on',
  synchronous_commit: 'on',
  shared_buffers: '256MB',
  work_mem: '16MB',
  maintenance_work_mem: '256MB',
  max_wal_size: '2GB',
  random_page_cost: 1.1,
  // The default is /dev/shm, whose 64 MB in a container are too few for a parallel query.
  dynamic_shared_memory_type: 'mmap',
  // Ends the query of a killed client, which could otherwise hold up the next start.
  client_connection_check_interval: '1s',
  lc_messages: 'C',
  timezone: 'UTC',
  log_checkpoints: 'off',
  // A failed statement can hold megabytes of documents.
  log_min_error_statement: 'panic',
};

export const POSTGRES_ARGUMENTS = Object.entries(SETTINGS).map(([name, value]) => `--${name}=${value}`);
