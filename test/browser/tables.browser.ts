import { expect, test } from 'vitest';
import { useServer } from '../support/server.js';
import { addFilter, button, cells, headings, keys, show } from './support/grid.js';
import { expectAccessible, openConsole, textsOf } from './support/page.js';

const api = useServer(
  { documents: false, tables: ['public.*'] },
  `create extension hstore;
  create type state as enum ('draft', 'on sale');
  create table venues (id bigint primary key, name text not null);
  create table events (
    n int primary key, venue_id bigint references venues, name text, state state, price numeric, day date,
    details jsonb, scores int[], attrs hstore, ages int4range, body xml
  );
  create table seats (state state, place text, note text, primary key (state, place));
  insert into venues values (9007199254740993, 'Town Hall');
  insert into events values
    (1, 9007199254740993, 'Quiz', 'on sale', 12.50, '2026-03-01', '{"seats": 80}', '{3,5}', 'room=>A', '[0,10)', '<a>x</a>'),
    (2, 9007199254740993, 'Film', 'draft', 3, '2026-04-01', '{"seats": 20}', '{5}', 'room=>B', '[21,)', '<b/>'),
    (3, null, null, null, null, null, null, null, null, null, null);
  insert into seats values ('on sale', 'A "1"', 'by the door');`,
);

test('a table shows each kind of column, with the paths of its JSON', async () => {
  const page = await openConsole(api, { table: 'Event' });
  await textsOf(page.getByRole('region', { name: 'Tables' }).getByRole('link')).toEqual([
    'events 3',
    'seats 1',
    'venues 1',
  ]);
  await headings(page).toEqual([
    'n',
    'venueId',
    'name',
    'state',
    'price',
    'day',
    'seats',
    'scores',
    'attrs',
    'ages',
    'body',
  ]);
  await cells(page).toEqual([
    [
      '1',
      '9007199254740993',
      'Quiz',
      'on sale',
      '12.50',
      '2026-03-01',
      '80',
      '35',
      '{"room":"A"}',
      '[0, 10)',
      '<a>x</a>',
    ],
    [
      '2',
      '9007199254740993',
      'Film',
      'draft',
      '3',
      '2026-04-01',
      '20',
      '5',
      '{"room":"B"}',
      '[21, )',
      '<b/>',
    ],
    ['3', ...Array(10).fill('')],
  ]);
  await button(page, 'seats').click();
  await keys(page).toBe('2 1 3');
  expect(await button(page, /^(New row|Import)$/).count()).toBe(0);
});

test('each kind of column can be filtered', async () => {
  const page = await openConsole(api, { table: 'Event' });
  await addFilter(page, 'state', 'is', 'on sale');
  await keys(page).toBe('1');
  await show(page, { table: 'Event' });
  await addFilter(page, 'ages', 'covers', '30');
  await keys(page).toBe('2');
  for (const [expected, ...filter] of [
    ['1 3', 'state', 'isNot', 'DRAFT'],
    ['2', 'price', 'lt', 12.5],
    ['1', 'day', 'within', ['2026-03-01', '2026-04-01']],
    ['2', 'details.seats', 'lt', 50],
    ['1 2', 'scores', 'is', 5],
    ['1', 'scores', 'lt', 4],
    ['2', 'attrs.room', 'is', 'B'],
    ['3', 'attrs.room', 'missing'],
    ['1 2', 'attrs', 'hasKey', 'room'],
    ['1', 'ages', 'overlaps', [5, 15]],
    ['2', 'ages.lower', 'gt', 0],
    ['1', 'body', 'xpath', '/a'],
    ['3', 'name', 'isNull'],
    ['1 2', 'body', 'notNull'],
    ['3', 'details', 'isNull'],
  ]) {
    await show(page, { table: 'Event', filter: JSON.stringify(filter) });
    await keys(page).toBe(expected);
  }
  await show(page, { table: 'Event', search: 'qui' });
  await keys(page).toBe('1');
  await show(page, { table: 'Event', facet: 'state' });
  await button(page, 'draft: 1').click();
  await keys(page).toBe('2');
});

test('a row leads along its foreign keys, whatever its key is made of', async () => {
  const page = await openConsole(api, { table: 'Event' });
  await page.getByRole('gridcell', { name: 'Quiz' }).click();
  await page.getByRole('link', { name: '9007199254740993 Town Hall' }).click();
  await textsOf(page.getByRole('region', { name: 'events' }).getByRole('link')).toEqual([
    'Show all 2',
    '1 Quiz',
    '2 Film',
  ]);
  await page.getByRole('link', { name: 'Show all 2' }).click();
  await keys(page).toBe('1 2');

  await page.getByRole('link', { name: 'seats 1' }).click();
  await page.getByRole('gridcell', { name: 'by the door' }).click();
  await page.getByRole('complementary').getByText('"by the door"').waitFor();
  await expectAccessible(page);
});
