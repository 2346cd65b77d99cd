import { expect, test } from 'vitest';
import { useServer } from '../support/server.js';
import { button, count, keys, viewOf } from './support/grid.js';
import { expectAccessible, openConsole } from './support/page.js';

const api = useServer();

/** Twenty readings, a day apart: weights 0.1 to 2, of which ten are red, six green and four blue. */
const READINGS = Array.from({ length: 20 }, (_, n) => ({
  key: String(n + 10),
  data: {
    colour: n < 10 ? 'red' : n < 16 ? 'green' : 'blue',
    weight: (n + 1) / 10,
    takenAt: `2026-03-${n + 10}T12:00:00Z`,
    seenAt: Date.UTC(2026, 2, n + 10, 12),
  },
}));

async function openWith(...facets) {
  const collection = await api.collectionOf(READINGS);
  return openConsole(api, [['collection', collection], ...facets.map((path) => ['facet', `data.${path}`])]);
}

function bars(page, name) {
  return expect.poll(() =>
    page
      .getByRole('group', { name })
      .locator('[aria-pressed]')
      .evaluateAll((all) => all.map((bar) => bar.ariaLabel)),
  );
}

test('a click on a bar filters, a second value widens it, and the other facets follow', async () => {
  const page = await openWith('colour', 'weight');
  await button(page, 'blue: 4').click();
  await keys(page).toBe('26 27 28 29');
  await bars(page, 'colour').toEqual(['red: 10', 'green: 6', 'blue: 4']);
  await bars(page, 'weight').toEqual(expect.arrayContaining(['1.7 – 1.71: 1', '1.71 – 1.72: 0']));
  await expectAccessible(page);

  await page.keyboard.press('ArrowUp');
  await page.keyboard.press('Enter');
  await count(page).toBe('10 documents');
  await button(page, 'colour is one of blue, green').waitFor();
  await button(page, 'blue: 4').click();
  await count(page).toBe('6 documents');
});

test('a histogram filters by exact edges, with a click, Shift or a drag', async () => {
  const page = await openWith('weight');
  await button(page, '0.2 – 0.3: 1').click();
  await keys(page).toBe('11');
  await button(page, '0.5 – 0.6: 1').click({ modifiers: ['Shift'] });
  await keys(page).toBe('11 12 13 14');
  expect(viewOf(page)).toContainEqual(['filter', '["data.weight","within",[0.2,0.6]]']);
  await button(page, '2 – 2.1: 1').dragTo(button(page, '1.8 – 1.9: 1'));
  await keys(page).toBe('27 28 29');
});

test('times make a time line, whether they are text or numbers', async () => {
  const page = await openWith('takenAt', 'seenAt');
  const day = (name, label) => button(page.getByRole('group', { name }), label);
  await day('takenAt', '2026-03-12 – 2026-03-13: 1').click();
  await keys(page).toBe('12');
  await button(page, 'Remove the filter on takenAt').click();
  await day('seenAt', '2026-03-29 – 2026-03-30: 1').click();
  await keys(page).toBe('29');
});

test('the grid does not wait for facets, which can be added and taken away', async () => {
  const page = await openWith('weight');
  await keys(page).toMatch(/^10 11 /);
  const held = [];
  await page.route('**/graphql', (route) =>
    route.request().postData().includes('query Facet') && held.length === 0
      ? held.push(route)
      : route.continue(),
  );
  await button(page, 'Choose facets').click();
  await page.getByRole('checkbox', { name: 'colour' }).click();
  await expect.poll(() => held.length).toBe(1);
  await page.keyboard.press('Escape');
  await button(page, 'weight').click();
  await button(page, 'weight').click();
  await keys(page).toMatch(/^29 28 /);

  await held[0].continue();
  await bars(page, 'colour').toHaveLength(3);
  await button(page, 'Remove the facet of weight').click();
  expect(viewOf(page).filter(([name]) => name === 'facet')).toEqual([['facet', 'data.colour']]);
});
