import { expect, test } from 'vitest';
import { useServer } from '../support/server.js';
import { matching } from '../support/tables.js';

const api = useServer(
  { documents: false, tables: ['public.*'] },
  `create table pages (n int primary key, body xml);
  insert into pages values
    (1, '<a><b>one</b></a>'),
    (2, '<a xmlns:p="urn:p" note="x y"><b>false</b><b><![CDATA[&e;]]></b></a>'),
    (3, '<!DOCTYPE a [<!ENTITY e "own">]><a><b>one&e;</b></a>'),
    (4, '<a xmlns="not a uri"><b>one</b></a>'),
    (5, '<a xmlns:p="C:\\schemas"><b>one</b></a>'),
    (6, '<a xmlns:p=""><b>one</b></a>'),
    (7, null);
  create table moments (n int primary key, at timestamptz, times timestamp[]);
  insert into moments values (1, '0044-03-15 BC', '{2026-01-01 10:00}'), (2, '2026-01-01', '{}'), (3, null, null)`,
);

test.each([
  ['xpath: "//b"', '1 2 3'],
  ['xpath: "//b[. = \'false\']/text()"', '2'],
  ['xpath: "count(//b) > 1"', '2'],
  ['xpath: "count(//b) > 1", exists: false', '1 3 7'],
  ['xpath: "//b", text: {startsWith: "one"}', '1 3'],
  ['xpath: "//b", text: {equals: "&e;"}', '2'],
  ['xpath: "string(//b)", text: {equals: "oneown"}', '3'],
])('among odd XML, {%s} matches %s', async (filter, rows) => {
  expect(await matching(api, 'pages', `{body: {${filter}}}`)).toBe(rows);
});

test('a facet spells an instant as its field does, in an array and before year 1 too', async () => {
  const { moments } = await api.data(
    '{ moments { nodes { at } at: facet(field: AT) { value } times: facet(field: TIMES) { value } } }',
  );
  const instants = ['0044-03-15 00:00:00+00 BC', '2026-01-01T00:00:00.000000Z'];
  expect(moments).toEqual({
    nodes: [...instants, null].map((at) => ({ at })),
    at: instants.map((value) => ({ value })),
    times: [{ value: '2026-01-01T10:00:00.000000Z' }],
  });
});
