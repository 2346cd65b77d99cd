import { beforeAll, expect, test } from 'vitest';
import { useServer } from '../support/server.js';
import { jwtSecret, tokenFor } from '../support/tokens.js';
import { stored } from '../support/writes.js';
import { button, keys, show } from './support/grid.js';
import { expectAccessible, openConsole, textsOf } from './support/page.js';

const api = useServer({
  jwtSecret,
  access: [
    { role: 'anonymous', collection: 'news', can: ['read'] },
    { role: 'reader', collection: 'notes', can: ['read'] },
    { role: 'writer', collection: 'news', can: ['read'] },
    { role: 'writer', collection: 'notes', can: ['read', 'write'] },
  ],
});
beforeAll(() =>
  api.sql(`insert into jsonbql.documents (collection, key, data) values
    ('news', 'today', '{}'), ('notes', 'a', '{"e-mail": "ann"}'), ('notes', 'b', '{"text": "draft"}'), ('wages', 'ann', '{}')`),
);

const collections = (page) => textsOf(page.getByRole('region', { name: 'Collections' }).getByRole('link'));
const writingButtons = (page) => button(page, /^(New document|Edit|Delete|Import)$/).count();

async function signInWith(scope, token) {
  await scope.getByLabel('Token').fill(token);
  await scope.getByLabel('Token').press('Enter');
}

test('it asks for a token, says what is wrong with a bad one, and then opens the view of the URL', async () => {
  const page = await openConsole(api, { collection: 'notes', sort: '-key' });
  await signInWith(page, await tokenFor({ role: 'reader', exp: 1 }));
  await page.getByRole('alert').getByText('expired').waitFor();
  await expectAccessible(page);

  await signInWith(page, await tokenFor({ role: 'reader', sub: 'ann' }));
  await keys(page).toBe('b a');
  await page.getByText('ann · reader').waitFor();
  await collections(page).toEqual(['notes 2']);

  await button(page, 'Sign out').click();
  await button(page, 'Look around without a token').click();
  await collections(page).toEqual(['news 1']);
});

test('it hides what the role cannot do', async () => {
  const reader = await openConsole(
    api,
    { collection: 'notes', row: 'a', edit: '' },
    { token: await tokenFor({ role: 'reader' }) },
  );
  await reader.getByText('"ann"').waitFor();
  expect(await writingButtons(reader)).toBe(0);
  await button(reader, 'GraphQL').click();
  await textsOf(reader.getByRole('tab')).toEqual(['GraphQL']);

  const writer = await openConsole(
    api,
    { collection: 'notes', row: 'a' },
    { token: await tokenFor({ role: 'writer' }) },
  );
  await expect.poll(() => writingButtons(writer)).toBe(4);
  await show(writer, { collection: 'news', row: 'today' });
  await button(writer, 'Copy as JSON').and(writer.locator('aside:has-text("today") *')).waitFor();
  await textsOf(button(writer, /^(New document|Edit|Delete|Import)$/)).toEqual(['Import']);
});

test('a token that runs out is asked for over the page, and a form keeps what was typed', async () => {
  const token = await tokenFor({ role: 'writer' });
  const page = await openConsole(api, { collection: 'notes', row: 'b', edit: '' }, { token });
  await page.getByRole('textbox', { name: 'text' }).fill('final');
  await page.evaluate(
    (expired) => sessionStorage.setItem('jsonbql-token:/graphql', expired),
    await tokenFor({ role: 'writer', exp: 1 }),
  );
  await button(page, 'Save').click();
  const dialog = page.getByRole('dialog', { name: 'Sign in' });
  await dialog.getByText('The server no longer takes your token.').waitFor();
  await signInWith(dialog, token);
  await dialog.waitFor({ state: 'detached' });
  await button(page, 'Save').click();
  await expect.poll(() => stored(api, 'notes')).toMatchObject({ b: { text: 'final' } });
});

test('GraphiQL runs the view with its variables as the signed-in user, and no URL or saved state has the token', async () => {
  const token = await tokenFor({ role: 'reader' });
  const page = await openConsole(api, {
    collection: 'notes',
    filter: '["data","containsJson",{"e-mail":"ann"}]',
  });
  await signInWith(page, token);
  await button(page, 'GraphQL').click();
  const [graphiql] = await Promise.all([
    page.waitForEvent('popup'),
    page.getByRole('link', { name: 'Open in GraphiQL' }).click(),
  ]);
  await graphiql.locator('.graphiql-query-editor').getByText('"notes"').waitFor();
  const answer = graphiql.waitForResponse((response) =>
    response.request().postData()?.includes('query View'),
  );
  await graphiql.locator('.graphiql-execute-button').click();
  expect((await (await answer).json()).data.documents.nodes).toEqual([
    { key: 'a', e_mail: 'ann', text: null },
  ]);
  expect(await graphiql.evaluate(() => location.href + JSON.stringify(localStorage))).not.toContain(token);
});
