import fc from 'fast-check';
import { expect, test } from 'vitest';
import { useServer } from '../support/server.js';
import { typedCollection } from './support.js';

// A value goes into the response unparsed if it seems to fit, and is checked part by part otherwise. An alias
// forces the second way, so the two can be compared.

const api = useServer();

const LEAVES = {
  text: [{ type: 'string' }, ['"a"', '"\\"],\\t{\\\\"', '""']],
  float: [{ type: 'number' }, ['-0.50', '1']],
  int: [{ type: 'integer', format: 'int32' }, ['2147483647', '-2147483648', '1999999999', '3']],
  whole: [{ type: 'integer' }, ['2147483648', '-9007199254740993', '2.0']],
  flag: [{ type: 'boolean' }, ['true', 'false']],
  day: [{ type: 'string', format: 'date' }, ['"2024-02-29"']],
  instant: [{ type: 'string', format: 'date-time' }, ['"2024-02-29T10:00:00Z"']],
  choice: [{ enum: ['a', 'b c'] }, ['"a"', '"b c"']],
  json: [{}, ['{"x": [null]}', '1', 'null']],
};
const STRAYS = [
  ...Object.values(LEAVES).flatMap(([, values]) => values),
  '[]',
  '[1]',
  '{}',
  '"2023-02-29"',
  '"B_C"',
];

const mostly = (arbitrary) =>
  fc.oneof({ arbitrary, weight: 4 }, { arbitrary: fc.constantFrom(...STRAYS), weight: 1 });
const listOf = (item) => mostly(fc.array(item, { maxLength: 2 }).map((items) => `[${items}]`));

test('a value is answered alike, errors and all, whether it is parsed or not', async () => {
  const properties = Object.fromEntries(
    Object.entries(LEAVES).map(([name, [leaf]]) => {
      const row = { type: 'object', properties: { v: leaf }, required: ['v'] };
      const inner = { leaf, list: { type: 'array', items: leaf }, rows: { type: 'array', items: row } };
      return [name, { type: 'object', properties: inner }];
    }),
  );
  const collection = await typedCollection(api, 'Sample', [], { type: 'object', properties });
  for (const [name, [, values]] of Object.entries(LEAVES)) {
    const leaf = mostly(fc.constantFrom(...values));
    const documents = fc
      .tuple(leaf, listOf(leaf), listOf(mostly(leaf.map((value) => `{"v": ${value}}`))))
      .map(([one, list, rows]) => `{"${name}": {"leaf": ${one}, "list": ${list}, "rows": ${rows}}}`);
    await api.sql('delete from jsonbql.documents');
    await api.sql(
      'insert into jsonbql.documents (collection, key, data) select $1, key, data from unnest($2::jsonb[]) with ordinality as given(data, key)',
      [collection, fc.sample(documents, { seed: 11, numRuns: 60 })],
    );
    const ask = (alias) =>
      api.request(
        `{ samples(first: 60) { nodes { data { ${alias} ${name} { leaf list rows { __typename v } } } } } }`,
      );
    const [unparsed, parsed] = [await ask(''), await ask(`${name}:`)];
    const withoutPlaces = ({ data, errors }) => ({
      data,
      errors: errors.map(({ path, message }) => [path, message]),
    });
    expect(withoutPlaces(unparsed), name).toEqual(withoutPlaces(parsed));
    expect(new Set(parsed.errors.map(({ extensions }) => extensions.code))).toEqual(
      new Set(['VALIDATION_FAILED']),
    );
  }
});
