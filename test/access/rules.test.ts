import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { ExactNumber } from '../../src/json/value.js';
import { startServer, statementsDuring, useServer } from '../support/server.js';
import { overSse } from '../support/streams.js';
import { jwtSecret, signIn } from '../support/tokens.js';

const claim = ($claim) => ({ $claim });
const is = (path, value) => ({ data: { path, equals: value } });
const reading = (role, where) => ({ role, collection: 'c', can: ['read'], where });
const tables = [{ table: 'public.teams', writable: true }, 'public.members'];

const api = useServer(
  {
    jwtSecret,
    tables,
    access: [
      reading('owner', is('owner', claim('sub'))),
      reading('either', { or: [is('owner', claim('sub')), is('team', claim('app.team'))] }),
      reading('neither', { not: { or: [is('owner', claim('sub')), is('team', claim('app.team'))] } }),
      reading('listed', { data: { path: 'team', in: claim('https://app.example/teams') } }),
      reading('contained', { data: { contains: { owner: claim('sub') } } }),
      reading('grouped', { tags: { contains: claim('groups') } }),
      reading('nested', { data: { contains: claim('part') } }),
      reading('prefixed', { key: { startsWith: claim('sub') } }),
      reading('unblocked', { not: { key: { in: claim('blocked') } } }),
      reading('keyed', { key: { equals: claim('sub') } }),
      reading('typed', { data: { path: 'owner', type: 'NUMBER' } }),
      reading('anonymous', { tags: { contains: ['public'] } }),
      { role: 'auditor', collection: '*', can: ['read'] },
      { role: 'editor', collection: 'c', can: ['read'] },
      { role: 'editor', collection: 'c', can: ['write'], where: is('owner', claim('sub')) },
      { role: 'anonymous', collection: 'inbox', can: ['write'] },
      {
        role: 'member',
        table: 'public.teams',
        can: ['read'],
        where: { members: { some: { person: { equals: claim('sub') } } } },
      },
      { role: 'member', table: 'public.teams', can: ['write'], where: { n: { equals: claim('leads') } } },
    ],
  },
  `create table teams (n int primary key, name text);
  create table members (team_n int references teams, person int, primary key (team_n, person));
  insert into teams values (1), (2), (3); insert into members values (1, 42), (2, 42), (3, 7)`,
);

beforeAll(async () => {
  await api.sql(`insert into jsonbql.documents (collection, key, data, tags) values
    ('c', '1', '{"owner":"ann","team":"red"}', '{}'), ('c', '2', '{"owner":"bob","team":"red"}', '{public}'),
    ('c', '3', '{"owner":null,"team":"blue"}', '{}'), ('c', '4', '{"owner":9007199254740993}', '{}'),
    ('c', '5', '{"owner":9007199254740992}', '{}'), ('d', '6', '{"owner":"ann"}', '{public}')`);
});

async function keysOf(client) {
  const { documents } = await client.data('{ documents { nodes { key } } }');
  return documents.nodes.map(({ key }) => key).join(' ');
}

