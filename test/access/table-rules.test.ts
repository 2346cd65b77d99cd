import { expect, test } from 'vitest';
import { useServer } from '../support/server.js';
import { jwtSecret, signIn } from '../support/tokens.js';

const claim = ($claim) => ({ $claim });
const SUBJECT = { equals: claim('sub') };
const rule = (role, table, where, can = ['read']) => ({ role, table: `public.${table}`, can, where });

const api = useServer(
  {
    jwtSecret,
    tables: [{ table: 'public.*', writable: true }],
    access: [
      rule('user', 'folders', { owner: SUBJECT }, ['read', 'write']),
      rule('user', 'teams', undefined),
      rule(
        'user',
        'members',
        { team: { members: { some: { person: SUBJECT, isOwner: { equals: true } } } } },
        ['read', 'write'],
      ),
      rule('cleared', 'teams', { level: { equals: claim('level') } }),
      rule('cleared', 'teams', { level: { equals: 'PUBLIC' } }),
      rule('flagged', 'members', { isOwner: { equals: claim('owner') } }),
    ],
  },
  `create type level as enum ('public', 'staff only');
  create table teams (n int primary key, level level);
  create table members (n int primary key, team_n int references teams, person text, is_owner boolean);
  create table folders (n int primary key, parent_id int references folders, owner text, name text);
  insert into teams values (1, 'public'), (2, 'staff only');
  insert into members values (1, 1, 'ann', true), (2, 2, 'bob', false);
  insert into folders values (1, null, 'bob'), (2, 1, 'ann')`,
);
const asAnn = async (field) => {
  const { errors } = await (await signIn(api, { role: 'user', sub: 'ann' })).request(
    `mutation { ${field} { n } }`,
  );
  return errors?.[0].extensions.code ?? 'OK';
};

test.each([
  ['a row that refers to itself', 'createFolder(input: { n: 3, parentId: 3, owner: "ann" })', 'OK'],
  ['a key to a hidden row that stays', 'updateFolder(n: 2, update: { parentId: 1, name: "x" })', 'OK'],
  ['a new key to a hidden row', 'createFolder(input: { n: 4, parentId: 1, owner: "ann" })', 'NOT_FOUND'],
  ["a member of the owner's team", 'createMember(input: { n: 3, teamN: 1, person: "carl" })', 'OK'],
  [
    'a row that would vouch for itself',
    'createMember(input: { n: 4, teamN: 2, person: "ann", isOwner: true })',
    'FORBIDDEN',
  ],
  ['a change that takes away its own right', 'updateMember(n: 1, update: { isOwner: false })', 'FORBIDDEN'],
])('writing %s: %s is %s', async (_name, field, outcome) => {
  expect(await asAnn(field)).toBe(outcome);
});

test.each([
  [{ role: 'cleared', level: 'staff only' }, 'teams', [1, 2]],
  [{ role: 'cleared', level: 'STAFF_ONLY' }, 'teams', [1, 2]],
  [{ role: 'cleared', level: 'gold' }, 'teams', [1]],
  [{ role: 'flagged', owner: 'false' }, 'members', [2]],
  [{ role: 'flagged', owner: 'maybe' }, 'members', []],
])('a token with %j reads of %s %j', async (claims, list, rows) => {
  const data = await (await signIn(api, claims)).data(`{ ${list} { nodes { n } } }`);
  expect(data[list].nodes.map(({ n }) => n)).toEqual(rows);
});
