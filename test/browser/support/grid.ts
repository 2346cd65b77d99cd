import { expect } from 'vitest';
import { checkConfig } from '../../../src/config.js';
import { loadDemo } from '../../../src/store/demo.js';
import { openStore } from '../../../src/store/store.js';

export function button(scope, name) {
  return scope.getByRole('button', { name, exact: typeof name === 'string' });
}

export function headings(page) {
  return expect.poll(() => page.locator('[role=grid] th').allTextContents());
}

/** Waits for the texts of the rows in the page, each as its cells. */
export function cells(page) {
  return expect.poll(() =>
    page
      .locator('[role=grid][aria-busy=false] tbody tr:not([aria-hidden])')
      .evaluateAll((rows) => rows.map((row) => [...row.cells].slice(0, -1).map((cell) => cell.textContent))),
  );
}

/** Waits for the first cell of each row, joined by spaces. */
export function keys(page) {
  return expect.poll(async () => {
    const firsts = page.locator('[role=grid][aria-busy=false] tbody tr:not([aria-hidden]) td:first-child');
    const texts = await firsts.allTextContents();
    return texts.length === 0 && (await page.getByText(/^No \w+ matches$/).isVisible())
      ? 'none'
      : texts.join(' ');
  });
}

export function count(page) {
  return expect.poll(() => page.getByRole('status', { name: 'Count' }).textContent());
}

/** The view as the URL holds it, as a list of names and values. */
export function viewOf(page) {
  return [...new URLSearchParams(new URL(page.url()).hash.slice(1))];
}

/** Goes to another view without loading the page again. */
export function show(page, view) {
  return page.evaluate(
    (hash) => {
      location.hash = hash;
    },
    String(new URLSearchParams(view)),
  );
}

/** Uses the filter builder. `values` go into the inputs that the operator brings. */
export async function addFilter(page, path, operator, ...values) {
  await button(page, 'Add filter').click();
  const form = page.getByRole('dialog', { name: 'Add filter' });
  await form.getByLabel('Path', { exact: true }).fill(path);
  await page.keyboard.press('Enter');
  await form.getByLabel('Operator').selectOption({ label: operator });
  for (const [index, value] of values.entries()) {
    const input = form.locator('input:not([type=hidden]), select').nth(2 + index);
    await ((await input.evaluate((node) => node.matches('select')))
      ? input.selectOption(value)
      : input.fill(value));
  }
  await button(form, 'Apply').press('Enter');
}

export async function loadEarthquakes(api) {
  const store = await openStore({ databaseUrl: api.database.url }, checkConfig({}), { info() {} });
  await loadDemo(store).finally(store.close);
}