test.each([
  [{ role: 'owner', sub: 'ann' }, '1'],
  [{ role: 'owner' }, ''],
  [{ role: 'owner', sub: null }, ''],
  [{ role: 'owner', sub: "' or true --" }, ''],
  [{ role: 'owner', sub: 'a\u0000' }, ''],
  [{ role: 'owner', sub: new ExactNumber('9007199254740993') }, '4'],
  [{ role: 'either', sub: 'ann', app: { team: 'blue' } }, '1 3'],
  [{ role: 'either', sub: 'ann' }, '1'],
  [{ role: 'either' }, ''],
  [{ role: 'neither', sub: 'ann', app: { team: 'blue' } }, '2 4 5'],
  [{ role: 'neither', sub: 'ann' }, ''],
  [{ role: 'listed', 'https://app.example/teams': ['red', 'green'] }, '1 2'],
  [{ role: 'listed', 'https://app.example/teams': 'blue' }, '3'],
  [{ role: 'listed', 'https://app.example/teams': [] }, ''],
  [{ role: 'contained', sub: 'bob' }, '2'],
  [{ role: 'contained' }, ''],
  [{ role: 'grouped', groups: ['public'] }, '2'],
  [{ role: 'grouped', groups: [] }, ''],
  [{ role: 'nested', part: {} }, ''],
  [{ role: 'prefixed', sub: '' }, ''],
  [{ role: 'unblocked', blocked: [] }, '1 2 3 4 5'],
  [{ role: 'keyed', sub: 3 }, '3'],
  [{ role: 'keyed', sub: { in: ['1'] } }, ''],
  [{ role: 'typed' }, '4 5'],
  [{ role: ['owner', 'typed'], sub: 'ann' }, '1 4 5'],
  [{ role: 'admin' }, '1 2 3 4 5 6'],
  [{ role: 'auditor' }, '1 2 3 4 5 6'],
  [{ role: 'stranger', sub: 'ann' }, ''],
  [{ sub: 'ann' }, ''],
])('a token with %j reads "%s"', async (claims, keys) => {
  expect(await keysOf(await signIn(api, claims))).toBe(keys);
});

test('no token is the role anonymous, which may write where it may not read', async () => {
  expect(await keysOf(api)).toBe('2');
  const create = 'mutation { createDocument(input: { collection: "inbox", key: "k", data: 1 }) { key } }';
  expect(await api.data(create)).toEqual({ createDocument: { key: 'k' } });
  expect(await api.error(create)).toMatchObject({ code: 'FORBIDDEN' });
  expect(await api.data('{ document(collection: "inbox", key: "k") { key } collections { name } }')).toEqual({
    document: null,
    collections: [{ name: 'c' }],
  });
  const stream = await overSse(api, 'subscription { documentChanged(collection: "inbox") { key } }');
  expect(await stream.failure()).toEqual({
    code: 'FORBIDDEN',
    message: 'No access rule lets the role "anonymous" follow the collection "inbox".',
  });
});

test.each([
  'updateDocument(collection: "c", key: "2", update: { data: { path: "owner", set: "ann" } }) { key }',
  'updateDocuments(collection: "c", where: { data: { path: "team", equals: "red" } }, update: { tags: { set: ["x"] } }) { count }',
  'deleteDocument(collection: "c", key: "2") { key }',
  'deleteDocuments(collection: "c", where: { data: { path: "team", equals: "red" } }) { count }',
  'upsertDocuments(inputs: { collection: "c", key: "2", data: { owner: "ann" } }) { outcome }',
])('%s is forbidden where a document may be read but not written', async (field) => {
  const editor = await signIn(api, { role: 'editor', sub: 'ann' });
  expect(await editor.error(`mutation { ${field} }`)).toMatchObject({ code: 'FORBIDDEN' });
  expect(
    await api.sql(`select key, version from jsonbql.documents where data ->> 'team' = 'red' order by key`),
  ).toEqual([
    { key: '1', version: 1 },
    { key: '2', version: 1 },
  ]);
});

test("a table's rule may look across a relation that the caller cannot, and takes a numeric id as a string", async () => {
  const member = await signIn(api, { role: 'member', sub: '42', leads: 1 });
  expect(
    await member.data('{ teams { nodes { n members { totalCount } } } servedTables { typeName canWrite } }'),
  ).toEqual({
    teams: { nodes: [1, 2].map((n) => ({ n, members: { totalCount: 0 } })) },
    servedTables: [{ typeName: 'Team', canWrite: true }],
  });
  const rename = (n) => `mutation { updateTeam(n: ${n}, update: { name: "x" }) { name } }`;
  expect(await member.data(rename(1))).toEqual({ updateTeam: { name: 'x' } });
  expect(await member.error(rename(2))).toMatchObject({ code: 'FORBIDDEN' });
  expect(await member.error(rename(3))).toMatchObject({ code: 'NOT_FOUND' });
  expect(await member.error('mutation { deleteTeam(n: 2) { n } }')).toMatchObject({ code: 'FORBIDDEN' });
});

