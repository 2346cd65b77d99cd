import { expect, test } from 'vitest';
import { useServer } from '../support/server.js';
import { matching } from '../support/tables.js';

const api = useServer(
  {
    documents: false,
    tables: ['public.*', { table: 'words', columns: { configured: { ignoreCase: true } } }],
  },
  `create schema extensions;
  create extension citext schema extensions;
  create collation caseless (provider = icu, locale = 'und-u-ks-level2', deterministic = false);
  create table words (n int primary key, typed extensions.citext, collated text collate caseless, configured text,
    plain varchar(20), bytewise text collate "C");
  insert into words select n, word, word, word, word, word
    from unnest(array['MixedCase', 'apple', 'Éclair', 'APPLE', 'banana']) with ordinality as given(word, n);

  create table logins (name extensions.citext primary key);
  create table visits (n int primary key, login_key extensions.citext references logins);
  create table shops (name text collate caseless primary key);
  create table sales (n int primary key, shop_key text collate caseless references shops);
  insert into logins values ('MixedCase'); insert into visits values (1, 'mixedcase'), (2, 'MIXEDCASE');
  insert into shops values ('MixedCase'); insert into sales values (1, 'mixedcase'), (2, 'MIXEDCASE');`,
);

const filters = [
  ['equals: "mixedcase"', '1'],
  ['in: ["Apple", "éCLAIR"]', '2 3 4'],
  ['contains: "DC"', '1'],
  ['startsWith: "éc"', '3'],
  ['endsWith: "Le"', '2 4'],
  ['like: "a_p%"', '2 4'],
  ['regex: "^m.*E$"', '1'],
  ['lt: "B"', '2 4'],
  ['not: {equals: "Apple"}', '1 3 5'],
];

test.each(['typed', 'collated', 'configured'])('the column %s ignores case unasked', async (column) => {
  for (const [filter, rows] of filters)
    expect(await matching(api, 'words', `{${column}: {${filter}}}`), filter).toBe(rows);
});

test.each(['typed', 'collated', 'plain', 'bytewise'])(
  'the column %s ignores case when asked',
  async (column) => {
    for (const [filter, rows] of filters) {
      expect(await matching(api, 'words', `{${column}: {${filter}, ignoreCase: true}}`), filter).toBe(rows);
    }
  },
);

test('plain text minds case, and so does a configured column when told to', async () => {
  expect(await matching(api, 'words', '{plain: {equals: "apple"}}')).toBe('2');
  expect(await matching(api, 'words', '{configured: {equals: "apple", ignoreCase: false}}')).toBe('2');
});

test.each(['TYPED', 'COLLATED', 'CONFIGURED'])('orders and cursors over %s ignore case', async (field) => {
  const seen = [];
  let after = null;
  for (let page = 0; page < 3; page++) {
    const { words } = await api.data(
      `query ($after: String) { words(orderBy: {field: ${field}}, first: 1, after: $after) { edges { cursor node { n } } } }`,
      { after },
    );
    seen.push(words.edges[0].node.n);
    after = words.edges[0].cursor;
  }
  expect(seen).toEqual([2, 4, 5]);
});

test.each([
  ['login', 'visits'],
  ['shop', 'sales'],
])('keys and batched relations of %s ignore case', async (one, many) => {
  const data = await api.data(`{
    one: ${one}(name: "mixedcase") { many: ${many} { nodes { n } } }
    many: ${many}(where: {${one}: {name: {equals: "MIXEDcase"}}}) { nodes { one: ${one} { name } } }
  }`);
  expect(data).toEqual({
    one: { many: { nodes: [{ n: 1 }, { n: 2 }] } },
    many: { nodes: [{ one: { name: 'MixedCase' } }, { one: { name: 'MixedCase' } }] },
  });
});
