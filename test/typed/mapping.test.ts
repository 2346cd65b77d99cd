import { describe, expect, test } from 'vitest';
import { parseJson } from '../../src/json/parse.js';
import { useServer } from '../support/server.js';
import { define, membersOf, schemaOf, typedCollection } from './support.js';

const api = useServer();

const object = (properties, more = {}) => ({ type: 'object', properties, ...more });
const STRING = { type: 'string' };
const keyed = (count, key, value = 1) =>
  Object.fromEntries(Array.from({ length: count }, (_, index) => [key(index), value]));
/** Keys that look like words, and not like numbers. */
const word = (index) => `k${[...String(index)].map((digit) => 'ghijklmnop'[digit]).join('')}`;

async function typesOf(typeName, dataSchema, documents = []) {
  await typedCollection(api, typeName, documents, dataSchema);
  return schemaOf(api);
}

describe('from a dataSchema', () => {
  test('each kind of value maps', async () => {
    const cases = {
      text: [STRING, 'String!'],
      flag: [{ type: 'boolean' }, 'Boolean!'],
      number: [{ type: 'number' }, 'Float!'],
      unbounded: [{ type: 'integer', minimum: 0 }, 'Integer!'],
      bounded: [{ type: 'integer', minimum: 0, exclusiveMaximum: 2 ** 31 }, 'Int!'],
      past32Bits: [{ type: 'integer', minimum: 0, maximum: 2 ** 31 }, 'Integer!'],
      int32: [{ type: 'integer', format: 'int32' }, 'Int!'],
      stars: [{ enum: [1, 2, 3] }, 'Int!'],
      day: [{ type: 'string', format: 'date' }, 'Date!'],
      instant: [{ type: 'string', format: 'date-time' }, 'DateTime!'],
      state: [{ enum: ['open', 'shut', null] }, 'KindDataState'],
      orNull: [{ type: ['string', 'null'] }, 'String'],
      anyOfNull: [{ anyOf: [{ type: 'number' }, { type: 'integer' }, { type: 'null' }] }, 'Float'],
      mixed: [{ type: ['string', 'number'] }, 'JSON!'],
      anything: [true, 'JSON'],
      map: [{ type: 'object', additionalProperties: STRING }, 'JSON!'],
      empty: [object({}), 'JSON!'],
      wide: [object(keyed(501, word, true)), 'JSON!'],
      texts: [{ type: 'array', items: STRING }, '[String!]!'],
      grid: [{ type: 'array', items: { type: 'array', items: { type: ['number', 'null'] } } }, '[[Float]!]!'],
      pair: [{ type: 'array', prefixItems: [STRING, STRING], items: false }, '[String!]!'],
      openPair: [{ type: 'array', prefixItems: [STRING, STRING] }, '[JSON]!'],
      nest: [{ type: 'array', items: { $ref: '#/properties/nest' } }, '[[[[JSON!]!]!]!]!'],
      lines: [{ type: 'array', items: object({ sku: STRING }) }, '[KindDataLine!]!'],
      filter: [object({ a: STRING }), 'KindDataFilterValue!'],
    };
    const column = (index) =>
      Object.fromEntries(Object.entries(cases).map(([key, row]) => [key, row[index]]));
    const schema = await typesOf(
      'Kind',
      object({ ...column(0), optional: STRING }, { required: Object.keys(cases) }),
    );
    expect(membersOf(schema, 'KindData')).toEqual({ ...column(1), optional: 'String' });
  });

  test('a local $ref is one type wherever it is used, and may recur', async () => {
    const dataSchema = object(
      {
        home: { $ref: '#/$defs/postal address', description: 'Where they sleep.' },
        work: { anyOf: [{ $ref: '#place' }, { type: 'null' }] },
        depot: { allOf: [{ $ref: '#place' }, object({ dock: STRING })] },
        reports: { type: 'array', items: { $ref: '#' } },
      },
      {
        title: 'A member of staff.',
        $defs: {
          'postal address': object(
            { city: STRING },
            { $anchor: 'place', required: ['city'], description: 'An address.' },
          ),
        },
      },
    );
    const schema = await typesOf('Person', dataSchema, {
      a: { reports: [{ reports: [{ home: { city: 'Oslo' } }] }] },
    });
    expect(membersOf(schema, 'PersonData')).toEqual({
      home: 'PersonDataPostalAddress',
      work: 'PersonDataPostalAddress',
      depot: 'PersonDataDepot',
      reports: '[PersonData!]',
    });
    expect(membersOf(schema, 'PersonDataDepot')).toEqual({ city: 'String!', dock: 'String' });
    const person = schema.getType('PersonData');
    expect(
      [person, person.getFields().home, schema.getType('PersonDataPostalAddress')].map(
        (part) => part.description,
      ),
    ).toEqual(['A member of staff.', 'Where they sleep.', 'An address.']);
    const { people } = await api.data(`{
      people(where: { data: { reports: { some: { reports: { some: { home: { city: { equals: "Oslo" } } } } } } } }) {
        nodes { data { reports { reports { home { city } } } } }
      }
    }`);
    expect(people.nodes).toEqual([{ data: { reports: [{ reports: [{ home: { city: 'Oslo' } }] }] } }]);
  });

  test('objects of oneOf merge, and only what all require is non-null', async () => {
    const variant = (kind, key) =>
      object({ kind: { const: kind }, [key]: STRING }, { required: ['kind', key] });
    const schema = await typesOf('Payment', { oneOf: [variant('card', 'number'), variant('bank', 'iban')] });
    expect(membersOf(schema, 'PaymentData')).toEqual({
      kind: 'PaymentDataKind!',
      number: 'String',
      iban: 'String',
    });
    expect(membersOf(schema, 'PaymentDataKind')).toEqual(['bank', 'card']);
  });

  test('draft-07 definitions work, and so does an object that requires itself', async () => {
    const schema = await typesOf('Loop', {
      $schema: 'http://json-schema.org/draft-07/schema#',
      ...object({ link: { $ref: '#/definitions/link' } }),
      definitions: { link: object({ next: { $ref: '#/definitions/link' } }, { required: ['next'] }) },
    });
    expect(membersOf(schema, 'LoopDataLinkInput')).toEqual({ next: 'LoopDataLinkInput' });
  });

  test('enum values that are no GraphQL names get one, both ways', async () => {
    const dataSchema = { enum: ['in progress', 'IN_PROGRESS', 'true', '', '3d', '__x'] };
    const schema = await typesOf('Phase', dataSchema, { a: 'in progress', b: '' });
    expect(membersOf(schema, 'PhaseData')).toEqual([
      'EMPTY',
      'IN_PROGRESS',
      'IN_PROGRESS_2',
      'TRUE',
      'X',
      '_3D',
    ]);
    const { phases } = await api.data(
      '{ phases(where: { data: { in: [IN_PROGRESS_2, EMPTY] } }) { nodes { data } } }',
    );
    expect(phases.nodes).toEqual([{ data: 'IN_PROGRESS_2' }, { data: 'EMPTY' }]);
  });

  test('the seventeenth object inside one another is JSON', async () => {
    const nested = (depth) => (depth === 0 ? STRING : object({ a: nested(depth - 1) }));
    const schema = await typesOf('Deep', nested(20));
    expect(membersOf(schema, `DeepData${'A'.repeat(15)}`)).toEqual({ a: 'JSON' });
  });
});

