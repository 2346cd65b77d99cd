import { expect, test } from 'vitest';
import { ExactNumber } from '../../../src/json/value.js';
import { useServer } from '../../support/server.js';
import { expectAccessible, textsOf } from '../support/page.js';
import { collectionWith, documentsIn, errorOf, expectData, isFocused, openEditor } from './editor.js';

const configured = {
  motto: { widget: 'textarea', label: 'Saying', help: 'Keep it short.', placeholder: 'Less is more' },
};
const api = useServer({ forms: { collections: { sayings: configured } } });

const string = (more = {}) => ({ type: 'string', ...more });
const shown = (widget, more = {}) => ({ 'x-form': { widget, ...more } });

test('each widget of a new document stores its value', async () => {
  const collection = await collectionWith(api, {
    required: ['name'],
    properties: {
      name: string({ title: 'Full name' }),
      bio: string(shown('textarea')),
      weight: { type: 'number' },
      site: string({ format: 'uri' }),
      mail: string({ format: 'email' }),
      pin: string({ format: 'password' }),
      origin: string({ default: 'console', ...shown('hidden') }),
      member: { type: 'boolean' },
      drives: { type: ['boolean', 'null'] },
      smokes: { type: ['boolean', 'null'], default: true },
      born: string({ format: 'date' }),
      wakes: string({ format: 'time' }),
      seen: string({ format: 'date-time' }),
      floor: {
        oneOf: [
          { const: 0, title: 'Ground' },
          { const: 1, title: 'First' },
        ],
      },
      plan: { enum: ['free', 'pro'], ...shown('radio') },
      days: { type: 'array', items: { enum: ['Mon', 'Tue', 'Wed'] }, ...shown('checkboxList') },
      skills: { type: 'array', items: { enum: ['SQL', 'Rust', 'Ruby', 'CSS'] } },
      untouched: string(),
    },
  });
  const { page, form, input, checkbox, radio, combobox, option, button, submit, save } = await openEditor(
    api,
    { collection },
  );

  await submit();
  await errorOf(input('Full name')).toBe('Enter a value.');
  await isFocused(input('Full name')).toBe(true);
  await input('Key').fill('ann');
  await input('Full name').fill('<b>Ann</b>');
  await input('bio').fill('Two\nlines');
  await input('weight').fill('61.1234567890123456789012345');
  await input('weight').press('ArrowUp');
  await input('site').fill('https://example.com/a');
  await input('mail').fill('ann');
  await form.getByLabel('pin', { exact: true }).fill(' s3cret');
  await errorOf(input('mail')).toBe('"ann" is not an email address.');
  await input('mail').fill('ann@example.com');
  await checkbox('member').click();
  await radio('drives', 'No').check();
  await radio('smokes', 'Unknown').check();
  await input('born').fill('1992-04-01');
  await input('wakes').fill('06:30');
  await input('seen').fill('2026-03-01 12:30:00.123456');
  await form.locator('input[type=date]').last().fill('2026-04-02');
  await combobox('floor').click();
  await option('Ground').click();
  await radio('plan', 'pro').check();
  await checkbox('Wed').check();
  await checkbox('Mon').check();
  await combobox('skills').fill('ru');
  await textsOf(page.getByRole('option')).toEqual(['Rust', 'Ruby']);
  await option('Ruby').click();
  for (const search of ['cs', 'sq']) {
    await combobox('skills').fill(search);
    await combobox('skills').press('Enter');
  }
  await button('Remove CSS').click();

  expect(await form.getByLabel('pin', { exact: true }).getAttribute('type')).toBe('password');
  expect(await form.getByText('origin').count()).toBe(0);
  await expectAccessible(page);
  await save();
  await expectData(api, collection, 'ann', {
    name: '<b>Ann</b>',
    bio: 'Two\nlines',
    weight: new ExactNumber('62.1234567890123456789012345'),
    site: 'https://example.com/a',
    mail: 'ann@example.com',
    pin: ' s3cret',
    origin: 'console',
    member: true,
    drives: false,
    smokes: null,
    born: '1992-04-01',
    wakes: '06:30:00Z',
    seen: '2026-04-02T12:30:00.123456Z',
    floor: 0,
    plan: 'pro',
    days: ['Wed', 'Mon'],
    skills: ['Ruby', 'SQL'],
  });
});

test('the configuration sets the widget, label, help and placeholder, also with no schema', async () => {
  await api.data(
    'mutation { createDocument(input: { collection: "sayings", key: "a", data: { motto: "" } }) { key } }',
  );
  const { form, input, save } = await openEditor(api, { collection: 'sayings', row: 'a' });

  await form.getByText('Keep it short.').waitFor();
  expect(await input('Saying').getAttribute('placeholder')).toBe('Less is more');
  await input('Saying').fill('One\ntwo');
  await save();
  await expectData(api, 'sayings', 'a', { motto: 'One\ntwo' });
});

