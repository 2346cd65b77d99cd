import fc from 'fast-check';
import { beforeAll, expect, test } from 'vitest';
import { childOf } from './support/filter-evaluator.js';
import { pageOf, walk } from './support/paging.js';
import { useServer } from './support/server.js';

const api = useServer();

// Every collation sorts these words alike, and many rows tie.
const value = fc.constantFrom(null, 1, 2, 10, 'a', 'b', true, false);
const data = fc.record(
  { a: value, b: value, list: fc.array(value, { maxLength: 2 }), word: fc.constantFrom('a', 'A', 'b', 'B') },
  { requiredKeys: [] },
);
const tags = fc.subarray(['a', 'b', 'c']);
const rows = fc
  .sample(fc.record({ data, tags, version: fc.integer({ min: 1, max: 3 }) }), { seed: 1, numRuns: 16 })
  .map((row, index) => ({
    ...row,
    key: 'aBcDeFgHiJkLmNoA'[index],
    collection: index % 4 === 3 ? 'y' : 'x',
    parentKey: index % 4 === 3 || index < 2 ? null : [null, 'a', 'B'][index % 3],
  }));

beforeAll(() =>
  api.sql(
    `insert into jsonbql.documents (collection, key, data, tags, parent_key, version, created_at)
    select *, '2026-03-01Z'::timestamptz - version * interval '1 microsecond' from jsonb_to_recordset($1)
      as row(collection text, key text, data jsonb, tags text[], "parentKey" text, version int)`,
    [JSON.stringify(rows)],
  ),
);

const fields = {
  DATA: (row, path) => path.reduce(childOf, row.data),
  TAGS: (row) => row.tags.join(''),
  COLLECTION: (row) => row.collection,
  KEY: (row) => row.key,
  PARENT_KEY: (row) => row.parentKey,
  VERSION: (row) => row.version,
  CREATED_AT: (row) => -row.version,
};

function compareBy({ field, path, direction, nulls, ignoreCase }, left, right) {
  const [a, b] = [left, right]
    .map((row) => fields[field](row, path) ?? null)
    .map((value) => (ignoreCase && typeof value === 'string' ? value.toLowerCase() : value));
  if (a === b) return 0;
  if (a === null || b === null) return (a === null) === (nulls === 'FIRST') ? -1 : 1;
  const rank = (value) => ['string', 'number', 'boolean'].indexOf(typeof value);
  return (rank(a) - rank(b) || (a < b ? -1 : 1)) * (direction === 'DESC' ? -1 : 1);
}

function sorted({ collection, orderBy }) {
  const direction = orderBy.at(-1)?.direction;
  const keys = [...orderBy, { field: 'COLLECTION', direction }, { field: 'KEY', direction }];
  return rows
    .filter((row) => !collection || row.collection === collection)
    .sort((a, b) => keys.reduce((result, key) => result || compareBy(key, a, b), 0));
}

const sortKey = fc
  .tuple(
    fc.record({
      direction: fc.constantFrom('ASC', 'DESC'),
      nulls: fc.constantFrom('FIRST', 'LAST'),
      ignoreCase: fc.boolean(),
    }),
    fc.oneof(
      fc.record({
        field: fc.constant('DATA'),
        path: fc.constantFrom(['a'], ['b'], ['list', 0], ['list', -1]),
      }),
      fc.constantFrom(
        { field: 'DATA', path: ['word'], ignoreCase: true },
        ...Object.keys(fields).flatMap((field) => (field === 'DATA' ? [] : [{ field }])),
      ),
    ),
  )
  .map(([how, what]) => ({ ...how, ...what }));
const listing = fc.record({
  collection: fc.constantFrom('x', null),
  orderBy: fc.array(sortKey, { maxLength: 4 }),
});
const side = fc.constantFrom('first', 'last');
const keysOf = (found) => found.map((row) => row.key);

test('any paging returns each row once, in order', async () => {
  const walks = fc.asyncProperty(
    listing,
    side,
    fc.integer({ min: 1, max: 6 }),
    async (variables, from, size) => {
      expect(await walk(api, { ...variables, [from]: size })).toEqual(keysOf(sorted(variables)));
    },
  );
  await fc.assert(walks, { seed: 1, numRuns: 40 });
});

test('any page between two cursors has the right rows and exact flags, even if a filter hides their rows', async () => {
  const position = fc.option(fc.nat(11), { freq: 3 });
  const window = fc.record({
    after: position,
    before: position,
    from: side,
    size: fc.nat(12),
    least: fc.nat(4),
  });
  const slices = fc.asyncProperty(
    listing,
    window,
    async (variables, { after, before, from, size, least }) => {
      const { cursors } = await pageOf(api, variables);
      const matching = sorted(variables)
        .map((row, index) => ({ ...row, index }))
        .filter((row) => row.version >= least);
      const isEarly = (row) => after !== null && row.index <= after;
      const isLate = (row) => before !== null && row.index >= before;
      const between = matching.filter((row) => !isEarly(row) && !isLate(row));
      const isCut = between.length > size;
      const where = { version: { gte: least } };
      expect(
        await pageOf(api, {
          ...variables,
          where,
          [from]: size,
          after: cursors[after],
          before: cursors[before],
        }),
      ).toMatchObject({
        keys: keysOf(
          from === 'first' ? between.slice(0, size) : between.slice(Math.max(0, between.length - size)),
        ),
        hasPreviousPage: matching.some(isEarly) || (isCut && from === 'last'),
        hasNextPage: matching.some(isLate) || (isCut && from === 'first'),
        totalCount: matching.length,
      });
    },
  );
  await fc.assert(slices, { seed: 1, numRuns: 100 });
});
