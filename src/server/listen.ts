import { once } from 'node:events';
import { createServer, type IncomingMessage, type RequestListener, type ServerResponse } from 'node:http';
import { isIPv6, type Socket } from 'node:net';
import type { Duplex } from 'node:stream';
import { setTimeout } from 'node:timers/promises';
import { codeOf, messageOf, SetupError } from '../errors.js';
import { asksIfReady } from './health.js';

export type UpgradeListener = (request: IncomingMessage, socket: Duplex, head: Buffer) => void;

export interface Listener {
  /** Such as `http://127.0.0.1:4000`. */
  readonly origin: string;
  /** Requests that came before this have been waiting. */
  answerWith(handler: RequestListener, upgrade?: UpgradeListener): void;
  /**
   * Lets the requests under way finish, and then gives up the port. Until then it answers that it is not ready, and
   * serves those whom a load balancer still sends.
   */
  close(): Promise<void>;
}

export const DRAIN_MILLISECONDS = 15_000;
const POLL_MILLISECONDS = 20;

/** Takes the port first, so that one in use is reported before a database is started. */
export async function listen(host: string, port: number): Promise<Listener> {
  let answerWith: Listener['answerWith'] = () => {};
  let handler: RequestListener | undefined;
  const ready = new Promise<RequestListener>((resolve) => {
    answerWith = (given, upgrade) => {
      handler = given;
      if (upgrade) server.on('upgrade', upgrade);
      resolve(given);
    };
  });
  let isDraining = false;
  const underWay = new Set<ServerResponse>();
  /** Upgraded ones too, which the server itself forgets. */
  const sockets = new Set<Socket>();
  const server = createServer((request, response) => {
    underWay.add(response.on('close', () => underWay.delete(response)));
    if (isDraining) response.setHeader('connection', 'close');
    if (isDraining && asksIfReady(request.url ?? '')) {
      response.writeHead(503, { 'content-type': 'application/json' }).end('{"status":"stopping"}');
    } else if (handler) handler(request, response);
    else void ready.then((given) => given(request, response));
  });
  server.on('connection', (socket) => sockets.add(socket.on('close', () => sockets.delete(socket))));

  try {
    await once(server.listen(port, host), 'listening');
  } catch (error) {
    throw new SetupError(
      codeOf(error) === 'EADDRINUSE'
        ? `Port ${port} is in use. Stop what listens there, or choose another with --port or PORT.`
        : `Cannot listen on ${host}, port ${port} (${messageOf(error)}). Choose another --host or --port.`,
    );
  }
  const address = server.address();
  return {
    origin: `http://${isIPv6(host) ? `[${host}]` : host}:${typeof address === 'object' ? address?.port : port}`,
    answerWith,
    async close() {
      isDraining = true;
      const deadline = Date.now() + (handler ? DRAIN_MILLISECONDS : 0);
      const earlier = [...underWay];
      for (const response of earlier) if (!response.headersSent) response.setHeader('connection', 'close');
      while (earlier.some((response) => underWay.has(response)) && Date.now() < deadline)
        await setTimeout(POLL_MILLISECONDS);

      server.close();
      while (sockets.size > 0 && Date.now() < deadline) {
        await setTimeout(POLL_MILLISECONDS);
        // A connection that is kept alive falls idle only when its request is done.
        server.closeIdleConnections();
        // Browsers and load balancers open connections ahead of need, and Node.js does not count those as idle.
        for (const socket of sockets) if (socket.bytesRead === 0) socket.destroy();
      }
      for (const socket of sockets) socket.destroy();
    },
  };
}
