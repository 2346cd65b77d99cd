import { expect, test } from 'vitest';
import { ExactNumber } from '../../src/json/value.js';
import { useServer } from '../support/server.js';
import { button, headings, keys, show } from './support/grid.js';
import { expectAccessible, openConsole, textsOf } from './support/page.js';

const api = useServer();
const panelOf = (page) => page.getByRole('complementary', { name: 'Row' });
const titleOf = (page) => textsOf(panelOf(page).getByRole('heading', { level: 2 }));

test('a row opens as a tree that folds, and copies with every digit', async () => {
  const data = {
    id: new ExactNumber('9007199254740993'),
    address: { city: 'Oslo' },
    list: [...Array(150).keys()],
  };
  const collection = await api.collectionOf({ a: data });
  const page = await openConsole(api, { collection }, { permissions: ['clipboard-read', 'clipboard-write'] });
  await page.getByRole('gridcell', { name: 'Oslo' }).click();
  const panel = panelOf(page);
  const leaves = () => textsOf(panel.locator('li:not(:has(ul, [aria-expanded]))'));
  await leaves().toEqual(['city: "Oslo"', 'id: 9007199254740993']);

  await button(panel, 'address: {1 key}').click();
  await button(panel, 'list: [150 items]').click();
  await button(panel, 'Show more of the other 50').click();
  await leaves().toEqual(['id: 9007199254740993', ...data.list.map((n) => `${n}: ${n}`)]);

  await button(panel, 'Copy as JSON').click();
  await expect
    .poll(() => page.evaluate(() => navigator.clipboard.readText()))
    .toMatch(/^\{"id":9007199254740993,/);
});

test('a row leads to its parent and its children', async () => {
  const collection = await api.collectionOf([
    { key: 'eu', data: { name: 'Europe' }, tags: ['land'] },
    { key: 'no', parentKey: 'eu', data: { name: 'Norway' }, tags: ['land'] },
    { key: 'bgo', parentKey: 'no', data: { name: 'Bergen' } },
    { key: 'osl', parentKey: 'no', data: { name: 'Oslo' } },
  ]);
  const page = await openConsole(api, { collection, row: 'no' });
  const links = (name) => page.getByRole('region', { name }).getByRole('link');
  await textsOf(links('Parent')).toEqual(['eu Europe']);
  await textsOf(links('Children')).toEqual(['Show all 2', 'bgo Bergen', 'osl Oslo']);
  await expectAccessible(page);

  await links('Parent').click();
  await titleOf(page).toEqual(['eu']);
  await textsOf(links('Children')).toEqual(['no Norway']);
  await links('Children').click();
  await page.getByRole('link', { name: 'Show all 2' }).click();
  await keys(page).toBe('bgo osl');

  await show(page, { collection, row: 'gone' });
  await panelOf(page).getByText('No such document').waitFor();
});

test('a value in the tree becomes a filter or a column', async () => {
  const collection = await api.collectionOf({
    a: { items: [{ sku: 'x' }] },
    b: { items: [{ sku: 'y' }, { sku: 'x' }] },
    c: {},
  });
  const page = await openConsole(api, { collection, row: 'a', column: 'key' });
  await button(page, 'Filter by this items[*].sku').click();
  await keys(page).toBe('a b');
  await button(page, 'Show items[*].sku as a column').click();
  await headings(page).toEqual(['key', 'sku']);
  await button(page, 'sku').click();
  await button(page, 'sku').click();
  await keys(page).toBe('b a');
});

test('the keyboard walks the grid, opens rows and closes them', async () => {
  const page = await openConsole(api, { collection: await api.collectionOf({ a: {}, b: {}, c: {} }) });
  await keys(page).toBe('a b c');
  await button(page, 'Columns').focus();
  for (const key of ['Tab', 'ArrowDown', 'Enter']) await page.keyboard.press(key);
  await titleOf(page).toEqual(['b']);
  await page.keyboard.press('ArrowDown');
  await titleOf(page).toEqual(['c']);
  await page.keyboard.press('Escape');
  await titleOf(page).toEqual([]);
  expect(await page.locator(':focus').getAttribute('role')).toBe('grid');
});
