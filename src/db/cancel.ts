import { connect } from 'node:net';
import type pg from 'pg';

const CANCEL_REQUEST_CODE = 80_877_102;
const ANSWER_MILLISECONDS = 5000;

/**
 * Asks the server to cancel what this client is running, and resolves once it has acted or cannot be reached.
 * The protocol's own request needs no free connection, and a pooler passes it on, which pg_cancel_backend cannot
 * say. pg's `cancel` is not used: a failure to connect would end the process.
 */
export function requestCancel(client: pg.Client): Promise<void> {
  if (!('processID' in client && 'secretKey' in client)) return Promise.resolve();
  const fields = [16, CANCEL_REQUEST_CODE, Number(client.processID), Number(client.secretKey)];
  const packet = Buffer.alloc(16);
  for (const [index, field] of fields.entries()) packet.writeInt32BE(field, index * 4);

  const { host, port } = client;
  const socket = host.startsWith('/') ? connect(`${host}/.s.PGSQL.${port}`) : connect(port, host);
  // The server hangs up. PgBouncer drops a request whose sender hangs up first.
  socket.write(packet);
  socket.setTimeout(ANSWER_MILLISECONDS, () => socket.destroy());
  socket.on('error', () => {});
  return new Promise((resolve) => socket.resume().on('close', () => resolve()));
}
