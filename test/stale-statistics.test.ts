import { beforeEach, expect, test } from 'vitest';
import { statementsDuring, useServer } from './support/server.js';
import { times } from './support/writes.js';

const api = useServer();

const fill = (collection, count) => `insert into jsonbql.documents (collection, key, data, parent_key)
  select '${collection}', n, '{}', nullif(1, n) from generate_series(1, ${count}) as n;`;
const ANALYSE = 'analyze jsonbql.documents;';
const children = (count) => times(count, (n) => ({ key: `k${n}`, parentKey: n ? `k${n - 1}` : null }));

beforeEach(() =>
  api.sql('truncate jsonbql.documents; alter table jsonbql.documents set (autovacuum_enabled = false)'),
);

test.each([
  ['of one document', fill('old', 1) + ANALYSE + fill('new', 2000)],
  ['of another collection', fill('old', 2000) + ANALYSE + fill('new', 2000)],
  ['in which one parent has every child', fill('new', 2000) + ANALYSE],
])('with statistics %s, a key and a parent are found through their own indexes', async (_name, setUp) => {
  await api.sql(setUp);
  for (const [column, index] of [
    ['key', 'documents_pkey'],
    ['parent_key', 'documents_parent'],
  ]) {
    // A subquery hides its value from the planner, as a join or a cached plan does.
    for (const [collection, key] of [
      ["'new'", "'7'"],
      ["(select 'new')", "(select '7')"],
    ]) {
      const plan = await api.sql(
        `explain select from jsonbql.documents where collection = ${collection} and ${column} = ${key} for key share`,
      );
      expect(JSON.stringify(plan)).toContain(` ${index} `);
    }
  }
});

test('a large batch does not check its parents by a plan that was made for a tiny table', async () => {
  await api.sql(fill('old', 1) + ANALYSE);
  await api.collectionOf(children(10));
  const collection = await api.collectionOf(children(10_000));
  const { document } = await api.data(`{ document(collection: "${collection}", key: "k9999") { depth } }`);
  expect(document.depth).toBe(9999);
});

test('a batch has the table analysed only if the planner knows nothing of its collection', async () => {
  await api.sql(fill('old', 1000) + ANALYSE);
  const analyses = async (collection) => {
    const statements = await statementsDuring(() => api.collectionOf(times(1000, () => ({ collection }))));
    return statements.filter(({ text }) => text.startsWith('analyze')).length;
  };
  expect([await analyses('old'), await analyses('new'), await analyses('new')]).toEqual([0, 1, 0]);
});
