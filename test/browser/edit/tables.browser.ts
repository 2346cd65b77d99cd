import { expect, test } from 'vitest';
import { useServer } from '../../support/server.js';
import { expectAccessible, openConsole } from '../support/page.js';
import { errorOf, openEditor } from './editor.js';

const details = { type: 'object', properties: { colour: { type: 'string', minLength: 3 } } };
const api = useServer(
  {
    documents: false,
    tables: [
      { table: 'items', writable: true, columns: { details: { rules: details, typeName: 'Details' } } },
      { table: 'makers', writable: true },
      { table: 'shelves', writable: true },
    ],
    forms: {
      tables: {
        items: { size: { widget: 'fixed', size: 3, itemsRequired: false }, labels: { widget: 'json' } },
      },
    },
  },
  `create extension hstore;
   create type stock as enum ('in stock', 'sold out');
   create table makers (id int primary key, name text);
   insert into makers values (1, 'Acme'), (2, 'Bolt');
   create table items (
     id bigint generated always as identity primary key, name text not null unique, maker_id int references makers,
     price numeric check (price >= 0), count int, state stock not null default 'in stock', states stock[],
     seen timestamptz, size int[], grid int[][], attrs hstore, labels hstore, ages int4range, during tstzrange,
     details jsonb, raw json, body xml);
   create table shelves (state stock, day date, note text, primary key (state, day));
   insert into shelves values ('sold out', '2026-03-01', 'old'), ('in stock', '2026-03-01', 'other');`,
);

async function itemWith(columns, values) {
  const [{ id }] = await api.sql(`insert into items (${columns}) values (${values}) returning id`);
  return { table: 'Item', row: JSON.stringify({ rowId: id }) };
}

async function stored(name, ...columns) {
  const [row] = await api.sql(
    `select ${columns.map((column) => `(${column})::text as "${column}"`)} from items where name = $1`,
    [name],
  );
  return Object.values(row);
}

test('a new row takes a value of each kind of column, and defaults for the rest', async () => {
  const { page, form, input, group, combobox, option, button, submit, save } = await openEditor(api, {
    table: 'Item',
  });

  await submit();
  await errorOf(input('name')).toBe('Enter a value.');
  await input('name').fill('Kite');
  await combobox('makerId').fill('bol');
  await option('2 Bolt').click();
  await input('price').fill('12345678901234567890.10');
  await combobox('states').click();
  await option('sold out').click();
  await input('seen').fill('2026-03-01 12:00:00.000001+02');
  await input('Item 1').fill('1');
  await input('Item 3').fill('3');
  await input('grid').fill('1,2|2,1|4,3');
  await button('Add a row').click();
  await page.keyboard.type('a"=>b');
  await input('Value 1').fill('NULL');
  await input('labels').fill('{"k": null}');
  await input('Lower bound', group('ages')).fill('3');
  await input('Upper bound', group('during')).fill('2026-03-01');
  await input('colour').fill('red');
  await input('raw').fill('[9007199254740993]');
  await input('body').fill('<a>b</a>');
  expect(await form.getByText('rowId').count()).toBe(0);
  await expectAccessible(page);
  await save();

  expect(
    await stored(
      'Kite',
      'maker_id',
      'price',
      'count',
      'state',
      'states',
      "seen at time zone 'UTC'",
      'size',
      'grid',
    ),
  ).toEqual([
    '2',
    '12345678901234567890.10',
    null,
    'in stock',
    '{"sold out"}',
    '2026-03-01 10:00:00.000001',
    '{1,NULL,3}',
    '{{1,2},{2,1},{4,3}}',
  ]);
  expect(
    await stored('Kite', 'attrs', 'labels', 'ages', "during = '(,2026-03-01Z)'", 'details', 'raw', 'body'),
  ).toEqual([
    '"a\\"=>b"=>"NULL"',
    '"k"=>NULL',
    '[3,)',
    'true',
    '{"colour": "red"}',
    '[9007199254740993]',
    '<a>b</a>',
  ]);
});