test('tags and the parent are completed from what is stored, and the keyboard is enough', async () => {
  const collection = await api.collectionOf([
    { key: 'kid', tags: [' odd ', 'old'] },
    { key: 'mother', tags: ['constructor', 'Old'] },
  ]);
  const { page, form, combobox, option, button } = await openEditor(api, { collection, row: 'kid' });

  await combobox('Parent').fill('mo');
  await option('mother').waitFor();
  await page.keyboard.press('ArrowDown');
  await page.keyboard.press('Enter');
  await combobox('Tags').fill('con');
  await option('constructor').waitFor();
  await page.keyboard.press('Escape');
  await page.keyboard.press('ArrowDown');
  await page.keyboard.press('Enter');
  await button('Remove old').press('Enter');
  await isFocused(combobox('Tags')).toBe(true);
  await page.keyboard.type('x,y');
  await page.keyboard.press('Control+s');

  await form.waitFor({ state: 'detached' });
  expect((await documentsIn(api, collection))[0]).toMatchObject({
    tags: [' odd ', 'constructor', 'x,y'],
    parent_key: 'mother',
  });
});

test('objects in a list are added, moved and removed, and keep the keys that the form does not show', async () => {
  const pet = {
    required: ['name'],
    properties: { name: string(), legs: { type: 'integer', maximum: 8 }, rival: { $ref: '#/$defs/pet' } },
  };
  const collection = await collectionWith(
    api,
    { $defs: { pet }, properties: { pets: { type: 'array', items: { $ref: '#/$defs/pet' } } } },
    { a: { pets: [{ name: 'Rex' }, { name: 'Tom', chip: 7 }] } },
  );
  const { page, group, input, button, submit, save } = await openEditor(api, { collection, row: 'a' });

  await button('Add an item').click();
  await page.keyboard.type('Ida');
  await input('legs', group('Item 3')).first().fill('100');
  await button('Move item 3 up').click();
  await button('Remove item 1').click();
  await submit();
  await errorOf(input('legs', group('Item 1')).first()).toBe('This must be <= 8.');
  await expectAccessible(page);
  await input('legs', group('Item 1')).first().fill('6');
  await save();
  await expectData(api, collection, 'a', {
    pets: [
      { name: 'Ida', legs: 6 },
      { name: 'Tom', chip: 7 },
    ],
  });
});

test('delimited text names the faulty item, and minds the least and greatest length', async () => {
  const integers = { type: 'array', items: { type: 'integer', minimum: 0 } };
  const collection = await collectionWith(
    api,
    {
      properties: {
        grid: { type: 'array', items: integers },
        words: {
          type: 'array',
          items: string(),
          ...shown('delimited', { delimiter: ';', minItems: 2, maxItems: 3 }),
        },
      },
    },
    { a: { words: ['a;b', 'c'] } },
  );
  const { input, submit, save } = await openEditor(api, { collection, row: 'a' });

  expect(await input('words').inputValue()).toBe('"a;b";c');
  await input('words').fill('a');
  await input('grid').fill('1,2|2,x');
  await submit();
  await errorOf(input('grid')).toBe('List 2, item 2: "x" is not a whole number.');
  await errorOf(input('words')).toBe('Enter at least 2 items, not 1.');
  await input('words').fill('a;b;c;d');
  await errorOf(input('words')).toBe('Enter at most 3 items, not 4.');
  await input('words').fill('a, b; c');
  await input('grid').fill('1,2|-2,1');
  await submit();
  await errorOf(input('grid')).toBe('List 2, item 1: This must be >= 0.');
  await input('grid').fill('1,2|2,1|4,3');
  await save();
  await expectData(api, collection, 'a', {
    grid: [
      [1, 2],
      [2, 1],
      [4, 3],
    ],
    words: ['a, b', 'c'],
  });
});

test('of three fixed inputs, a blank one is an error, null, or dropped at the end', async () => {
  const three = (type, more = {}) => ({
    type: 'array',
    items: { type },
    ...shown('fixed', { size: 3, ...more }),
  });
  const properties = {
    required: three('integer'),
    optional: three(['integer', 'null']),
    holed: three(['integer', 'null']),
    dropping: three('integer', { dropTrailingBlanks: true }),
  };
  const collection = await collectionWith(api, { properties }, { a: {} });
  const { group, input, submit, save } = await openEditor(api, { collection, row: 'a' });
  const item = (name, number) => input(`Item ${number}`, group(name));
  const fill = async (name, ...texts) => {
    for (const [index, text] of texts.entries()) await item(name, index + 1).fill(text);
  };

  await fill('required', '1', '2', '');
  await fill('optional', '1', '2', '');
  await fill('holed', '1', '', '3');
  await fill('dropping', '1', '', '3');
  await submit();
  await errorOf(item('required', 3)).toBe('Enter a value.');
  await errorOf(item('dropping', 2)).toBe('Enter a value.');
  await fill('required', '1', '', '3');
  await errorOf(item('required', 2)).toBe('Enter a value.');
  await errorOf(item('required', 3)).toBe(null);
  await fill('required', '1', '2', '3');
  await fill('dropping', '1', '2', '');
  await save();
  await expectData(api, collection, 'a', {
    required: [1, 2, 3],
    optional: [1, 2, null],
    holed: [1, null, 3],
    dropping: [1, 2],
  });
});
