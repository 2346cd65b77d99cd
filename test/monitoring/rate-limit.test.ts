import { setTimeout } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { checkConfig } from '../../src/config.js';
import { useServer } from '../support/server.js';
import { socketClient } from '../support/streams.js';
import { jwtSecret } from '../support/tokens.js';
import { bearer, get, post } from './requests.js';

const TWO_A_DAY = { requests: 2, seconds: 86_400 };
const direct = useServer({ jwtSecret, rateLimit: TWO_A_DAY });
const proxied = useServer({
  jwtSecret,
  rateLimit: { ...TWO_A_DAY, addressHeader: 'X-Forwarded-For', proxies: 2 },
});
const brief = useServer({ rateLimit: { requests: 1, seconds: 1 } });

const from = (address) => ({ 'x-forwarded-for': `${address}, 192.0.2.254` });

async function statusesOf(server, ...headers) {
  const statuses = [];
  for (const each of headers) statuses.push((await post(server, each)).status);
  return statuses;
}

test('a subject has one allowance for all its tokens, and is told when to come back', async () => {
  const [ann, annAsAdmin, bob] = await Promise.all([
    bearer('user', 'ann'),
    bearer('admin', 'ann'),
    bearer('user', 'bob'),
  ]);
  expect(await statusesOf(direct, ann, annAsAdmin, ann, bob)).toEqual([200, 200, 429, 200]);

  const { headers, errors } = await post(
    direct,
    annAsAdmin,
    'mutation { createDocument(input: { collection: "c", data: 1 }) { key } }',
  );
  const retryAfterSeconds = Number(headers.get('retry-after'));
  expect(Math.ceil(retryAfterSeconds / 3600)).toBe(12);
  expect(errors).toEqual([
    {
      message: `The rate limit is 2 requests in 86400 s; try again in ${retryAfterSeconds} s.`,
      extensions: { code: 'LIMIT_EXCEEDED', limit: 'rateLimit', maximum: 2, retryAfterSeconds },
    },
  ]);
  expect(await direct.sql('select from jsonbql.documents')).toEqual([]);
});

test('each operation on a WebSocket counts', async () => {
  const client = socketClient(
    { url: direct.url, headers: await bearer('user', 'dee') },
    { lazy: false, onNonLazyError() {} },
  );
  const ask = () => client.iterate({ query: '{ __typename }' }).next();
  expect((await ask()).value).toEqual({ data: { __typename: 'Query' } });
  await expect(ask().then(ask)).rejects.toMatchObject([{ extensions: { limit: 'rateLimit' } }]);
});

test('no header is trusted by default, and the health routes are exempt', async () => {
  expect(await statusesOf(direct, from('192.0.2.1'), from('192.0.2.2'), from('192.0.2.3'))).toEqual([
    200, 200, 429,
  ]);
  for (const path of ['/health', '/health/live']) expect((await get(direct, path)).status).toBe(200);
});

test('bad tokens count against their address, and a good one from there does not', async () => {
  const bad = (text) => ({ ...from('192.0.2.9'), authorization: `Bearer ${text}` });
  const good = { ...from('192.0.2.9'), ...(await bearer('user', 'cy')) };
  expect(await statusesOf(proxied, bad('a'), bad('b'), bad('c'), good)).toEqual([401, 401, 429, 200]);
});

test.each([
  ['what a client writes before its address', ['192.0.2.1', '192.0.2.7, 192.0.2.1', 'x, 192.0.2.1'], 429],
  ['spellings of an IPv4 address', ['192.0.2.2', '192.0.2.2:5000', '::ffff:192.0.2.2'], 429],
  ['addresses of one IPv6 network', ['2001:db8::1', '[2001:DB8:0:0:1::2]:443', '2001:0db8::3:0:0:3'], 429],
  ['texts that are no address', ['a', 'b', ''], 429],
  ['IPv4 addresses', ['192.0.2.3', '192.0.2.4', '192.0.2.5'], 200],
  ['IPv6 networks', ['2001:db8:0:1::1', '2001:db8:0:2::1', '2001:db8::3:0:0:0:1'], 200],
])('behind proxies, with %s, the third request of %j gets %i', async (_name, addresses, third) => {
  expect(await statusesOf(proxied, ...addresses.map(from))).toEqual([200, 200, third]);
});

test('a client that waits as long as it was told gets through, however often it was refused', async () => {
  let refused: Awaited<ReturnType<typeof post>>;
  for (let refusals = 0; refusals < 3; refusals += Number(refused.status === 429))
    refused = await post(brief);
  await setTimeout(1000 * refused.headers.get('retry-after'));
  expect((await post(brief)).status).toBe(200);
});

test.each([
  [{ requests: 0 }, 'rateLimit.requests'],
  [{ requests: 1, second: 1 }, '"second"'],
  [{ requests: 1, addressHeader: 'a b' }, "expected a header's name"],
  [{ requests: 1, proxies: 2 }, 'proxies needs addressHeader'],
])('the setting %j is refused', (rateLimit, reason) => {
  expect(() => checkConfig({ rateLimit })).toThrow(reason);
});
