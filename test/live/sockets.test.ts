import { once } from 'node:events';
import { expect, onTestFinished, test } from 'vitest';
import WebSocket from 'ws';
import { useServer } from '../support/server.js';
import { jwtSecret, tokenFor } from '../support/tokens.js';

const api = useServer({ jwtSecret, corsOrigins: ['http://app.example'], limits: { bodyBytes: 10_000 } });

function connect({ protocol = 'graphql-transport-ws', path = '/graphql', ...options } = {}) {
  const socket = new WebSocket(api.url.replace('http', 'ws').replace('/graphql', path), protocol, options);
  socket.on('error', () => {});
  onTestFinished(() => socket.terminate());
  return socket;
}

async function exchange(socket, message) {
  socket.send(typeof message === 'string' ? message : JSON.stringify(message));
  return String((await once(socket, 'message'))[0]);
}

async function greeted(payload?, options?) {
  const socket = connect(options);
  await once(socket, 'open');
  expect(await exchange(socket, { type: 'connection_init', payload })).toBe('{"type":"connection_ack"}');
  return socket;
}

const subscribe = (query) => ({ type: 'subscribe', id: '1', payload: { query } });
const ROLES = subscribe('{ caller { roles } }');

test('numbers keep every digit both ways', async () => {
  const socket = await greeted({ authorization: `Bearer ${await tokenFor({ role: 'admin' })}` });
  const query =
    'mutation ($data: JSON!) { createDocument(input: { collection: \\"c\\", data: $data }) { data } }';
  expect(
    await exchange(
      socket,
      `{"type":"subscribe","id":"1","payload":{"query":"${query}","variables":{"data":9007199254740993}}}`,
    ),
  ).toBe('{"id":"1","type":"next","payload":{"data":{"createDocument":{"data":9007199254740993}}}}');
});

test('the token may be a connection parameter, or a header of the handshake', async () => {
  const authorization = `Bearer ${await tokenFor({ role: 'user' })}`;
  const sockets = [
    await greeted({ Authorization: authorization }),
    await greeted({ headers: { authorization } }),
    await greeted(undefined, { headers: { authorization } }),
  ];
  for (const socket of sockets) expect(await exchange(socket, ROLES)).toContain('"roles":["user"]');
  expect(await exchange(await greeted(), ROLES)).toContain('"roles":["anonymous"]');
});

test.each(['Bearer nonsense', '', 'a\nb', 7])(
  'the token %j is refused, and then the socket closes',
  async (authorization) => {
    const socket = await greeted({ authorization });
    const closed = once(socket, 'close');
    expect(JSON.parse(await exchange(socket, ROLES))).toMatchObject({
      type: 'error',
      payload: [{ extensions: { code: 'UNAUTHENTICATED' } }],
    });
    expect((await closed)[0]).toBe(4403);
  },
);

test('the limits of a request apply, and a ping is answered', async () => {
  const socket = await greeted();
  const deep = `{ document(collection: "c", key: "k") { ${'parent {'.repeat(21)} key ${'}'.repeat(21)} } }`;
  expect(await exchange(socket, subscribe(deep))).toContain('"limit":"selectionDepth"');
  expect(await exchange(socket, { type: 'ping', payload: { n: 1 } })).toBe(
    '{"type":"pong","payload":{"n":1}}',
  );
});

test.each([
  ['what is not JSON', '{', 4400],
  ['an unknown type', '{"type":"start"}', 4400],
  ['a second greeting', '{"type":"connection_init"}', 4429],
  ['a message past the limit of a body', ' '.repeat(10_001), 1009],
])('%s closes the socket', async (_name, message, code) => {
  const socket = await greeted();
  socket.send(message);
  expect((await once(socket, 'close'))[0]).toBe(code);
});

test('an operation before the greeting closes the socket', async () => {
  const socket = connect();
  await once(socket, 'open');
  socket.send(JSON.stringify(ROLES));
  expect((await once(socket, 'close'))[0]).toBe(4401);
});

test.each([
  [{ origin: 'http://other.example' }, 403],
  [{ path: '/elsewhere' }, 404],
])('a handshake with %j is refused', async (options, status) => {
  const [, response] = await once(connect(options), 'unexpected-response');
  expect(response.statusCode).toBe(status);
});

test('a page of an allowed origin may connect', async () => {
  expect(await exchange(await greeted({}, { origin: 'http://app.example' }), ROLES)).toContain(
    '"type":"next"',
  );
});

test('a message that is nested too deep to read closes the socket with the name of the limit', async () => {
  const socket = await greeted();
  socket.send(`${'['.repeat(1000)}${']'.repeat(1000)}`);
  expect((await once(socket, 'close')).map(String)).toEqual(['4400', 'LIMIT_EXCEEDED: jsonDepth']);
});
