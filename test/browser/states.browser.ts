import { expect, test } from 'vitest';
import { useServer } from '../support/server.js';
import { DEFINE } from '../support/writes.js';
import { button, keys, show } from './support/grid.js';
import { expectAccessible, openConsole } from './support/page.js';

const api = useServer();
const empty = useServer();

test('a new server, an empty collection and an unknown one each say what to do', async () => {
  const page = await openConsole(empty);
  await page.getByText('Start with a JSON file').waitFor();
  await expectAccessible(page);

  await empty.data(DEFINE, { input: { name: 'notes', description: 'Things to remember' } });
  await page.reload();
  await page.getByText('No documents yet').waitFor();
  await page.getByText('Things to remember').waitFor();

  await show(page, { collection: 'nope' });
  await page.getByText('There is no collection "nope" that you can read.').waitFor();
});

test('a lost connection is reported, and a retry brings the view back', async () => {
  const page = await openConsole(api, { collection: await api.collectionOf({ a: {}, b: {} }), sort: 'key' });
  await keys(page).toBe('a b');
  await page.route('**/graphql', (route) => route.abort());
  await button(page, 'key').click();
  await page.getByRole('alert').getByText('The server does not answer.').waitFor();
  await page.unrouteAll();
  await button(page, 'Try again').click();
  await keys(page).toBe('b a');
});

test('colours follow the system until a choice is made, which is kept', async () => {
  const page = await openConsole(api, {}, { colorScheme: 'dark' });
  const background = () =>
    expect.poll(() => page.evaluate(() => getComputedStyle(document.body).backgroundColor));
  await background().toBe('rgb(23, 25, 31)');
  await button(page, 'Use light colours').click();
  await page.reload();
  await button(page, 'Use dark colours').waitFor();
  await background().toBe('rgb(255, 255, 255)');
});

test('a narrow window keeps everything in reach, and does not scroll sideways', async () => {
  const wide = Object.fromEntries([...'abcdefgh'].map((name) => [name, `some long text of ${name}`]));
  const [one, other] = [await api.collectionOf({ a: wide }), await api.collectionOf({ z: wide })];
  const page = await openConsole(api, { collection: one }, { viewport: { width: 360, height: 700 } });
  await keys(page).toBe('a');
  const overflow = () => page.locator('html, main').evaluateAll((all) => all.map((one) => one.scrollWidth));
  expect(await overflow()).toEqual([360, 360]);

  await button(page, 'Collections and tables').click();
  await expectAccessible(page);
  await page.getByRole('link', { name: `${other} 1` }).click();
  await page.getByRole('gridcell', { name: 'z', exact: true }).click();
  expect(await page.getByRole('complementary').boundingBox()).toMatchObject({ x: 0, width: 360 });
  await button(page, 'Close the row').click();
  await keys(page).toBe('z');
});
