import { beforeAll, expect, test } from 'vitest';
import { ExactNumber } from '../../src/json/value.js';
import { useServer } from '../support/server.js';
import { button, cells, count, headings, keys, loadEarthquakes, show, viewOf } from './support/grid.js';
import { expectAccessible, openConsole } from './support/page.js';

const api = useServer();
beforeAll(() => loadEarthquakes(api));

test('the demo shows place, magnitude and time at once, with facets', async () => {
  const page = await openConsole(api, { collection: 'earthquakes' });
  await cells(page).toContainEqual(
    expect.toSatisfy(
      (row) => row.slice(0, 4).join('|') === 'ak18247005|81km WNW of Skagway, Alaska|2.3|2018-01-31 02:18:21',
    ),
  );
  await count(page).toBe('1,707 documents');
  await page.getByRole('link', { name: 'earthquakes 1,707' }).waitFor();
  await button(page, 'reviewed: 1,214').waitFor();
  await expectAccessible(page);
});

test('columns that tell rows apart come before constants, links, hashes and rare paths', async () => {
  const people = Array.from({ length: 30 }, (_, n) => ({
    key: `p${n}`,
    data: {
      apiVersion: 'v1',
      avatar: `https://example.com/${n}.png`,
      id: `p${n}`,
      joinedAt: `2025-01-${10 + (n % 20)}T08:00:00+02:00`,
      person: { fullName: `Person ${n}` },
      plan: n % 3 ? 'free' : 'paid',
      score: n * 1.5,
      ...(n === 7 && { note: 'only here' }),
    },
  }));
  const page = await openConsole(api, { collection: await api.collectionOf(people) });
  await headings(page).toEqual([
    'key',
    'fullName',
    'score',
    'joinedAt',
    'plan',
    ...Array(4).fill(expect.any(String)),
  ]);
});

test('every kind of value has a look, and numbers keep their digits', async () => {
  const data = {
    big: new ExactNumber('9007199254740993'),
    seenAt: 1700000000,
    barcode: 4006381333931,
    when: '2026-03-01T01:00:00+02:00',
    items: [{ sku: 'x' }, { sku: 'y' }],
    'a.b': { c: null },
    empty: '',
    tags: 'own',
  };
  const collection = await api.collectionOf([{ key: 'a', data, tags: ['red'] }]);
  const ids = ['big', 'seenAt', 'barcode', 'when', 'items[*].sku', 'empty', 'tags'].map(
    (path) => `data.${path}`,
  );
  const columns = [...ids, 'tags', 'data["a.b"]'].map((id) => ['column', id]);
  const page = await openConsole(api, [['collection', collection], ...columns]);
  await cells(page).toEqual([
    [
      '9007199254740993',
      '2023-11-14 22:13:20',
      '4006381333931',
      '2026-02-28 23:00:00',
      'xy',
      '""',
      'own',
      'red',
      '{"c":null}',
    ],
  ]);
  await headings(page).toEqual([
    'big',
    'seenAt',
    'barcode',
    'when',
    'sku',
    'empty',
    'data.tags',
    'tags',
    '["a.b"]',
  ]);

  await show(page, { collection: await api.collectionOf({ a: 5, b: [1, 2] }) });
  await cells(page).toEqual([
    ['a', '5'],
    ['b', '12'],
  ]);
});

test('a header sorts by its path, and the URL brings the view back', async () => {
  const collection = await api.collectionOf({
    a: { size: { cm: 2 }, kind: 'x' },
    b: { size: { cm: 10 }, kind: 'y' },
    c: { size: { cm: 1 }, kind: 'y' },
  });
  const page = await openConsole(api, { collection });
  await button(page, 'cm').click();
  await keys(page).toBe('c a b');
  await button(page, 'cm').click();
  await keys(page).toBe('b a c');
  await button(page, 'kind').click();
  await button(page, 'cm').click({ modifiers: ['Shift'] });
  await keys(page).toBe('a c b');
  expect(viewOf(page).slice(1)).toEqual([
    ['sort', 'data.kind'],
    ['sort', 'data.size.cm'],
  ]);

  await page.reload();
  await keys(page).toBe('a c b');
  await page.goBack();
  await keys(page).toBe('a b c');
});