test('an edit sends only its columns, and within hstore and JSON only its keys', async () => {
  const view = await itemWith(
    'name, price, seen, size, attrs, details, raw',
    `'Top', 1.10, '2026-03-01 12:00:00.123456Z', '{7,8,9}', 'a=>1,b=>2,c=>3', '{"colour": "red", "n": 1.0}', 'null'`,
  );
  const { input, button, choose, switchTo, submit, save, mutations } = await openEditor(api, view);

  await input('Key 2').fill('a');
  await submit();
  await errorOf(input('Key 2')).toBe('The key "a" is there twice.');
  await button('Remove row 2').click();
  await button('Value 2 is null').click();
  await choose('attrs', 'Edit as JSON');
  expect(await input('attrs').innerText()).toBe('{\n  "a": "1",\n  "c": null\n}');
  for (const [index, text] of ['1', '2', ''].entries()) await input(`Item ${index + 1}`).fill(text);
  await input('colour').fill('blue');
  await switchTo('JSON');
  await switchTo('Form');
  await save();

  expect(mutations.map(({ update }) => update)).toEqual([
    {
      size: { setWithNulls: [1, 2, null] },
      attrs: { merge: { c: null }, remove: ['b'] },
      detailsJson: [{ path: ['colour'], set: 'blue' }],
    },
  ]);
  expect(await stored('Top', 'price', "seen at time zone 'UTC'", 'size', 'attrs', 'details', 'raw')).toEqual([
    '1.10',
    '2026-03-01 12:00:00.123456',
    '{1,2,NULL}',
    '"a"=>"1", "c"=>NULL',
    '{"n": 1.0, "colour": "blue"}',
    'null',
  ]);
});

test('a range refuses a lower bound above the upper, and may be unbounded or empty', async () => {
  const view = await itemWith('name, ages, during', `'Yoyo', '[0,10)', '[2026-01-01,)'`);
  const { input, group, combobox, checkbox, submit, save, mutations } = await openEditor(api, view);

  await input('Lower bound', group('ages')).fill('11');
  await submit();
  await errorOf(group('ages')).toBe('The lower bound is above the upper bound.');
  expect(mutations).toEqual([]);
  await input('Lower bound', group('ages')).fill('');
  await combobox('Upper bound is', group('ages')).selectOption('included');
  await checkbox('Empty: it holds nothing', group('during')).check();
  await save();
  expect(await stored('Yoyo', 'ages', 'during')).toEqual(['(,11)', 'empty']);
});

test("PostgreSQL's refusals and a column's rules appear beside their columns", async () => {
  await itemWith('name', `'Taken'`);
  const { input, combobox, submit } = await openEditor(api, await itemWith('name', `'Ball'`));

  for (const [control, text, message] of [
    [input('price'), '-1', /^Cannot write price of this Item: a check fails/],
    [input('count'), '3000000000', /^Int cannot represent non 32-bit signed integer value/],
    [combobox('makerId'), '9', /the row that it refers to does not exist/],
    [input('grid'), '1,2|3', /^Item 2: .* must be rectangular/],
    [input('colour'), 'x', /^This must not have fewer than 3 characters/],
    [input('body'), '<a>', /invalid XML/],
    [input('name'), 'Taken', /another row has the same value/],
  ]) {
    await control.fill(text);
    await submit();
    await errorOf(control).toMatch(message);
    await control.fill('');
  }
  expect(await stored('Ball', 'price', 'details')).toEqual([null, null]);
});

test('a row with a key of two columns notices a change to the same column, and can be deleted', async () => {
  const view = { table: 'Shelf', row: '{"state":"SOLD_OUT","day":"2026-03-01"}' };
  const notes = async () =>
    (await api.sql('select note from shelves order by state')).map(({ note }) => note);
  const { page, form, input, button, submit } = await openEditor(api, view);

  expect(await input('state').isEditable()).toBe(false);
  await input('note').fill('mine');
  await api.sql("update shelves set note = 'theirs' where note = 'old'");
  await submit();
  await form.getByText('Both of you changed this').waitFor();
  expect(await notes()).toEqual(['other', 'theirs']);
  await button('Save these choices').click();
  await form.waitFor({ state: 'detached' });
  expect(await notes()).toEqual(['other', 'mine']);

  await button('Delete', page).click();
  await button('Delete', page.getByRole('dialog', { name: 'Delete this row?' })).click();
  await expect.poll(notes).toEqual(['other']);
});

test('a row that others refer to is not deleted, and the dialog says why', async () => {
  await itemWith('name, maker_id', `'Anvil', 1`);
  const page = await openConsole(api, { table: 'Maker', row: '{"rowId":1}' });
  const dialog = page.getByRole('dialog', { name: 'Delete this row?' });

  await page.getByRole('button', { name: 'Delete' }).click();
  await dialog.getByRole('button', { name: 'Delete' }).click();
  await dialog.getByText('other rows still refer to it').waitFor();
  expect(await api.sql('select id from makers order by id')).toEqual([{ id: 1 }, { id: 2 }]);
});
