import { once } from 'node:events';
import type { IncomingMessage } from 'node:http';
import { CloseCode, GRAPHQL_TRANSPORT_WS_PROTOCOL, handleProtocols } from 'graphql-ws';
import { type WebSocket, WebSocketServer } from 'ws';
import type { Limits } from '../../limits.js';
import { DRAIN_MILLISECONDS, type UpgradeListener } from '../listen.js';
import type { Origins } from '../origins.js';
import { Conversation, type Post } from './conversation.js';

export interface Sockets {
  readonly upgrade: UpgradeListener;
  /** Closes each socket once its operations have ended. */
  close(): Promise<void>;
}

export interface SocketOptions {
  readonly path: string;
  readonly origins: Origins;
  readonly limits: Limits;
  /** The HTTP route. `upgraded` tells it the client's address. */
  fetch(url: string, init: RequestInit, upgraded: IncomingMessage): Promise<Response>;
}

/** Keeps proxies from dropping a quiet socket, and finds a client that vanished. */
const PING_MILLISECONDS = 30_000;
const HANDSHAKE_HEADERS = /^(sec-websocket-|content-|transfer-encoding$|upgrade$|connection$|accept)/;

/** Serves graphql-ws by passing each operation to the HTTP route, so that tokens, rules and limits apply alike. */
export function createSockets({ path, origins, limits, fetch }: SocketOptions): Sockets {
  const server = new WebSocketServer({
    noServer: true,
    clientTracking: false,
    maxPayload: limits.bodyBytes,
    handleProtocols,
  });
  const conversations = new Map<WebSocket, Conversation>();
  let isClosed = false;

  const converse = (socket: WebSocket, request: IncomingMessage): void => {
    // A broken frame closes the socket by itself. Unheard, the event would also end the process.
    socket.on('error', () => {});
    if (socket.protocol !== GRAPHQL_TRANSPORT_WS_PROTOCOL) {
      socket.close(CloseCode.SubprotocolNotAcceptable, `Expected ${GRAPHQL_TRANSPORT_WS_PROTOCOL}.`);
      return;
    }
    const headers = Object.fromEntries(
      Object.entries(request.headers).flatMap(([name, value]) =>
        HANDSHAKE_HEADERS.test(name) ? [] : [[name, String(value)]],
      ),
    );
    const post: Post = (body, authorization, signal) =>
      fetch(
        `http://localhost${path}`,
        {
          method: 'POST',
          body,
          signal,
          headers: {
            ...headers,
            ...(authorization && { authorization }),
            'content-type': 'application/json',
            'content-length': String(Buffer.byteLength(body)),
            accept: 'application/json, text/event-stream',
          },
        },
        request,
      );
    conversations.set(socket, new Conversation(socket, post, limits));
    socket.on('close', () => conversations.delete(socket));
    keepAlive(socket);
  };

  const refusal = ({ url = '', headers }: IncomingMessage): string | undefined => {
    if (isClosed) return '503 Service Unavailable';
    if (!url.split('?')[0]?.endsWith(path)) return '404 Not Found';
    // Browsers apply no CORS to a WebSocket.
    return origins.refusal(headers.host ?? '', headers.origin ?? null) && '403 Forbidden';
  };

  return {
    upgrade(request, socket, head) {
      const status = refusal(request);
      if (!status) return server.handleUpgrade(request, socket, head, converse);
      socket.on('error', () => {});
      socket.end(`HTTP/1.1 ${status}\r\nConnection: close\r\nContent-Length: 0\r\n\r\n`, () =>
        socket.destroy(),
      );
    },
    async close() {
      isClosed = true;
      const closing = [...conversations.keys()].map((socket) => once(socket, 'close'));
      const deadline = setTimeout(() => {
        for (const socket of conversations.keys()) socket.terminate();
      }, DRAIN_MILLISECONDS);
      for (const conversation of conversations.values()) conversation.closeWhenIdle();
      await Promise.allSettled(closing);
      clearTimeout(deadline);
    },
  };
}

function keepAlive(socket: WebSocket): void {
  let hasAnswered = true;
  const timer = setInterval(() => {
    if (hasAnswered) socket.ping();
    else socket.terminate();
    hasAnswered = false;
  }, PING_MILLISECONDS);
  socket.on('pong', () => {
    hasAnswered = true;
  });
  socket.on('close', () => clearInterval(timer));
}
