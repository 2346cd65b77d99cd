import { expect, onTestFinished, test } from 'vitest';
import { until } from '../support/command.js';
import { startServer, useServer } from '../support/server.js';
import { overSocket, overSse } from '../support/streams.js';
import { DEFINE, define, membersOf, schemaOf, typedCollection } from './support.js';

const api = useServer({}, 'create table public.planets (id int primary key)');

async function secondServer(options = {}) {
  const server = await startServer({ databaseUrl: api.database.url, ...options });
  onTestFinished(server.close);
  await server.data('{ __typename }');
  return server;
}

const store = (name, data) =>
  api.sql('update jsonbql.documents set data = $2 where collection = $1', [name, data]);

test('another server has the types as soon as the mutation has returned', async () => {
  const other = await secondServer();
  const query = '{ comets { nodes { data { tail } } } }';
  expect((await other.error(query)).message).toContain('Cannot query field "comets"');
  const name = await typedCollection(api, 'Comet', { a: { tail: 1 } });
  expect(await other.data(query)).toEqual({ comets: { nodes: [{ data: { tail: 1 } }] } });

  await store(name, { tail: 1, head: 2 });
  await define(api, { name, inferTypes: true });
  const filtered = 'query ($where: CometFilter) { comets(where: $where) { totalCount } }';
  expect(await other.data(filtered, { where: { data: { head: { equals: 2 } } } })).toEqual({
    comets: { totalCount: 1 },
  });

  await define(api, { name, typeName: null });
  expect((await schemaOf(other)).getType('Comet')).toBeUndefined();
});

test('a query that repeats follows a change of type, here at once and elsewhere soon', async () => {
  const other = await secondServer();
  const name = await typedCollection(api, 'Moon', { a: { mass: 1 } });
  const mass = async (server) =>
    (await server.request('{ moons { nodes { data { mass } } } }')).data.moons.nodes[0].data.mass;
  await store(name, { mass: 1.5 });
  for (const server of [api, api, api, other, other, other]) expect(await mass(server)).toBeNull();
  await define(api, { name, inferTypes: true });
  expect(await mass(api)).toBe(1.5);
  await until(() => mass(other), 1.5);
});

test('inferred types change only when asked, and give way to a dataSchema', async () => {
  const name = await typedCollection(api, 'Star', { a: { size: 1 } });
  const fields = async () => membersOf(await schemaOf(api), 'StarData');
  await api.data(
    `mutation { createDocument(input: { collection: "${name}", data: { size: 1.5, hue: "red" } }) { key } }`,
  );
  await define(api, { name, typeName: 'Star', description: 'Suns.' });
  expect(await fields()).toEqual({ size: 'Int' });

  await define(api, {
    name,
    dataSchema: { type: 'object', properties: { size: { type: 'number' } }, required: ['size'] },
  });
  expect(await fields()).toEqual({ size: 'Float!' });
  expect((await api.error(DEFINE, { input: { name, inferTypes: true } })).message).toBe(
    'Invalid value true at input.inferTypes: expected a collection with a typeName and no dataSchema.',
  );
  await define(api, { name, dataSchema: null });
  expect(await fields()).toEqual({ size: 'Float', hue: 'String' });
});

test('dropCollection removes the types, and their ids do not reach whoever takes the name', async () => {
  const name = await typedCollection(api, 'Ring', { a: { x: 1 } });
  const { ring } = await api.data('{ ring(key: "a") { id } }');
  await api.data(`mutation { dropCollection(name: "${name}") { count } }`);
  expect((await api.error('{ ring(key: "a") { id } }')).message).toContain('Cannot query field "ring"');
  await api.data(`mutation { createDocument(input: { collection: "${name}", key: "a", data: 1 }) { key } }`);
  await typedCollection(api, 'Ring', { a: { y: 1 } });
  expect(await api.data(`{ node(id: "${ring.id}") { id } }`)).toEqual({ node: null });
});

