import { once } from 'node:events';
import { connect, createServer } from 'node:net';
import pg from 'pg';
import { onTestFinished } from 'vitest';

/**
 * A network between a server and its real database, until the test ends. `meddle` sees each chunk on its way to the
 * database, and may answer `cut` to break that connection, or `drop` to lose the chunk.
 */
export async function relayTo(databaseUrl) {
  const { host, port } = new pg.Client(databaseUrl);
  const sockets = new Set();
  const server = createServer((near) => {
    const far = host.startsWith('/') ? connect(`${host}/.s.PGSQL.${port}`) : connect(port, host);
    for (const [socket, other] of [
      [near, far],
      [far, near],
    ]) {
      sockets.add(socket);
      socket.setNoDelay().on('error', () => {});
      socket.on('close', () => other.end());
    }
    far.pipe(near);
    near.on('data', (chunk) => {
      const verdict = relay.meddle(chunk.toString());
      if (verdict === 'cut') near.destroy();
      else if (verdict !== 'drop') far.write(chunk);
    });
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  onTestFinished(() => {
    for (const socket of sockets) socket.destroy();
    server.close();
  });

  const url = new URL(databaseUrl);
  url.host = `127.0.0.1:${server.address().port}`;
  url.searchParams.delete('host');
  const relay = { url: url.href, meddle: (_text) => undefined };
  return relay;
}
