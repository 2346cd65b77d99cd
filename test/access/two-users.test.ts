import {
  buildClientSchema,
  getIntrospectionQuery,
  isObjectType,
  parse,
  TypeInfo,
  validate,
  visit,
  visitWithTypeInfo,
} from 'graphql';
import { beforeAll, beforeEach, describe, expect, test } from 'vitest';
import { useServer } from '../support/server.js';
import { overSse } from '../support/streams.js';
import { jwtSecret, signIn } from '../support/tokens.js';
import { adminReads, blindWrites, forbidden, ROWLESS, reads, subscriptions } from './routes.js';

// Two databases hold Ann's rows, and one of them Bob's too. Nothing that Ann is told may differ between them.

const SUBJECT = { equals: { $claim: 'sub' } };
const own = { role: 'user', can: ['read', 'write'] };
const options = {
  jwtSecret,
  tables: [{ table: 'public.*', writable: true }],
  access: [
    ...['notes', 'memos'].map((collection) => ({
      ...own,
      collection,
      where: { data: { path: 'owner', ...SUBJECT } },
    })),
    ...['public.projects', 'public.tasks'].map((table) => ({ ...own, table, where: { owner: SUBJECT } })),
  ],
};
const TABLES = `create table projects (n int primary key, owner text);
  create table tasks (n int primary key, owner text, project_n int references projects)`;
const [shared, alone] = [useServer(options, TABLES), useServer(options, TABLES)];

const ROWS = `
  set session_replication_role = replica;
  delete from jsonbql.documents; delete from tasks; delete from projects;
  insert into jsonbql.documents (collection, key, parent_key, data, created_at, updated_at)
  select *, '2026-01-01', '2026-01-01' from (values
    ('notes', 'a', null, '{"owner":"ann","n":1}'::jsonb), ('notes', 'a-under-a', 'a', '{"owner":"ann","n":2}'),
    ('notes', 'a-under-b', 'b-under-a', '{"owner":"ann","n":3}'), ('notes', 'b-under-a', 'a', '{"owner":"bob","n":40}'),
    ('notes', 'b', null, '{"owner":"bob","n":50,"secret":"hush"}'), ('memos', 'b', null, '{"owner":"bob"}'),
    ('vault', 'b', null, '{"owner":"ann"}')) as given;
  insert into projects values (1, 'ann'), (2, 'bob'), (4, 'bob');
  insert into tasks values (1, 'ann', 1), (2, 'bob', 1), (3, 'ann', 2);`;
const WITHOUT_BOB = `delete from jsonbql.documents where key like 'b%';
  delete from tasks where owner = 'bob'; delete from projects where owner = 'bob'`;

const stored = () =>
  shared.sql(`select d::text from jsonbql.documents as d union all select p::text from projects as p
    union all select t::text from tasks as t union all select c::text from jsonbql.collections as c order by 1`);
const seed = () => Promise.all([shared.sql(ROWS), alone.sql(ROWS + WITHOUT_BOB)]);

const both = (claims) => Promise.all([signIn(shared, claims), signIn(alone, claims)]);
const answers = (clients, query) => Promise.all(clients.map((client) => client.request(query)));
let anns = [];
let admins = [];

beforeAll(async () => {
  [anns, admins] = [await both({ role: 'user', sub: 'ann' }), await both({ role: 'admin' })];
  for (const admin of admins) {
    await admin.data(`mutation { defineCollection(input: { name: "notes", typeName: "Note",
      dataSchema: { type: "object", properties: { owner: { type: "string" }, n: { type: "number" } } } }) { name } }`);
  }
  await admins[0].data(
    'mutation { defineCollection(input: { name: "vault", description: "hush" }) { name } }',
  );
  await seed();
});

test.each(Object.entries(reads))("%s shows nothing of Bob's", async (_name, query) => {
  // The admin goes first: that shows that the route meets Bob's rows, and fills whatever is cached of it.
  for (let round = 0; round < 2; round++) {
    const [all, fewer] = await answers(admins, query);
    expect(all).not.toEqual(fewer);
  }
  const [beside, without] = await answers(anns, query);
  expect(beside.errors).toBeUndefined();
  expect(beside).toEqual(without);
});

test('each user sees their own, however often the same request is sent', async () => {
  const bob = await signIn(shared, { role: 'user', sub: 'bob' });
  const keys = async (client) =>
    (await client.data('{ documents(collection: "notes", first: 2) { nodes { key } } }')).documents.nodes.map(
      ({ key }) => key,
    );
  for (let round = 0; round < 8; round++) {
    expect(await keys(anns[0])).toEqual(['a', 'a-under-a']);
    expect(await keys(bob)).toEqual(['b', 'b-under-a']);
    expect(await keys(shared)).toEqual([]);
  }
});

