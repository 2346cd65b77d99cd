import { beforeAll, expect, test } from 'vitest';
import { useServer } from '../support/server.js';
import { jwtSecret, signIn } from '../support/tokens.js';

// Each filter here fails on a value that starts with "hu", and only hidden rows have one.

const SUBJECT = { equals: { $claim: 'sub' } };
const user = { role: 'user', can: ['read', 'write'] };
const api = useServer(
  {
    jwtSecret,
    tables: [{ table: 'public.*', writable: true }],
    access: [
      {
        ...user,
        collection: 'notes',
        where: { or: [{ data: { path: 'owner', ...SUBJECT } }, { tags: { some: { equals: 'public' } } }] },
      },
      { ...user, collection: 'open' },
      { ...user, table: 'public.teams', where: { members: { some: { person: SUBJECT } } } },
      { ...user, table: 'public.members' },
    ],
  },
  `create table teams (n int primary key, details jsonb, body xml);
  create table members (n int primary key, team_n int references teams, person text);
  insert into teams values (1, '{}', '<s/>'), (2, '{"secret":"hunter2"}', '<s>hunter2</s>');
  insert into members values (1, 1, 'ann'), (2, 2, 'bob')`,
);
let [ann, admin] = [];

beforeAll(async () => {
  [ann, admin] = [await signIn(api, { role: 'user', sub: 'ann' }), await signIn(api, { role: 'admin' })];
  await api.sql(`insert into jsonbql.documents (collection, key, data)
    select 'notes', n, '{"owner":"bob","secret":"hunter2"}'::jsonb from generate_series(1, 2000) as n
    union all select 'open', n, '{}' from generate_series(1, 2000) as n;
    analyze`);
});

const FAILING = JSON.stringify('$.secret ? (@ starts with "hu").datetime("YYYY x")');
const WHERE = `where: { key: { equals: "7" }, data: { jsonPath: ${FAILING} } }`;

test.each([
  `{ documents(collection: "notes", ${WHERE}) { totalCount nodes { key } } }`,
  `{ documents(where: { data: { jsonPredicate: ${JSON.stringify(`exists(${JSON.parse(FAILING)})`)} } }) { totalCount } }`,
  `mutation { deleteDocuments(collection: "notes", ${WHERE}) { count } }`,
  `mutation { updateDocuments(collection: "notes", ${WHERE}, update: { tags: { set: [] } }) { count } }`,
  `{ teams(where: { details: { jsonPath: ${FAILING} } }) { totalCount } }`,
  `{ members(where: { team: { details: { jsonPath: ${FAILING} } } }) { totalCount } }`,
  `{ teams(where: { body: { xpath: "/s[starts-with(., 'hu')][unknown()]" } }) { totalCount } }`,
])('%s is not tried on hidden rows', async (query) => {
  expect(await admin.error(query)).toMatchObject({ code: 'BAD_USER_INPUT' });
  expect(await ann.request(query)).not.toHaveProperty('errors');
});

test("the planner does not try a filter on another collection's sample", async () => {
  const path = FAILING.replace('.datetime', './**/datetime');
  const query = `{ documents(collection: "open", where: { data: { jsonPath: ${path} } }) { totalCount } }`;
  expect(await ann.data(query)).toEqual({ documents: { totalCount: 0 } });
});

test("an estimate does not come from another collection's statistics", async () => {
  await api.sql(`insert into jsonbql.documents (collection, key, data) select 'open', -n, '{}' from generate_series(1, 100) as n;
    update pg_class set reltuples = 5e6 where oid = 'jsonbql.documents'::regclass`);
  const query =
    '{ documents(collection: "open", where: { data: { contains: { secret: "hunter2" } } }) { estimatedCount } }';
  expect((await admin.data(query)).documents.estimatedCount).toBeGreaterThan(0);
  expect((await ann.data(query)).documents.estimatedCount).toBe(0);
});