test('a typeName that clashes is refused, and the old schema keeps serving', async () => {
  const first = await typedCollection(api, 'Orbit', { a: { x: { y: 1 } } });
  const name = await typedCollection(api, 'Probe', { a: { x: 1 } });
  const OURS = 'jsonbql itself or a table';
  for (const [typeName, claim, owner] of [
    ['Document', 'type Document', OURS],
    ['BigInt', 'type BigInt', OURS],
    ['Json', 'type Json', OURS],
    ['Documents', 'field documents', OURS],
    ['Orbit', 'type Orbit', `the collection "${first}"`],
    ['OrbitEdge', 'type OrbitEdge', `the collection "${first}"`],
    ['OrbitDataX', 'type OrbitDataX', `the collection "${first}"`],
    ['Orbits', 'field orbits', `the collection "${first}"`],
  ]) {
    expect(await api.error(DEFINE, { input: { name, typeName } })).toEqual({
      code: 'CONFLICT',
      inputPath: 'input.typeName',
      message: `The typeName "${typeName}" of "${name}" needs the GraphQL ${claim}, which ${owner} has. Choose another.`,
    });
  }
  for (const typeName of ['', '__Type', 'Two words', '9Lives'])
    expect(await api.error(DEFINE, { input: { name, typeName } })).toMatchObject({ code: 'BAD_USER_INPUT' });
  expect(await api.data('{ probes { totalCount } orbits { totalCount } }')).toEqual({
    probes: { totalCount: 1 },
    orbits: { totalCount: 1 },
  });
});

test('of concurrent definitions whose names meet, one wins', async () => {
  const answers = await Promise.all(
    ['Nova', 'Nova', 'NovaEdge', 'NovaEdge', 'Nova', 'NovaEdge'].map((typeName, index) =>
      api.request(DEFINE, { input: { name: `nova${index}`, typeName, dataSchema: {} } }),
    ),
  );
  expect(answers.map(({ errors }) => errors?.[0].extensions.code ?? 'won').sort()).toEqual([
    ...Array(5).fill('CONFLICT'),
    'won',
  ]);
});

test('a server whose table has the name leaves that collection out, and serves the rest', async () => {
  const name = await typedCollection(api, 'Planet', { a: { x: 1 } });
  await typedCollection(api, 'Quasar', { a: { x: 1 } });
  const other = await secondServer({ tables: ['public.planets'] });
  expect(await other.data('{ planets { nodes { rowId } } quasars { totalCount } }')).toEqual({
    planets: { nodes: [] },
    quasars: { totalCount: 1 },
  });
  expect(other.logs).toEqual([
    {
      level: 'warn',
      message: `The typeName "Planet" of "${name}" needs the GraphQL type Planet, which jsonbql itself or a table has. This server leaves its types out.`,
    },
  ]);
});

test('a typed subscription filters and selects, and outlives a change of its types', async () => {
  const name = await typedCollection(api, 'Flare', { a: { heat: 0.5, extra: [] } });
  const stream = await overSse(
    api,
    'subscription { flareChanged(where: { data: { heat: { gt: 5 } } }) { kind document { data { heat extra } } } }',
  );
  await store(name, { heat: 1 });
  await define(api, { name, typeName: 'Burst' });
  await api.data('{ bursts { totalCount } }');
  await store(name, '{"heat": 7.50, "extra": [1]}');
  expect((await stream.text()).replace(/\s/g, '')).toBe(
    '{"data":{"flareChanged":{"kind":"UPDATED","document":{"data":{"heat":7.50,"extra":[1]}}}}}',
  );
  const broken = overSocket(
    api,
    'subscription { burstChanged(where: { not: { data: { heat: {} } } }) { key } }',
  );
  expect(await broken.failure()).toMatchObject({ code: 'BAD_USER_INPUT', inputPath: 'where.not.data.heat' });
});
