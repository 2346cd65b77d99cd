import { expect, test } from 'vitest';
import { until } from '../support/command.js';
import { useServer } from '../support/server.js';
import { overSse } from '../support/streams.js';
import { jwtSecret } from '../support/tokens.js';
import { bearer, get, post } from './requests.js';

const api = useServer();
const servers = {
  protected: useServer({ jwtSecret }),
  public: useServer({ jwtSecret, metrics: 'public' }),
  off: useServer({ metrics: 'off' }),
};

async function seriesOf(server, name) {
  const lines = (await get(server, '/metrics')).text.split('\n');
  return lines.filter((line) => line.split(/[{ ]/)[0] === name).map((line) => line.slice(name.length));
}

test("operations are counted by type and code, for each app alone, and under no client's text", async () => {
  await post(api, {}, 'query Chosen { documents { totalCount } }');
  await post(api);
  await post(api, {}, '{ documents(first: 1001) { totalCount } }');
  await post(
    api,
    {},
    'mutation { updateDocument(collection: "Chosen", key: "k", update: { data: { set: 1 } }) { key } }',
  );
  await post(api, {}, '{ Chosen');
  await get(api, '/Chosen');

  expect(await seriesOf(api, 'jsonbql_responses_total')).toEqual(['{status="200"} 5', '{status="404"} 1']);
  expect(await seriesOf(api, 'jsonbql_operations_total')).toEqual([
    '{type="query",code="OK"} 2',
    '{type="query",code="LIMIT_EXCEEDED"} 1',
    '{type="mutation",code="NOT_FOUND"} 1',
    '{type="unknown",code="BAD_USER_INPUT"} 1',
  ]);
  expect(await seriesOf(api, 'jsonbql_operation_duration_seconds_count')).toEqual([
    '{type="query"} 3',
    '{type="mutation"} 1',
    '{type="unknown"} 1',
  ]);
  expect((await get(api, '/metrics')).text).not.toContain('Chosen');
  expect(await seriesOf(servers.public, 'jsonbql_operations_total')).toEqual([]);
});

test("the pool's and the process's figures are there, in Prometheus's format", async () => {
  expect((await get(api, '/metrics')).headers.get('content-type')).toMatch(/^text\/plain; version=0\.0\.4/);
  expect(await seriesOf(api, 'jsonbql_pool_waiting')).toEqual(['{pool="primary"} 0']);
  expect(await seriesOf(api, 'jsonbql_pool_connections')).toContainEqual(
    expect.stringMatching(/^\{pool="primary",state="idle"\} [1-9]/),
  );
  expect(await seriesOf(api, 'process_resident_memory_bytes')).toEqual([expect.stringMatching(/^ \d{8,}$/)]);
});

test('a subscription is counted while it is open', async () => {
  const stream = await overSse(api, 'subscription { documentChanged(collection: "c") { key } }');
  expect(await seriesOf(api, 'jsonbql_subscriptions')).toEqual([' 1']);
  expect(await seriesOf(api, 'jsonbql_operations_total')).toContain('{type="subscription",code="OK"} 1');
  stream.leave();
  await until(() => seriesOf(api, 'jsonbql_subscriptions'), [' 0']);
});

test.each([
  ['protected', undefined, 401],
  ['protected', 'user', 403],
  ['protected', 'metrics', 200],
  ['protected', 'admin', 200],
  ['public', undefined, 200],
  ['off', undefined, 404],
])('metrics that are %s answer the role %s with %i', async (mode, role, expected) => {
  const { status, text } = await get(servers[mode], '/metrics', role && (await bearer(role)));
  expect([status, text.includes('jsonbql_pool')]).toEqual([expected, expected === 200]);
});