describe('from the documents', () => {
  test('each kind of value maps, and every field is nullable', async () => {
    const cases = {
      small: [-(2 ** 31), 2 ** 31 - 1, 'Int'],
      large: [1, 2 ** 31, 'Integer'],
      fraction: [1, 1.5, 'Float'],
      mixed: [1, '1', 'JSON'],
      day: ['2024-02-29', null, 'Date'],
      noDay: ['2024-02-29', '2023-02-29', 'String'],
      instant: ['2026-03-01T12:00:00Z', '2026-03-01T12:00:00.5+02:00', 'DateTime'],
      never: [null, null, 'JSON'],
      empty: [{}, {}, 'JSON'],
      flags: [[], [true], '[Boolean]'],
      nothing: [[], [], '[JSON]'],
      rows: [[{ a: 1 }], [{ b: 1 }], '[GuessDataRow]'],
      byId: [keyed(30, (index) => `user-${index}`), {}, 'JSON'],
      byWord: [keyed(30, word), keyed(30, (index) => word(index + 30)), 'JSON'],
      wide: [keyed(501, word), keyed(501, word), 'JSON'],
      survey: [keyed(30, (index) => `q${index}`), keyed(30, (index) => `q${index}`), 'GuessDataSurvey'],
    };
    const column = (index) =>
      Object.fromEntries(Object.entries(cases).map(([key, row]) => [key, row[index]]));
    const schema = await typesOf('Guess', undefined, { a: column(0), b: column(1) });
    expect(membersOf(schema, 'GuessData')).toEqual(column(2));
  });

  test('all documents count, however rare a key', async () => {
    const documents = { ...keyed(2500, word, { common: 1 }), last: { rare: true } };
    expect(membersOf(await typesOf('Many', undefined, documents), 'ManyData')).toEqual({
      common: 'Int',
      rare: 'Boolean',
    });
  });

  test('a root that is no object has its own type, and with no documents it is JSON', async () => {
    await typedCollection(api, 'Pair', { a: [{ x: 1 }] });
    const schema = await typesOf('Blank', undefined);
    expect([membersOf(schema, 'Pair').data, membersOf(schema, 'Blank').data]).toEqual(['[PairData]', 'JSON']);
    expect(
      await api.data('{ pairs(where: { data: { some: { x: { equals: 1 } } } }) { nodes { data { x } } } }'),
    ).toEqual({
      pairs: { nodes: [{ data: [{ x: 1 }] }] },
    });
  });
});

