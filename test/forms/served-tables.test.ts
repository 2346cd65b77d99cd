import { expect, onTestFinished, test } from 'vitest';
import { startServer, useServer } from '../support/server.js';

const tables = [
  {
    table: 'shop.items',
    writable: true,
    columns: { price: { rules: { minimum: 0 } }, secret: { hidden: true } },
  },
  'shop.makers',
];
const forms = {
  collections: { people: { 'pets[*].name': { label: 'Called' } } },
  tables: {
    'shop.items': {
      grid: { widget: 'delimited', delimiter: ';' },
      'extra_facts.note': { widget: 'textarea' },
    },
  },
};
const api = useServer(
  { tables, forms },
  `create extension hstore;
   create schema shop;
   create type shop.stock as enum ('in stock', 'gone');
   create table shop.makers (code text primary key);
   create table shop.items (
     id bigint generated always as identity primary key, maker_code text references shop.makers,
     price numeric(8, 2) not null, states shop.stock[] not null default '{}', grid int[][], days daterange,
     attrs hstore, extra_facts jsonb, body xml, secret text);
   comment on table shop.items is 'For sale.';
   comment on column shop.items.price is 'In euros.';`,
);

async function itemColumns(selection) {
  const { servedTables } = await api.data(`{ servedTables { typeName columns { name ${selection} } } }`);
  const { columns } = servedTables.find(({ typeName }) => typeName === 'Item');
  return Object.fromEntries(columns.map(({ name, ...rest }) => [name, Object.values(rest)]));
}

test('servedTables names the types, root fields, keys and relations', async () => {
  const { servedTables } = await api.data(`{ servedTables {
    typeName sqlName description listField rowField key canWrite
    relations { name typeName isMany columns targetColumns } } }`);
  expect(servedTables).toEqual([
    {
      typeName: 'Item',
      sqlName: 'shop.items',
      description: 'For sale.',
      listField: 'items',
      rowField: 'item',
      key: ['rowId'],
      canWrite: true,
      relations: [
        { name: 'maker', typeName: 'Maker', isMany: false, columns: ['makerCode'], targetColumns: ['code'] },
      ],
    },
    {
      typeName: 'Maker',
      sqlName: 'shop.makers',
      description: null,
      listField: 'makers',
      rowField: 'maker',
      key: ['code'],
      canWrite: false,
      relations: [
        { name: 'items', typeName: 'Item', isMany: true, columns: ['code'], targetColumns: ['makerCode'] },
      ],
    },
  ]);
});

test('each served column tells its type, and a hidden one is absent', async () => {
  expect(await itemColumns('enumValue kind scalar dimensions isNullable hasDefault isGenerated')).toEqual({
    rowId: ['ROW_ID', 'SCALAR', 'BigInt', 0, false, true, true],
    makerCode: ['MAKER_CODE', 'SCALAR', 'String', 0, true, false, false],
    price: ['PRICE', 'SCALAR', 'Decimal', 0, false, false, false],
    states: ['STATES', 'ARRAY', 'Stock', 1, false, true, false],
    grid: ['GRID', 'ARRAY', 'Int', 2, true, false, false],
    days: ['DAYS', 'RANGE', 'Date', 0, true, false, false],
    attrs: ['ATTRS', 'MAP', 'StringMap', 0, true, false, false],
    extraFacts: ['EXTRA_FACTS', 'JSON', 'JSON', 0, true, false, false],
    body: ['BODY', 'XML', 'String', 0, true, false, false],
  });
});

test('a column tells its comment, rules and choices', async () => {
  const { price, states } = await itemColumns('sqlName sqlType description rules choices { name label }');
  expect(price).toEqual(['price', 'numeric(8,2)', 'In euros.', { minimum: 0 }, null]);
  expect(states.at(-1)).toEqual([
    { name: 'IN_STOCK', label: 'in stock' },
    { name: 'GONE', label: 'gone' },
  ]);
});

