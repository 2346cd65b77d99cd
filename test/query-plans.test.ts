import { beforeAll, expect, test } from 'vitest';
import { pageOf } from './support/paging.js';
import { statementsDuring, useServer } from './support/server.js';

const api = useServer();

beforeAll(async () => {
  await api.sql(`insert into jsonbql.documents (collection, key, data, tags, created_at)
    select 'c', 'k' || (100000 + n),
      jsonb_build_object('user', jsonb_build_object('id', n), 'items', jsonb_build_array(jsonb_build_object('sku', n)), 'only' || n, 1),
      array['t' || n], '2026-03-01Z'::timestamptz + n / 3 * interval '1 second'
    from generate_series(1, 20000) as n`);
  await api.sql('vacuum analyze jsonbql.documents');
});

const stepsOf = (plan) => [plan, ...(plan.Plans ?? []).flatMap(stepsOf)];

/** The steps that PostgreSQL runs for the one statement that `work` sends. */
async function planOf(work) {
  const [{ text, values }] = await statementsDuring(work);
  const [row] = await api.sql(`explain (analyze, format json) ${text}`, values);
  return stepsOf(row['QUERY PLAN'][0].Plan).filter((step) => step['Actual Loops'] > 0);
}

test.each([
  [{ data: { contains: { user: { id: 7 } } } }, 'documents_data_gin'],
  [{ data: { path: 'user', contains: { id: 7 } } }, 'documents_data_gin'],
  [{ data: { path: 'user.id', equals: 7 } }, 'documents_data_gin'],
  [{ data: { path: 'user.id', in: [7, -7] } }, 'documents_data_gin'],
  [{ data: { path: 'items[0].sku', equals: 7 } }, 'documents_data_gin'],
  [{ data: { path: 'items[*].sku', equals: 7 } }, 'documents_data_gin'],
  [{ data: { path: 'items', some: { path: 'sku', equals: 7 } } }, 'documents_data_gin'],
  [{ data: { path: 'user.id', or: [{ equals: 7 }, { equals: -7 }] } }, 'documents_data_gin'],
  [{ data: { hasKey: 'only7' } }, 'documents_data_keys_gin'],
  [{ data: { hasAnyKeys: ['only7', 'other'] } }, 'documents_data_keys_gin'],
  [{ data: { hasAllKeys: ['only7', 'user'] } }, 'documents_data_keys_gin'],
  [{ tags: { overlaps: ['t7', 'other'] } }, 'documents_tags_gin'],
  [{ tags: { contains: ['t7'] } }, 'documents_tags_gin'],
])('%j uses %s', async (where, index) => {
  const steps = await planOf(async () => expect(await api.keysWhere('c', where)).toEqual(['k100007']));
  expect(steps.map((step) => step['Index Name'])).toContain(index);
});

test.each(
  [
    ['KEY', 'documents_pkey'],
    ['CREATED_AT', 'documents_created_at'],
  ].flatMap(([field, index]) =>
    ['ASC', 'DESC'].flatMap((direction) => [
      [field, direction, 'first', 'after', index],
      [field, direction, 'last', 'before', index],
    ]),
  ),
)('a deep page by %s %s, with %s and %s, is a range of %s', async (field, direction, size, side, index) => {
  const orderBy = { field, direction };
  const { endCursor } = await pageOf(api, {
    collection: 'c',
    orderBy,
    where: { key: { equals: 'k110000' } },
  });
  const steps = await planOf(() =>
    api.data(
      `query ($orderBy: [DocumentOrder!]) {
        documents(collection: "c", orderBy: $orderBy, ${size}: 20, ${side}: "${endCursor}") {
          nodes { data } pageInfo { hasNextPage hasPreviousPage }
        }
      }`,
      { orderBy },
    ),
  );
  const scans = steps.filter((step) => step['Relation Name']);
  const rowsRead = scans.map((scan) => scan['Actual Rows'] + (scan['Rows Removed by Filter'] ?? 0));
  // One row settles the flag behind the page, and one past its end the flag ahead.
  expect(rowsRead).toEqual([1, 21]);
  expect(scans[1]).toMatchObject({ 'Index Name': index, 'Index Cond': expect.stringMatching(/[<>]/) });
});