describe('keys that are no GraphQL names', () => {
  const NAMES = [
    ['US Gross', 'usGross_2'],
    ['usGross', 'usGross'],
    ['@id', '_id'],
    ['2020', '_2020'],
    ['größe', 'grosse'],
    ['名', 'u540d'],
    ['', 'empty'],
    ['a.b', 'aB'],
    ['it\'s \\ "odd"', 'itSOdd'],
    ['__proto__', '_proto'],
    ['__typename', '_typename'],
    ['constructor', 'constructor'],
    ['not', 'not'],
  ];

  test('each has a name that reads, filters and writes it', async () => {
    const data = parseJson(`{${NAMES.map(([key], index) => `${JSON.stringify(key)}: ${index}`)}}`);
    const name = await typedCollection(api, 'Odd', { a: data });
    const byName = Object.fromEntries(NAMES.map(([, field], index) => [field, index]));
    const filter = Object.fromEntries(
      NAMES.map(([, field], equals) => [field.replace(/^not$/, 'not_'), { equals }]),
    );
    const { odds } = await api.data(
      `query ($filter: OddDataFilter) { odds(where: { data: $filter }) { nodes { data { ${Object.keys(byName)} } } } }`,
      { filter },
    );
    expect(odds.nodes).toEqual([{ data: byName }]);

    const create =
      'mutation ($key: String, $data: OddDataInput!) { createOdd(input: { key: $key, data: $data }) { key } }';
    await api.data(create, { key: 'b', data: byName });
    await api.data(create, { key: 'c', data: {} });
    const rows = await api.sql(
      'select data::text from jsonbql.documents where collection = $1 order by key',
      [name],
    );
    expect(rows).toEqual([rows[0], rows[0], { data: '{}' }]);

    const fields = (await schemaOf(api)).getType('OddData').getFields();
    for (const [key, field] of NAMES)
      expect(fields[field].description).toBe(`The key ${JSON.stringify(key)}.`);
  });

  test('a key keeps its name when a rival comes, and when it is gone nobody inherits it', async () => {
    const name = await typedCollection(api, 'Film', { a: { 'US Gross': 1 } });
    const reinfer = async (data) => {
      await api.sql('update jsonbql.documents set data = $2 where collection = $1', [name, data]);
      await define(api, { name, inferTypes: true });
    };
    await reinfer({ 'US Gross': 1, usGross: 2 });
    const { films } = await api.data(
      '{ films { nodes { data { usGross usGross_2 } } stats(field: DATA_US_GROSS) { sum } } }',
    );
    expect(films).toEqual({ nodes: [{ data: { usGross: 1, usGross_2: 2 } }], stats: { sum: '1' } });
    await reinfer({ usGross: 2 });
    expect(membersOf(await schemaOf(api), 'FilmData')).toEqual({ usGross_2: 'Int' });
  });
});
