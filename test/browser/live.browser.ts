import { expect, test } from 'vitest';
import { useServer } from '../support/server.js';
import { CREATE, DELETE, UPDATE } from '../support/writes.js';
import { button, cells, count, keys } from './support/grid.js';
import { openConsole } from './support/page.js';

const api = useServer();
const setScore = (collection, key, score) =>
  api.data(UPDATE, { collection, key, update: { data: { path: 'score', set: score } } });

test('changes appear in the grid, the count, the facets and the open row', async () => {
  const collection = await api.collectionOf({ a: { score: 1 }, b: { score: 2 } });
  const view = {
    collection,
    sort: 'data.score',
    filter: '["data.score","lt",10]',
    facet: 'data.score',
    row: 'a',
  };
  const page = await openConsole(api, view);
  await button(page, 'Live').waitFor();

  await api.data(CREATE, { input: { collection, key: 'c', data: { score: 0, note: 'new' } } });
  await setScore(collection, 'a', 7);
  await cells(page).toEqual([
    ['c', '0', 'new'],
    ['b', '2', ''],
    ['a', '7', ''],
  ]);
  await count(page).toBe('3 documents');
  await button(page, '7: 1').waitFor();
  await page.getByRole('complementary').getByText('score: 7').waitFor();

  await setScore(collection, 'b', 50);
  await api.data(DELETE, { collection, key: 'a' });
  await keys(page).toBe('c');
  await page.getByText('No such document').waitFor();
});

test('a pause holds the view, and what was missed appears afterwards', async () => {
  const collection = await api.collectionOf({ a: {} });
  const page = await openConsole(api, { collection });
  await keys(page).toBe('a');
  const hungUp = page.waitForEvent('requestfailed', (request) => request.postData().includes('subscription'));
  await button(page, 'Live').click();
  await hungUp;
  await api.data(CREATE, { input: { collection, key: 'b', data: {} } });
  await button(page, 'Paused').click();
  await keys(page).toBe('a b');
});

test('a row that is added far above moves the pages below, and none is lost or shown twice', async () => {
  await api.sql(`insert into jsonbql.documents (collection, key, data)
    select 'long', n, '{}' from generate_series(101, 210) as n`);
  const page = await openConsole(api, { collection: 'long' });
  await button(page, 'Live').waitFor();
  const grid = page.getByRole('grid');
  await keys(page).toMatch(/^101 /);
  await grid.press('End');
  await keys(page).toMatch(/ 199 200 201 /);

  await api.data(CREATE, { input: { collection: 'long', key: '100', data: {} } });
  await expect.poll(() => grid.getAttribute('aria-rowcount')).toBe('112');
  await keys(page).toMatch(/ 198 199 200 201 202 /);
});
