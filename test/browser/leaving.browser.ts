import { expect, test } from 'vitest';
import { useServer } from '../support/server.js';
import { DEFINE, stored } from '../support/writes.js';
import { button, cells } from './support/grid.js';
import { openConsole } from './support/page.js';

const api = useServer();

test('a form with unsaved changes is not lost to Escape or to Back, and a save shows in the grid', async () => {
  const collection = await api.collectionOf({ a: { name: 'Ann' } });
  const dataSchema = { type: 'object', properties: { name: { type: 'string', title: 'Name' } } };
  await api.data(DEFINE, { input: { name: collection, dataSchema } });
  const page = await openConsole(api, { collection, row: 'a' });
  const name = page.getByRole('textbox', { name: 'Name' });
  await button(page, 'Edit').click();
  await name.fill('Bo');
  await page.goBack();
  await button(page, 'Keep editing').click();
  expect(await name.inputValue()).toBe('Bo');

  await name.press('Escape');
  await button(page, 'Discard').click();
  await name.waitFor({ state: 'detached' });
  expect(await stored(api, collection)).toEqual({ a: { name: 'Ann' } });

  await button(page, 'Edit').click();
  await name.fill('Cy');
  await button(page, 'Save').click();
  await name.waitFor({ state: 'detached' });
  await cells(page).toEqual([['a', 'Cy']]);
});
