import { expect, test } from 'vitest';
import { parseJson } from '../../../src/json/parse.js';
import { ExactNumber } from '../../../src/json/value.js';
import { useServer } from '../../support/server.js';
import { expectAccessible, textsOf } from '../support/page.js';
import { collectionWith, documentsIn, errorOf, expectData, isFocused, openEditor } from './editor.js';

const api = useServer();

const text = { type: ['string', 'null'] };
const person = { properties: { name: text, city: text, age: { type: 'number', minimum: 0 } } };

function edit(collection, key, data) {
  return api.data(
    'mutation ($collection: String!, $key: String!, $data: [JsonUpdate!]) { updateDocument(collection: $collection, key: $key, update: { data: $data }) { key } }',
    { collection, key, data },
  );
}

test('only what changed is sent, with ifVersion, and all else survives to the last digit', async () => {
  const data =
    parseJson(`{"name": "Ann", "age": 9007199254740993, "city": "", "price": 1.10, "__proto__": {"": null},
    "seen": "2026-03-01T12:00:00.123456+02:00", "pi": 0.1234567890123456789012345}`);
  const collection = await collectionWith(api, person, { a: data });
  const { input, form, switchTo, save, mutations } = await openEditor(api, { collection, row: 'a' });

  await form.getByText('Kept as stored, and editable as JSON: pi, seen, price, __proto__.').waitFor();
  await input('city').fill('typed and taken back');
  await input('city').fill('');
  await input('name').fill('Anna');
  await switchTo('JSON');
  await switchTo('Form');
  await save();

  expect(mutations).toEqual([
    { collection, key: 'a', ifVersion: 1, update: { data: [{ path: ['name'], set: 'Anna' }] } },
  ]);
  await expectData(api, collection, 'a', { ...data, name: 'Anna' });
});

test('missing, null and empty text can each be seen and chosen', async () => {
  const collection = await collectionWith(
    api,
    { properties: { a: text, b: text, c: text, d: text } },
    { k: { a: null, b: '', d: 'x' } },
  );
  const { form, input, choose, save } = await openEditor(api, { collection, row: 'k' });

  await textsOf(form.getByText(/^(null|empty|missing)$/)).toEqual([
    'null',
    'empty',
    'missing',
    'empty',
    'null',
  ]);
  await choose('a', 'Set to empty text');
  await choose('b', 'Leave out');
  await choose('c', 'Set to null');
  await input('d').fill('y');
  await choose('d', 'Undo changes');
  await save();
  await expectData(api, collection, 'k', { a: '', c: null, d: 'x' });
});

test('the switch to JSON and back loses nothing, and waits for what cannot be read', async () => {
  const collection = await collectionWith(api, person, { a: { name: 'Ann' } });
  const { page, input, switchTo, save } = await openEditor(api, { collection, row: 'a' });

  await input('age').fill('12x');
  await switchTo('JSON');
  await errorOf(input('age')).toBe('"12x" is not a number.');
  await input('age').fill('1.50');
  await switchTo('JSON');
  expect(await input('Data').innerText()).toBe('{\n  "name": "Ann",\n  "age": 1.50\n}');

  await input('Data').fill('{\n  "age": 1.50\n  "city": "Ghent", "more": [1e30]\n}');
  await switchTo('Form');
  await errorOf(input('Data')).toBe('Line 3, column 3: expected "," or "}", but found a string.');
  await expectAccessible(page);
  await input('Data').fill('{"age": 1.50, "city": "Ghent", "more": [1e30]}');
  await switchTo('Form');
  expect(await input('city').inputValue()).toBe('Ghent');
  await save();
  await expectData(api, collection, 'a', {
    age: new ExactNumber('1.50'),
    city: 'Ghent',
    more: [new ExactNumber('1e30')],
  });
});

test('a document that no form fits is edited as JSON', async () => {
  const collection = await api.collectionOf({ a: Array(1000).fill([1, 'two']) });
  const { page, input, save } = await openEditor(api, { collection, row: 'a' });
  await input('Data').press('Control+a');
  await page.keyboard.type('"42"');
  await save();
  await expectData(api, collection, 'a', '42');
});

