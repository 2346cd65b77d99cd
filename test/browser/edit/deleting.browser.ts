import { expect, test } from 'vitest';
import { useServer } from '../../support/server.js';
import { expectAccessible, openConsole } from '../support/page.js';
import { documentsIn } from './editor.js';

const api = useServer();

async function askToDelete(collection, row) {
  const page = await openConsole(api, { collection, row });
  const dialog = page.getByRole('dialog', { name: 'Delete this document?' });
  const ask = () => page.getByRole('button', { name: 'Delete' }).click();
  await ask();
  await dialog.waitFor();
  const button = (name) => dialog.getByRole('button', { name, exact: true });
  const keys = async () => (await documentsIn(api, collection)).map(({ key }) => key);
  return { page, dialog, ask, button, keys };
}

test('deleting asks first, and again if the document has changed since', async () => {
  const collection = await api.collectionOf({ a: {}, b: {} });
  const { dialog, ask, button, keys } = await askToDelete(collection, 'a');

  await button('Cancel').click();
  await ask();
  await dialog.waitFor();
  await api.data(
    `mutation { updateDocument(collection: "${collection}", key: "a", update: { tags: { add: "new" } }) { key } }`,
  );
  await button('Delete').click();
  await dialog.getByText('Someone changed this document').waitFor();
  expect(await keys()).toEqual(['a', 'b']);
  await button('Delete anyway').click();
  await dialog.waitFor({ state: 'detached' });
  expect(await keys()).toEqual(['b']);
});

test('a document with children goes only together with all below it', async () => {
  const collection = await api.collectionOf([
    { key: 'a' },
    { key: 'a1', parentKey: 'a' },
    { key: 'a2', parentKey: 'a' },
    { key: 'a11', parentKey: 'a1' },
    { key: 'b' },
  ]);
  const { page, dialog, button, keys } = await askToDelete(collection, 'a');
  const cascade = dialog.getByRole('checkbox', { name: 'Also delete its 2 children, and everything below' });

  await cascade.waitFor();
  expect(await button('Delete').isDisabled()).toBe(true);
  await cascade.check();
  await expectAccessible(page);
  await button('Delete').click();
  await dialog.waitFor({ state: 'detached' });
  expect(await keys()).toEqual(['b']);
});