test('columns can be chosen, also by a path that is typed, reset and resized', async () => {
  const collection = await api.collectionOf({ a: { name: 'Ann', point: [5, 6] } });
  const page = await openConsole(api, { collection });
  await button(page, 'Columns').click();
  await page.getByRole('checkbox', { name: 'point', exact: true }).click();
  await page.getByRole('checkbox', { name: 'version' }).click();
  await expectAccessible(page);
  await page.getByLabel('Find a path').fill('point[-1]');
  await page.keyboard.press('Enter');
  await cells(page).toEqual([['a', 'Ann', '1', '6']]);
  await button(page, 'Reset').click();
  await headings(page).toEqual(['key', 'name', 'point']);

  const header = page.getByRole('columnheader').first();
  const { x, y, width } = await header.boundingBox();
  await page.mouse.move(x + width - 3, y + 18);
  await page.mouse.down();
  await page.mouse.move(x + width + 47, y + 18);
  await expect.poll(() => header.boundingBox()).toMatchObject({ width: width + 50 });
});

test('scrolling pages by cursor, holds few rows, and reads dropped pages again', async () => {
  await api.sql(`insert into jsonbql.documents (collection, key, data)
    select 'many', lpad(n::text, 4, '0'), jsonb_build_object('n', n) from generate_series(1, 950) as n`);
  const page = await openConsole(api, { collection: 'many', facet: '' });
  await keys(page).toMatch(/^0001 0002 /);
  const cursors = [];
  page.on('request', (request) => {
    if (request.postData()?.includes('query View')) cursors.push(request.postDataJSON().variables.after);
  });

  const grid = page.getByRole('grid');
  await expect
    .poll(async () => {
      await grid.press('End');
      return grid.getAttribute('aria-rowcount');
    })
    .toBe('951');
  await grid.press('End');
  await keys(page).toMatch(/ 0949 0950$/);
  expect(new Set(cursors.filter(Boolean)).size).toBe(9);
  expect(await page.getByRole('row').count()).toBeLessThan(50);

  cursors.length = 0;
  await grid.press('Home');
  await keys(page).toMatch(/^0001 0002 /);
  expect(cursors).toContain(null);
});

test('the sidebar leads to each collection, and back to the view that was left', async () => {
  const [one, other] = [await api.collectionOf({ a: {}, b: {} }), await api.collectionOf({ z: {} })];
  const page = await openConsole(api, { collection: one, sort: '-key' });
  await keys(page).toBe('b a');
  await page.getByRole('link', { name: `${other} 1` }).click();
  await keys(page).toBe('z');
  await page.getByRole('link', { name: `${one} 2` }).click();
  await keys(page).toBe('b a');
});

test('a large collection shows its rows before its shape is known, and is searched by whole words', async () => {
  await api.sql(`insert into jsonbql.documents (collection, key, data)
    select 'large', n, case when n between 120000 and 140000 then '{"rare": "blue whale"}' else '{"n": 1}' end::jsonb
    from generate_series(100001, 160000) as n; analyze jsonbql.documents`);
  const page = await openConsole(api, { collection: 'earthquakes', facet: '' });
  const held = [];
  await page.route('**/graphql', (route) =>
    /query Shape.*"large"/.test(route.request().postData()) ? held.push(route) : route.continue(),
  );
  await show(page, { collection: 'large', search: 'blue -fish' });
  await keys(page).toMatch(/^120000 120001 /);
  await headings(page).toEqual(['key', 'n']);
  await expect.poll(() => held.length).toBe(1);
  await held[0].continue();
  await headings(page).toEqual(['key', 'n', 'rare']);
});