test("the configuration's form settings are served", async () => {
  const { grid, extraFacts, price } = await itemColumns('formFields { path settings }');
  expect([grid, extraFacts, price].flat()).toEqual([
    [{ path: '', settings: { widget: 'delimited', delimiter: ';' } }],
    [{ path: 'note', settings: { widget: 'textarea' } }],
    [],
  ]);
  expect(
    await api.data(
      `{ people: formFields(collection: "people") { path settings } other: formFields(collection: "constructor") { path } }`,
    ),
  ).toEqual({ people: [{ path: 'pets[*].name', settings: { label: 'Called' } }], other: [] });
});

const onItems = (settings) => ({ tables: { 'shop.items': settings } });

test.each([
  [
    { tables: { items: {} } },
    'Mend forms.tables["items"]: no such table is served. Name one of shop.items, shop.makers.',
  ],
  [onItems({ secret: {} }), 'no column "secret" is served. Name one of id, maker_code, price,'],
  [
    onItems({ price: { widget: 'range' } }),
    'the widget range cannot edit "price", of type numeric(8,2). Use one of number, text, select, radio, json, hidden.',
  ],
  [onItems({ 'price.net': {} }), 'no path leads into "price", of type numeric(8,2).'],
  [onItems({ price: { lable: 'Cost' } }), 'forms.tables.shop.items.price: Unrecognized key: "lable"'],
  [onItems({ grid: { minItems: 3, maxItems: 2 } }), 'expected minItems to be at most maxItems'],
  [onItems({ grid: { outerDelimiter: ', ' } }), 'expected delimiter and outerDelimiter to differ'],
  [
    { collections: { people: { 'pets[x]': {} } } },
    'Invalid path "pets[x]" at forms.collections["people"]: expected an index',
  ],
])('the server does not start with the forms %j', async (forms, message) => {
  await expect(startServer({ databaseUrl: api.database.url, tables, forms })).rejects.toThrow(message);
});

test('a JSON Schema may have x-form, and one that the console could not follow is refused', async () => {
  const define =
    'mutation ($s: JSON) { defineCollection(input: { name: "notes", dataSchema: $s }) { dataSchema } }';
  const schemaWith = (settings) => ({ s: { properties: { text: { type: 'string', 'x-form': settings } } } });
  const good = schemaWith({ widget: 'textarea', maxItems: 3 });
  expect((await api.data(define, good)).defineCollection.dataSchema).toEqual(good.s);
  expect(await api.error(define, schemaWith({ size: 0 }))).toMatchObject({
    code: 'BAD_USER_INPUT',
    message:
      'Invalid JSON Schema at input.dataSchema: #/properties/text/x-form/size: Too small: expected number to be >=1.',
  });
});

test('setWithNulls puts a null element into an array column, but not into tags', async () => {
  await api.sql('insert into shop.items (price) values (1)');
  await api.data(
    'mutation { updateItem(rowId: 1, update: { states: { setWithNulls: [GONE, null] } }) { price } }',
  );
  expect(await api.sql('select states::text from shop.items')).toEqual([{ states: '{gone,NULL}' }]);

  const collection = await api.collectionOf({ a: {} });
  const setTags = `mutation { updateDocument(collection: "${collection}", key: "a", update: { tags: { setWithNulls: [null] } }) { key } }`;
  expect(await api.error(setTags)).toMatchObject({
    code: 'BAD_USER_INPUT',
    inputPath: 'update.tags.setWithNulls[0]',
  });
});

test('a caller is told only of what it may read, and whether it may write', async () => {
  const access = [{ role: 'anonymous', table: 'shop.items', can: ['read'] }];
  const guarded = await startServer({
    databaseUrl: api.database.url,
    jwtSecret: 'x'.repeat(32),
    tables,
    forms,
    access,
  });
  onTestFinished(guarded.close);
  expect(
    await guarded.data(
      '{ servedTables { typeName canWrite relations { name } } formFields(collection: "people") { path } }',
    ),
  ).toEqual({ servedTables: [{ typeName: 'Item', canWrite: false, relations: [] }], formFields: [] });
});
