import { expect, test } from 'vitest';
import { createJsonbql } from '../../src/index.js';
import { useServer } from '../support/server.js';
import { errorsOf, membersOf, schemaOf } from './support.js';

const object = (properties, required = []) => ({ type: 'object', properties, required });
const rules = object({ city: { type: 'string' }, 'floor area': { type: 'number' } }, ['city']);

const api = useServer(
  {
    tables: [
      { table: 'public.shops', writable: true, columns: { details: { typeName: 'ShopDetails', rules } } },
      { table: 'public.sales', columns: { receipt: { typeName: 'Receipt', rules, nonNull: true } } },
    ],
  },
  `create table shops (id int primary key, details jsonb, details_json_size int);
   create table sales (id int primary key, shop_id int references shops, receipt json);
   insert into shops values (1, '{"city": "Oslo", "floor area": 80}'), (2, '{"city": 7, "floor area": 20}'), (3, null);
   insert into sales values (1, 1, '{"city": "Bern"}'), (2, 2, '{"city": "Graz"}')`,
);

test('a typed column is nullable throughout, unless its rules are said to hold', async () => {
  const schema = await schemaOf(api);
  expect(membersOf(schema, 'Shop')).toMatchObject({ details: 'ShopDetails', detailsJson: 'JSON' });
  expect(membersOf(schema, 'ShopDetails')).toEqual({ city: 'String', floorArea: 'Float' });
  expect(membersOf(schema, 'ShopDetailsInput')).toEqual({ city: 'String!', floorArea: 'Decimal' });
  expect(membersOf(schema, 'Receipt')).toEqual({ city: 'String!', floorArea: 'Float' });
});

test('it is read, sorted and summed, with an error where a stored value does not fit', async () => {
  const response = await api.request(`{ shops(orderBy: { field: DETAILS_FLOOR_AREA }) {
    stats(field: DETAILS_FLOOR_AREA) { sum } nodes { details { city floorArea } detailsJson(path: "city") }
  } }`);
  expect(response.data.shops).toEqual({
    stats: { sum: '100' },
    nodes: [
      { details: { city: null, floorArea: 20 }, detailsJson: 7 },
      { details: { city: 'Oslo', floorArea: 80 }, detailsJson: 'Oslo' },
      { details: null, detailsJson: null },
    ],
  });
  expect(errorsOf(response)).toEqual([
    ['shops.nodes.0.details.city', 'The stored value 7 does not fit the type String.'],
  ]);
});

test('its filter reaches through relations both ways, typed and untyped', async () => {
  expect(
    await api.data(`{
      sales(where: { shop: { details: { floorArea: { gt: 50 } } } }) { nodes { receipt { city } shop { details { city } } } }
      shops(where: { sales: { some: { receipt: { city: { equals: "Graz" } } } }, detailsJson: { hasKey: "city" } }) {
        nodes { rowId sales(where: { receipt: { city: { startsWith: "G" } } }) { totalCount } }
      }
    }`),
  ).toEqual({
    sales: { nodes: [{ receipt: { city: 'Bern' }, shop: { details: { city: 'Oslo' } } }] },
    shops: { nodes: [{ rowId: 2, sales: { totalCount: 1 } }] },
  });
  const broken = '{ sales(where: { shop: { details: { city: { regex: "(" } } } }) { totalCount } }';
  expect(await api.error(broken)).toMatchObject({ inputPath: 'where.shop.details.city.regex' });
});

test('it is written typed or untyped, under its rules', async () => {
  const write = async (field) => {
    await api.data(`mutation { ${field} { rowId } }`);
    return (await api.sql('select details from shops where id = 9'))[0].details;
  };
  const update = (changes) => `updateShop(rowId: 9, update: { ${changes} })`;
  expect(await write('createShop(input: { rowId: 9, details: { city: "Rome", floorArea: 5 } })')).toEqual({
    city: 'Rome',
    'floor area': 5,
  });
  expect(await write(update('details: { floorArea: null }, detailsJson: { path: "x", set: 1 }'))).toEqual({
    city: 'Rome',
    x: 1,
  });
  expect(await api.error(`mutation { ${update('details: { city: null }')} { rowId } }`)).toMatchObject({
    code: 'VALIDATION_FAILED',
  });
  expect(await write(update('details: null'))).toBeNull();
  expect(await write(update('details: { city: "Pisa" }'))).toEqual({ city: 'Pisa' });
  await api.sql('delete from shops where id = 9');
  expect(await write('createShop(input: { rowId: 9, detailsJson: { city: "Rome", x: 2 } })')).toEqual({
    city: 'Rome',
    x: 2,
  });
  await api.sql('delete from shops where id = 9');

  const both =
    'mutation { createShop(input: { rowId: 9, details: { city: "A" }, detailsJson: {} }) { rowId } }';
  expect((await api.error(both)).message).toBe(
    'Invalid value at input.detailsJson: expected details or detailsJson, not both.',
  );
});

test.each([
  [{ details: { typeName: 'Details' } }, 'which needs a JSON Schema under "rules"'],
  [{ id: { typeName: 'Details', rules } }, 'which only json and jsonb can have'],
  [{ details: { rules, nonNull: true } }, 'which needs a "typeName"'],
  [
    { details: { typeName: 'Details', rules }, details_json_size: { name: 'detailsJson' } },
    'needs the field detailsJson',
  ],
  [
    { details: { typeName: 'Shop', rules } },
    'need the GraphQL type Shop. In the configuration, give the column details',
  ],
])('the columns %j stop the start', async (columns, message) => {
  await expect(
    createJsonbql({ databaseUrl: api.database.url, tables: [{ table: 'public.shops', columns }] }),
  ).rejects.toThrow(message);
});
