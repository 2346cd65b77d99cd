import { beforeAll, expect, test } from 'vitest';
import { useServer } from '../support/server.js';
import { overSse } from '../support/streams.js';
import { jwtSecret, signIn } from '../support/tokens.js';
import { DEFINE } from './support.js';

const OWN = { path: 'owner', equals: { $claim: 'sub' } };
const rules = { type: 'object', properties: { owner: { type: 'string' } } };

const api = useServer(
  {
    jwtSecret,
    tables: [{ table: 'public.desks', columns: { details: { typeName: 'DeskDetails', rules } } }],
    access: [
      { role: 'member', collection: 'notes', can: ['read', 'write'], where: { data: [OWN] } },
      { role: 'member', table: 'public.desks', can: ['read'], where: { details: [OWN] } },
    ],
  },
  `create table desks (id int primary key, details jsonb);
   insert into desks values (1, '{"owner": "ann"}'), (2, '{"owner": "bob"}')`,
);

const as = (role, sub) => async (query, variables?) =>
  (await signIn(api, { role, sub })).request(query, variables);
const [admin, ann, bob] = [as('admin', 'root'), as('member', 'ann'), as('member', 'bob')];

const stored = () => api.sql('select key, data from jsonbql.documents order by key');
const keys = (...all) => all.map((key) => ({ key }));

beforeAll(async () => {
  await api.sql(`insert into jsonbql.documents (collection, key, parent_key, data) values
    ('notes', 'a1', null, '{"owner": "ann", "n": 1}'), ('notes', 'b1', 'a1', '{"owner": "bob", "n": 10}'),
    ('notes', 'a2', 'b1', '{"owner": "ann", "n": 2}'), ('secrets', 's', null, '{"owner": "ann"}')`);
  await admin(DEFINE, { input: { name: 'notes', typeName: 'Note' } });
  await admin(DEFINE, { input: { name: 'secrets', typeName: 'Secret' } });
});

test('each user reads their own rows alone, however often the query repeats', async () => {
  const query = `{
    notes(where: { data: { n: { gt: 0 } } }) { totalCount nodes { key } facet(field: DATA_OWNER) { value } stats(field: DATA_N) { sum } }
    secrets { totalCount } secret(key: "s") { key } desks { nodes { details { owner } } }
  }`;
  const answer = (owner, nodes, sum) => ({
    data: {
      notes: { totalCount: nodes.length, nodes, facet: [{ value: owner }], stats: { sum } },
      secrets: { totalCount: 0 },
      secret: null,
      desks: { nodes: [{ details: { owner } }] },
    },
  });
  for (let round = 0; round < 3; round++) {
    expect(await ann(query)).toEqual(answer('ann', keys('a1', 'a2'), '3'));
    expect(await bob(query)).toEqual(answer('bob', keys('b1'), '10'));
  }
});

test("no key, id or tree leads to another's row", async () => {
  const { id } = (await bob('{ note(key: "b1") { id } }')).data.note;
  const query = `{ note(key: "b1") { key } node(id: "${id}") { ... on Note { key } } }`;
  expect((await bob(query)).data).toEqual({ note: { key: 'b1' }, node: { key: 'b1' } });
  expect((await ann(query)).data).toEqual({ note: null, node: null });
  const tree = 'parent { key } ancestors { key } children { nodes { key } } descendants { nodes { key } }';
  expect((await bob(`{ note(key: "b1") { ${tree} } }`)).data.note).toEqual({
    parent: null,
    ancestors: [],
    children: { nodes: [] },
    descendants: { nodes: [] },
  });
});

test.each([
  ['createNote(input: { data: { owner: "bob" } }) { key }', 'FORBIDDEN'],
  ['createSecret(input: { data: { owner: "ann" } }) { key }', 'FORBIDDEN'],
  ['upsertNotes(inputs: { key: "b1", data: { owner: "ann" } }) { outcome }', 'FORBIDDEN'],
  ['updateNote(key: "b1", update: { data: { n: 0 } }) { key }', 'NOT_FOUND'],
  ['updateNote(key: "a1", update: { data: { owner: "bob" } }) { key }', 'FORBIDDEN'],
  ['updateNotes(where: { data: { n: { gte: 10 } } }, update: { data: { n: 0 } }) { count }', { count: 0 }],
  ['deleteNote(key: "b1", cascade: true) { key }', null],
  ['deleteNotes(where: { data: { owner: { equals: "bob" } } }, cascade: true) { count }', { count: 0 }],
  ['defineCollection(input: { name: "notes", typeName: "Memo" }) { name }', 'FORBIDDEN'],
])('%s gives ann %j, and changes nothing', async (field, expected) => {
  const before = await stored();
  const { data, errors } = await ann(`mutation { result: ${field} }`);
  expect(errors ? errors[0].extensions.code : data.result).toEqual(expected);
  expect(await stored()).toEqual(before);
});

test('a subscriber is told of their own rows alone', async () => {
  const stream = await overSse(
    await signIn(api, { role: 'member', sub: 'ann' }),
    'subscription { noteChanged { kind key } }',
  );
  await bob('mutation { updateNote(key: "b1", update: { tags: { add: "seen" } }) { key } }');
  await ann('mutation { updateNote(key: "a2", update: { tags: { add: "seen" } }) { key } }');
  expect(await stream.changes(1)).toEqual(['UPDATED a2']);
});