test("the server's refusals appear beside their fields, until those change", async () => {
  const collection = await collectionWith(
    api,
    { ...person, minProperties: 2 },
    { taken: { name: 'Ann', age: 1 } },
  );
  await api.data(
    `mutation { defineCollection(input: { name: "${collection}", tagsSchema: { items: { maxLength: 3 } } }) { name } }`,
  );
  await api.data(
    `mutation { createIndex(input: { collection: "${collection}", path: "name", unique: true }) { name } }`,
  );
  const { form, input, combobox, button, submit, save } = await openEditor(api, { collection });

  await input('Key').fill('taken');
  await input('age').fill('-1');
  await combobox('Tags').fill('long');
  await submit();
  await errorOf(input('age')).toBe('This must be >= 0.');
  await errorOf(combobox('Tags')).toBe('Item 1: This must not have more than 3 characters.');
  await textsOf(form.getByRole('alert')).toEqual([
    'The document was not savedThis must not have fewer than 2 properties.',
  ]);
  await input('age').fill('2');
  await errorOf(input('age')).toBe(null);

  await button('Remove long').click();
  await input('name').fill('Ann');
  await submit();
  await errorOf(input('Key')).toBe('Another document has this key.');
  await isFocused(input('Key')).toBe(true);
  await input('Key').fill('new');
  await submit();
  await errorOf(input('name')).toMatch(/^Another document has the value "Ann"/);
  await input('name').fill('Bo');
  await combobox('Parent').fill('nobody');
  await submit();
  await errorOf(combobox('Parent')).toBe(`The parent "nobody" is not in the collection "${collection}".`);
  await combobox('Parent').fill('');
  await save();
  await expectData(api, collection, 'new', { name: 'Bo', age: 2 });
});

test('a conflict shows both versions, and loses nothing of either', async () => {
  const collection = await collectionWith(api, person, { a: { name: 'Ann', age: 1, city: 'Ghent' } });
  const { page, form, input, radio, button, submit } = await openEditor(api, { collection, row: 'a' });

  await input('name').fill('Mine');
  await input('age').fill('2');
  await edit(collection, 'a', [{ merge: { name: 'Theirs', extra: true } }]);
  await submit();
  await textsOf(form.getByRole('radiogroup', { name: 'name' }).locator('pre')).toEqual([
    '"Theirs"',
    '"Mine"',
  ]);
  await form.getByText('Both versions in full').click();
  expect(await form.getByRole('region', { name: 'Stored now, version 2' }).textContent()).toContain(
    '"extra": true',
  );
  await expectAccessible(page);
  await expectData(api, collection, 'a', { name: 'Theirs', age: 1, city: 'Ghent', extra: true });

  await button('Back to the form').click();
  expect([await input('name').inputValue(), await input('age').inputValue()]).toEqual(['Mine', '2']);
  await edit(collection, 'a', [{ merge: { age: 3, city: 'Lille' } }]);
  await submit();
  await radio('age', 'Stored now').check();
  await button('Save these choices').click();
  await form.waitFor({ state: 'detached' });
  await expectData(api, collection, 'a', { name: 'Mine', age: 3, city: 'Lille', extra: true });
});

test('a document that was deleted meanwhile can be created again', async () => {
  const collection = await collectionWith(api, person, [{ key: 'a', data: { name: 'Ann' }, tags: ['t'] }]);
  const { form, input, button, submit } = await openEditor(api, { collection, row: 'a' });

  await input('city').fill('Ghent');
  await api.sql('delete from jsonbql.documents where collection = $1', [collection]);
  await submit();
  await button('Create it again').click();
  await form.waitFor({ state: 'detached' });
  expect(await documentsIn(api, collection)).toMatchObject([
    { key: 'a', data: { name: 'Ann', city: 'Ghent' }, tags: ['t'] },
  ]);
});

test('typing survives a lost connection, and leaving asks first, also in a narrow window', async () => {
  const collection = await collectionWith(api, person, { a: { name: 'Ann' } });
  const { page, form, input, button, submit } = await openEditor(
    api,
    { collection, row: 'a' },
    { viewport: { width: 360, height: 640 } },
  );

  await input('name').fill('Anna');
  await page.route('**/graphql', (route) => route.abort());
  await submit();
  await form.getByText('The server does not answer.').waitFor();
  await page.unroute('**/graphql');
  expect(await input('name').evaluate((element) => element.closest('form').scrollWidth)).toBe(360);

  await page.keyboard.press('Escape');
  await button('Keep editing', page).click();
  expect(await input('name').inputValue()).toBe('Anna');
  await button('Cancel').click();
  await button('Discard', page).click();
  await form.waitFor({ state: 'detached' });
  await expectData(api, collection, 'a', { name: 'Ann' });
});
