import fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { useServer } from '../support/server.js';
import { typedCollection } from './support.js';

// Each generator makes a pair: a typed input, and the untyped one that a person would write for it.

const api = useServer();
const SEED = 7;

const number = fc.constantFrom(-1, 0, 1, 2.5, 10);
const text = fc.constantFrom('', 'a', 'A', 'ab', 'B%', 'é');
const instant = fc.constantFrom(
  '2026-03-01T00:00:00Z',
  '2026-03-01T02:00:00+02:00',
  '2026-03-02T00:00:00.5Z',
);
const maybe = (value) => fc.option(value, { freq: 6 });
const some = (fields) => fc.record(fields, { requiredKeys: [], noNullPrototype: true });
const list = (item) => fc.array(maybe(item), { maxLength: 3 });
const data = some({
  n: maybe(number),
  'the text': maybe(text),
  at: maybe(instant),
  words: maybe(list(text)),
  inner: maybe(some({ n: maybe(number), rows: maybe(list(some({ n: maybe(number), s: maybe(text) }))) })),
});

const pair = (typed, untyped) => ({ typed, untyped });
const operator = (names, operand, toUntyped = (part) => part) =>
  fc
    .tuple(fc.constantFrom(...names), operand)
    .map(([name, value]) => pair({ [name]: value }, toUntyped({ [name]: value })));
const comparison = (operand, toUntyped?) =>
  fc.oneof(
    operator(['equals', 'gt', 'gte', 'lt', 'lte'], operand, toUntyped),
    operator(['in'], fc.array(operand, { maxLength: 3 }), toUntyped),
  );
const wrapped = (name, filter, toUntyped = (part) => ({ [name]: part })) =>
  filter.map(({ typed, untyped }) => pair({ [name]: typed }, toUntyped(untyped)));
const isNull = fc.boolean().map((wanted) => {
  const isPresent = { exists: true, not: { type: 'NULL' } };
  return pair({ isNull: wanted }, wanted ? { not: isPresent } : isPresent);
});
const orCommon = (...own) => fc.oneof(...own, ...own, isNull, wrapped('not', fc.oneof(...own, isNull)));

const numberFilter = orCommon(comparison(number));
const instantFilter = orCommon(comparison(instant, (dateTime) => ({ dateTime })));
const textFilter = orCommon(
  comparison(text),
  operator(['contains', 'startsWith', 'endsWith', 'like'], text, (part) => ({ text: part })),
  operator(['equals', 'gt', 'contains'], text).map(({ typed }) =>
    pair({ ...typed, ignoreCase: true }, { text: { ...typed, ignoreCase: true } }),
  ),
);
const listFilter = (item, ...more) =>
  orCommon(
    ...['some', 'every', 'none'].map((name) => wrapped(name, item)),
    wrapped('length', comparison(fc.nat(3))),
    fc
      .tuple(fc.integer({ min: -2, max: 2 }), item)
      .map(([index, { typed, untyped }]) =>
        pair({ at: { index, is: typed } }, { path: [index], and: [untyped] }),
      ),
    ...more,
  );

function objectFilter(fields) {
  const field = fc.oneof(
    ...fields.map(([name, key, filter]) => wrapped(name, filter, (part) => ({ path: [key], and: [part] }))),
  );
  const several = fc
    .uniqueArray(field, { minLength: 1, maxLength: 2, selector: ({ typed }) => Object.keys(typed)[0] })
    .map((all) =>
      pair(Object.assign({}, ...all.map(({ typed }) => typed)), { and: all.map(({ untyped }) => untyped) }),
    );
  const joined = (name) =>
    fc
      .array(several, { minLength: 1, maxLength: 3 })
      .map((all) =>
        pair({ [name]: all.map(({ typed }) => typed) }, { [name]: all.map(({ untyped }) => untyped) }),
      );
  return orCommon(several, several, joined('and'), joined('or'));
}

const rowFilter = objectFilter([
  ['n', 'n', numberFilter],
  ['s', 's', textFilter],
]);
const dataFilter = objectFilter([
  ['n', 'n', numberFilter],
  ['theText', 'the text', textFilter],
  ['at', 'at', instantFilter],
  [
    'words',
    'words',
    listFilter(textFilter, operator(['equals', 'contains'], fc.array(text, { maxLength: 2 }))),
  ],
  [
    'inner',
    'inner',
    objectFilter([
      ['n', 'n', numberFilter],
      ['rows', 'rows', listFilter(rowFilter)],
    ]),
  ],
]);

const PATHS = { DATA_N: 'n', DATA_THE_TEXT: 'the text', DATA_AT: 'at', DATA_INNER_N: 'inner.n' };
const FACETS = { ...PATHS, DATA_WORDS: 'words', DATA_INNER_ROWS_S: 'inner.rows[*].s' };
const order = fc.record({
  field: fc.constantFrom(...Object.keys(PATHS)),
  direction: fc.constantFrom('ASC', 'DESC'),
  nulls: fc.constantFrom('FIRST', 'LAST'),
});

const QUERY = `query (
  $collection: String, $size: Int, $field: ThingField!, $path: Path,
  $typed: ThingDataFilter!, $typedOrder: [ThingOrder!], $untyped: JsonFilter!, $untypedOrder: [DocumentOrder!]
) {
  typed: things(where: { data: $typed }, orderBy: $typedOrder, first: $size) {
    totalCount pageInfo { hasNextPage endCursor } facet(field: $field) { value count }
    nodes { key data { n theText at words inner { n rows { n s } } } }
  }
  untyped: documents(collection: $collection, where: { data: [$untyped] }, orderBy: $untypedOrder, first: $size) {
    totalCount pageInfo { hasNextPage endCursor } facet(path: $path) { value count }
    nodes { key data }
  }
}`;

/** A document as the typed selection shows it: a missing key is null. */
function asSelected({ n = null, 'the text': theText = null, at = null, words = null, inner = null }) {
  const rows = inner?.rows?.map((row) => row && { n: null, s: null, ...row }) ?? null;
  return { n, theText, at, words, inner: inner && { n: inner.n ?? null, rows } };
}

let collection: string;
beforeAll(async () => {
  collection = await typedCollection(api, 'Thing', { ...fc.sample(data, { seed: SEED, numRuns: 80 }) });
});

test('a typed query and its untyped twin return the same rows, values, cursors and facets', async () => {
  let selective = 0;
  await fc.assert(
    fc.asyncProperty(
      dataFilter,
      fc.array(order, { maxLength: 2 }),
      fc.integer({ min: 1, max: 80 }),
      fc.constantFrom(...Object.keys(FACETS)),
      async (filters, typedOrder, size, field) => {
        const untypedOrder = typedOrder.map(({ field, ...rest }) => ({ ...rest, path: PATHS[field] }));
        const variables = {
          collection,
          ...filters,
          typedOrder,
          untypedOrder,
          size,
          field,
          path: FACETS[field],
        };
        const { typed, untyped } = await api.data(QUERY, variables);
        const nodes = untyped.nodes.map(({ key, data }) => ({ key, data: asSelected(data) }));
        expect(typed).toEqual({ ...untyped, nodes });
        if (typed.totalCount > 0 && typed.totalCount < 80) selective++;
      },
    ),
    { seed: SEED, numRuns: 150 },
  );
  expect(selective).toBeGreaterThan(75);
});