test('caller tells who is asking', async () => {
  const query =
    '{ caller { roles subject isAdmin c: canWrite(collection: "c") d: canWrite(collection: "d") } }';
  const callerOf = async (claims) => (await (await signIn(api, claims)).data(query)).caller;
  expect(await callerOf({ role: 'editor', sub: 'ann' })).toEqual({
    roles: ['editor'],
    subject: 'ann',
    isAdmin: false,
    c: true,
    d: false,
  });
  expect(await callerOf({ role: 'admin' })).toEqual({
    roles: ['admin'],
    subject: null,
    isAdmin: true,
    c: true,
    d: true,
  });
  expect(await callerOf({})).toMatchObject({ roles: ['authenticated'], c: false });
});

test.each([
  [undefined, '1 2 3 4 5', undefined],
  [is('team', 'blue'), '3', 'FORBIDDEN'],
])('with a rule for the admin where %j, it reads "%s"', async (where, keys, refusal) => {
  const server = await startServer({
    databaseUrl: api.database.url,
    jwtSecret,
    access: [reading('admin', where)],
  });
  onTestFinished(server.close);
  const admin = await signIn(server, { role: 'admin' });
  expect(await keysOf(admin)).toBe(keys);
  const { errors } = await admin.request('mutation { dropCollection(name: "none") { count } }');
  expect(errors?.[0].extensions.code).toBe(refusal);
});

describe('a wrong rule stops the start', () => {
  const start = (rule) => startServer({ databaseUrl: api.database.url, jwtSecret, tables, access: [rule] });
  const onTable = (table, can) => ({ role: 'r', table, can });

  test.each([
    [{ ...reading('r'), were: {} }, 'access.0: Unrecognized key: "were"'],
    [{ role: 'r', can: ['read'] }, 'expected either "collection" or "table"'],
    [{ ...reading('r'), can: ['delete'] }, 'access.0.can.0'],
    [onTable('public.team', ['read']), 'expected a table that is served (public.teams, public.members)'],
    [onTable('public.members', ['write']), 'expected public.members to be marked "writable"'],
    [
      reading('r', { data: { path: 'owner', equal: 1 } }),
      'Invalid key "equal" at access[0].where.data: expected one of',
    ],
    [reading('r', {}), 'no part may be empty in an access rule'],
    [reading('r', { data: { path: 'owner' } }), 'no part may be empty in an access rule'],
    [reading('r', is('owner', undefined)), 'expected a value, not undefined'],
    [reading('r', is('owner', 2 ** 60)), 'expected it as a string'],
    [reading('r', is('owner', { $claims: 'sub' })), 'expected {"$claim":"NAME"}'],
    [reading('r', is(claim('sub'), 1)), 'a claim is only an operand'],
    [reading('r', { or: claim('filters') }), 'a claim is only an operand'],
    [reading('r', { key: { like: claim('sub') } }), 'a claim is only an operand'],
    [reading('r', { key: { regex: '(' } }), 'at access[0].where.key.regex'],
    [reading('r', { version: { gt: 'one' } }), 'expected a whole number'],
    [reading('r', { data: { type: 'TEXT' } }), 'expected one of OBJECT'],
  ])('%j', async (rule, message) => {
    await expect(start(rule)).rejects.toMatchObject({
      name: 'SetupError',
      message: expect.stringContaining(message),
    });
  });
});

test('a rule that few documents meet is served by an index', async () => {
  onTestFinished(() => api.sql(`delete from jsonbql.documents where key like 'large%'`));
  await api.sql(`insert into jsonbql.documents (collection, key, data)
    select 'c', 'large' || n, jsonb_build_object('owner', 'user' || n) from generate_series(1, 5000) as n`);
  await api.sql('vacuum analyze jsonbql.documents');
  const user = await signIn(api, { role: 'owner', sub: 'user999' });
  const [{ text, values }] = await statementsDuring(() =>
    user.data('{ documents(collection: "c") { nodes { key } } }'),
  );
  expect(JSON.stringify(await api.sql(`explain ${text}`, values))).toContain('documents_data_gin');
});
