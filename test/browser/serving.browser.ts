import { test } from 'vitest';
import { useServer } from '../support/server.js';
import { expectAccessible, openConsole } from './support/page.js';

const api = useServer();

test('the console is served at the root, and lists the collections', async () => {
  const collection = await api.collectionOf({ a: {} });
  const page = await openConsole(api);
  await page.getByText(collection).first().waitFor();
  await expectAccessible(page);
});
