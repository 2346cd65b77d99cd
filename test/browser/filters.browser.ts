import { expect, test } from 'vitest';
import { ExactNumber } from '../../src/json/value.js';
import { useServer } from '../support/server.js';
import { addFilter, button, count, keys, show, viewOf } from './support/grid.js';
import { expectAccessible, openConsole, textsOf } from './support/page.js';

const api = useServer();

const BOOKS = [
  {
    key: 'a',
    tags: ['old'],
    data: {
      title: 'Blue Water',
      author: { name: 'Ann' },
      pages: 90,
      isOut: true,
      sold: '2026-01-05T10:00:00+02:00',
      addedAt: 1700000000000,
      topics: ['sea', 'fish'],
      parts: [{ no: 1 }],
      note: null,
    },
  },
  {
    key: 'b',
    tags: ['old', 'rare'],
    data: {
      title: 'Red Sand',
      author: { name: 'Bo', 'e-mail': 'b@example.com' },
      pages: 300,
      isOut: false,
      sold: '2026-02-01',
      addedAt: 1800000000000,
      topics: ['sea'],
      parts: [{ no: 1 }, { no: 2 }],
      note: 'torn',
    },
  },
  {
    key: 'c',
    data: {
      title: 'Sandstone',
      author: { name: 'Ann' },
      pages: new ExactNumber('9007199254740993'),
      topics: 'rock',
    },
  },
];

const operatorsOf = (page) => textsOf(page.getByLabel('Operator').locator('option'));

test('the builder completes a path, offers the operators of its type, and works by keyboard', async () => {
  const page = await openConsole(api, { collection: await api.collectionOf(BOOKS) });
  await keys(page).toBe('a b c');
  await page.keyboard.press('f');
  await page.getByLabel('Path', { exact: true }).and(page.locator(':focus')).pressSequentially('nam');
  await textsOf(page.getByRole('listbox').getByRole('option')).toEqual(['author.nameAnn', 'nam']);
  await expectAccessible(page);
  await page.keyboard.press('Enter');
  const presence = ['is null', 'has a value', 'exists', 'is missing'];
  await operatorsOf(page).toEqual([
    'is',
    'is not',
    'is one of',
    'contains',
    'does not contain',
    'starts with',
    'ends with',
    'matches the regex',
    ...presence,
  ]);
  await page.keyboard.type('Ann');
  await page.keyboard.press('Enter');
  await keys(page).toBe('a c');
  await count(page).toBe('2 documents');
  expect(viewOf(page).at(-1)).toEqual(['filter', '["data.author.name","is","Ann"]']);

  await button(page, 'name is Ann').click();
  await page.getByLabel('Path', { exact: true }).fill('pages');
  await page.keyboard.press('Enter');
  await operatorsOf(page).toEqual([
    'is',
    'is not',
    'is one of',
    '≥',
    '>',
    '≤',
    '<',
    'is within',
    ...presence,
  ]);
  await page.keyboard.press('Enter');
  await page.getByText('Type a number, such as 4.5.').waitFor();
  await expectAccessible(page);
  await page.getByRole('combobox', { name: 'Value' }).fill('9007199254740993');
  await page.keyboard.press('Enter');
  await keys(page).toBe('c');
  await button(page, 'Remove the filter on pages').click();
  await keys(page).toBe('a b c');
});

test('each kind of operand can be typed', async () => {
  const collection = await api.collectionOf(BOOKS);
  const page = await openConsole(api, { collection });
  for (const [expected, ...filter] of [
    ['b', 'isOut', 'is', 'false'],
    ['a', 'sold', 'is within', '2026-01-05 08:00', '2026-02-01'],
    ['b', 'addedAt', 'is after', '2023-11-14 22:13:20'],
    ['b c', 'title', 'contains', 'SAND'],
    ['b', 'author', 'contains the JSON', '{"e-mail": "b@example.com"}'],
    ['c', 'note', 'is missing'],
  ]) {
    await keys(page).toBe('a b c');
    await addFilter(page, ...filter);
    await keys(page).toBe(expected);
    await show(page, { collection });
  }
});

test('each operator finds what it says', async () => {
  const collection = await api.collectionOf(BOOKS);
  const page = await openConsole(api, { collection });
  // No two in a row find the same, so each is seen to arrive.
  for (const [expected, ...filter] of [
    ['b', 'data.author.name', 'isNot', 'Ann'],
    ['a b', 'data.pages', 'oneOf', [90, 300]],
    ['b c', 'data.pages', 'gte', 300],
    ['c', 'data.pages', 'gt', 300],
    ['a b', 'data.pages', 'lte', 300],
    ['a', 'data.pages', 'lt', 300],
    ['c', 'data.title', 'startsWith', 'sand'],
    ['b', 'data.title', 'endsWith', 'sand'],
    ['a', 'data.title', 'notContains', 'sand'],
    ['a b', 'data.title', 'regex', '^\\w+ [A-Z]'],
    ['a c', 'data.topics', 'oneOf', ['fish', 'rock']],
    ['a', 'data.topics', 'allOf', ['sea', 'fish']],
    ['b', 'data.topics', 'length', 1],
    ['a b', 'data.parts[*].no', 'is', 1],
    ['b', 'data.author', 'hasKey', 'e-mail'],
    ['a', 'data.note', 'isNull'],
    ['b', 'data.note', 'notNull'],
    ['a b', 'data.note', 'exists'],
    ['a c', 'tags', 'isNot', 'rare'],
    ['b', 'tags', 'startsWith', 'ra'],
    ['none', 'key', 'is', '") { key } } #'],
    ['a b c', 'createdAt', 'gt', '2020-01-01'],
    ['none', 'data.title', 'unheardOf', 1],
  ]) {
    await show(page, { collection, filter: JSON.stringify(filter) });
    await keys(page).toBe(expected);
  }
  await button(page, 'data.title cannot be read').waitFor();
});

test('the search finds parts of texts, keys and tags as they are typed, and an empty result leads back', async () => {
  const page = await openConsole(api, { collection: await api.collectionOf(BOOKS) });
  await keys(page).toBe('a b c');
  await page.keyboard.press('/');
  await page.keyboard.type('SAN');
  await keys(page).toBe('b c');
  await page.keyboard.type(' rar 300 b@example.');
  await keys(page).toBe('b');
  await page.getByLabel('Search', { exact: true }).fill('.*"\\');
  await keys(page).toBe('none');
  await expectAccessible(page);
  await button(page, 'Clear the filters').click();
  await keys(page).toBe('a b c');
  expect(await page.getByLabel('Search', { exact: true }).inputValue()).toBe('');
});

test("a filter that the server refuses shows the server's reason, and can be mended", async () => {
  const filter = '["data.title","regex","("]';
  const page = await openConsole(api, { collection: await api.collectionOf(BOOKS), filter });
  await page.getByRole('alert').getByText('parentheses () not balanced').waitFor();
  await expectAccessible(page);
  await button(page, 'title matches the regex (').click();
  await page.getByRole('combobox', { name: 'Value' }).fill('^R');
  await page.keyboard.press('Enter');
  await keys(page).toBe('b');
});
