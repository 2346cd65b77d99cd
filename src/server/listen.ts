import { once } from 'node:events';
import { createServer, type RequestListener } from 'node:http';
import { isIPv6 } from 'node:net';
import { codeOf, messageOf, SetupError } from '../errors.js';

export interface Listener {
  /** Such as `http://127.0.0.1:4000`. */
  readonly origin: string;
  /** Requests that came before this have been waiting. */
  answerWith(handler: RequestListener): void;
  /** Stops taking requests, and lets those under way finish. */
  close(): Promise<void>;
}

const DRAIN_MILLISECONDS = 15_000;

/** Takes the port first, so that one in use is reported before a database is started. */
export async function listen(host: string, port: number): Promise<Listener> {
  let answerWith: Listener['answerWith'] = () => {};
  let handler: RequestListener | undefined;
  const ready = new Promise<RequestListener>((resolve) => {
    answerWith = (given) => {
      handler = given;
      resolve(given);
    };
  });
  const server = createServer((request, response) => {
    if (handler) handler(request, response);
    else void ready.then((given) => given(request, response));
  });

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
      // A connection that is kept alive falls idle only when its request is done.
      const sweep = setInterval(() => server.closeIdleConnections(), 20);
      const deadline = setTimeout(() => server.closeAllConnections(), handler ? DRAIN_MILLISECONDS : 0);
      await once(server.close(), 'close');
      clearInterval(sweep);
      clearTimeout(deadline);
    },
  };
}
