import { expect, test } from 'vitest';
import { statementsDuring, useServer } from '../support/server.js';
import { fieldsOf, matching } from '../support/tables.js';

const api = useServer(
  { documents: false, tables: ['public.*', { table: 'secrets', columns: { person_id: { hidden: true } } }] },
  `create table people (n bigint primary key, name text, boss_id int references people);
  create table letters (n int primary key, sender_id int references people, reader_id int references people, meta jsonb);
  create table secrets (n int primary key, person_id int references people);
  create table shelves (room text, n int, primary key (room, n));
  create table books (n int primary key, room text, place int, foreign key (room, place) references shelves);
  insert into people values (1, 'one', null), (2, 'two', 1), (3, 'three', 1), (9007199254740993, 'big', null);
  insert into letters select n, 1 + n % 2, case when n < 5 then 3 end, jsonb_build_object('size', n) from generate_series(1, 100) as n;
  insert into shelves values ('a', 1), ('b', 1);
  insert into books values (1, 'a', 1), (2, 'b', 1), (3, 'b', null);`,
);

test('a foreign key gives an object one way and a connection the other, unless its column is hidden', async () => {
  expect(await fieldsOf(api, 'Letter')).toEqual([
    'id',
    'meta',
    'n',
    'reader',
    'readerId',
    'sender',
    'senderId',
  ]);
  expect(await fieldsOf(api, 'Person')).toEqual([
    'boss',
    'bossId',
    'id',
    'lettersByReaderId',
    'lettersBySenderId',
    'n',
    'name',
    'people',
  ]);
  expect(await fieldsOf(api, 'Secret')).toEqual(['id', 'n']);
});

test('each row gets a page, a count and a summary of its own', async () => {
  const { people } = await api.data(`{ people { nodes {
    sent: lettersBySenderId(where: {meta: {path: "size", lte: 9}}, orderBy: {field: META, path: "size", direction: DESC}, first: 2) {
      totalCount pageInfo { hasNextPage } nodes { n } stats(field: N) { sum }
    }
  } } }`);
  const none = { totalCount: 0, pageInfo: { hasNextPage: false }, nodes: [], stats: { sum: null } };
  expect(people.nodes.map(({ sent }) => sent)).toEqual([
    { totalCount: 4, pageInfo: { hasNextPage: true }, nodes: [{ n: 8 }, { n: 6 }], stats: { sum: '20' } },
    { totalCount: 5, pageInfo: { hasNextPage: true }, nodes: [{ n: 9 }, { n: 7 }], stats: { sum: '25' } },
    none,
    none,
  ]);
});

test('a key of two columns is followed both ways, and one with a NULL leads nowhere', async () => {
  expect(
    await api.data('{ books { nodes { shelf { room } } } shelf(room: "b", n: 1) { books { nodes { n } } } }'),
  ).toEqual({
    books: { nodes: [{ shelf: { room: 'a' } }, { shelf: { room: 'b' } }, { shelf: null }] },
    shelf: { books: { nodes: [{ n: 2 }] } },
  });
});

test('relations cost one statement for each level, however many rows there are', async () => {
  const statements = await statementsDuring(() =>
    api.data(
      '{ letters(first: 100) { nodes { sender { boss { name } lettersBySenderId(first: 3) { totalCount nodes { reader { name } } } } } } }',
    ),
  );
  expect(statements).toHaveLength(5);
});

test.each([
  ['people', '{lettersBySenderId: {some: {meta: {path: "size", equals: 4}}}}', '1'],
  ['people', '{lettersByReaderId: {every: {n: {gt: 1}}}}', '1 2 9007199254740993'],
  ['people', '{lettersBySenderId: {none: {n: {gt: 0}}}}', '3 9007199254740993'],
  ['people', '{boss: {people: {some: {name: {equals: "two"}}}}}', '2 3'],
  ['people', '{not: {boss: {name: {equals: "one"}}}}', '1 9007199254740993'],
  ['letters', '{reader: {boss: {name: {equals: "one"}}}, sender: {n: {equals: 1}}}', '2 4'],
  ['books', '{shelf: {room: {equals: "b"}}}', '2'],
])('in %s, %s matches %s', async (list, filter, rows) => {
  expect(await matching(api, list, filter)).toBe(rows);
});

test('node and nodes find rows of any table by id', async () => {
  const { shelf, person } = await api.data(
    '{ shelf(room: "b", n: 1) { id } person(n: "9007199254740993") { id } }',
  );
  const { nodes } = await api.data(
    'query ($ids: [ID!]!) { nodes(ids: $ids) { ... on Shelf { room } ... on Person { name } } }',
    {
      ids: [person.id, shelf.id],
    },
  );
  expect(nodes).toEqual([{ name: 'big' }, { room: 'b' }]);
});