test.each(adminReads)('%s is for the admin', async (query) => {
  expect(await anns[0].error(query)).toMatchObject({ code: 'FORBIDDEN' });
  expect(await admins[0].request(query)).not.toHaveProperty('errors');
});

describe('writes', () => {
  beforeEach(async () => {
    await seed();
  });

  test.each(Object.entries(blindWrites))("%s takes Bob's row for a missing one", async (_name, field) => {
    const before = await stored();
    const [beside, without] = await answers(anns, `mutation { ${field} }`);
    expect(beside).toEqual(without);
    expect(await stored()).toEqual(before);
    const [all, fewer] = await answers(admins, `mutation { ${field} }`);
    expect(all).not.toEqual(fewer);
  });

  test.each(Object.entries(forbidden))('%s is forbidden, and changes nothing', async (_name, field) => {
    const before = await stored();
    const error = await anns[0].error(`mutation { ${field} }`);
    expect(error.code).toBe('FORBIDDEN');
    expect(JSON.stringify(error)).not.toMatch(/hush|bob|b-under-a/);
    expect(await stored()).toEqual(before);
  });

  test("a loop through Bob's document is refused without its name", async () => {
    const error = await anns[0].error(
      'mutation { updateDocument(collection: "notes", key: "a", update: { parentKey: "a-under-b" }) { key } }',
    );
    expect(error.code).toBe('CONFLICT');
    expect(error.message).not.toContain('b-under-a');
  });

  test('Ann writes her own rows by every route', async () => {
    expect(
      await anns[0].data(`mutation {
        createDocument(input: { collection: "notes", key: "new", data: { owner: "ann" }, parentKey: "a-under-a" }) { depth }
        upsertDocuments(onConflict: MERGE, inputs: { collection: "notes", key: "new", data: { n: 5 } }) { outcome }
        updateDocument(collection: "notes", key: "a-under-b", update: { tags: { add: ["x"] } }) { version }
        updateDocuments(collection: "notes", where: { key: { gte: "a" } }, update: { tags: { add: ["y"] } }) { count }
        deleteDocuments(collection: "notes", where: { key: { equals: "a-under-a" } }, cascade: true) { count }
        createTask(input: { n: 9, owner: "ann", projectN: 1 }) { project { n } }
        updateTask(n: 9, update: { projectN: null }) { projectN }
        deleteTask(n: 9) { n }
      }`),
    ).toEqual({
      createDocument: { depth: 2 },
      upsertDocuments: [{ outcome: 'UPDATED' }],
      updateDocument: { version: 2 },
      updateDocuments: { count: 4 },
      deleteDocuments: { count: 2 },
      createTask: { project: { n: 1 } },
      updateTask: { projectN: null },
      deleteTask: { n: 9 },
    });
  });

  test.each(subscriptions)('%s tells only of what Ann could read, before or after', async (query) => {
    const stream = await overSse(anns[0], query);
    const give = (key, owner) =>
      admins[0].data(
        `mutation { updateDocument(collection: "notes", key: "${key}", update: { data: { path: "owner", set: "${owner}" } }) { key } }`,
      );
    await give('b', 'carl');
    await give('a', 'bob');
    await give('a', 'carl');
    await give('b', 'ann');
    await admins[0].data(
      'mutation { deleteDocuments(collection: "notes", where: { key: { gt: "a-under-a" } }) { count } }',
    );
    expect(Object.values((await stream.next()).data)).toEqual([
      { kind: 'DELETED', collection: 'notes', key: 'a', matches: false, document: null },
    ]);
    await give('a', 'ann');
    expect(await stream.changes(4)).toEqual(['CREATED b', 'DELETED a-under-b', 'DELETED b', 'CREATED a']);
  });
});

test('the requests above select every field of the schema', async () => {
  const schema = buildClientSchema(await admins[0].data(getIntrospectionQuery()));
  const mutations = [...Object.values(blindWrites), ...Object.values(forbidden)].map(
    (field) => `mutation { ${field} }`,
  );
  const covered = new Set();
  for (const query of [...Object.values(reads), ...mutations, ...adminReads, ...subscriptions]) {
    expect(validate(schema, parse(query)), query).toEqual([]);
    const at = new TypeInfo(schema);
    visit(
      parse(query),
      visitWithTypeInfo(at, { Field: ({ name }) => void covered.add(`${at.getParentType()}.${name.value}`) }),
    );
  }
  const fields = Object.values(schema.getTypeMap())
    .filter((type) => isObjectType(type) && !type.name.startsWith('__'))
    .flatMap((type) => Object.keys(type.getFields()).map((name) => `${type}.${name}`));
  expect(fields.filter((field) => !covered.has(field) && !ROWLESS.test(field))).toEqual([]);
});
