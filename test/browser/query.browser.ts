import { expect, test } from 'vitest';
import { useServer } from '../support/server.js';
import { button, keys } from './support/grid.js';
import { expectAccessible, openConsole } from './support/page.js';

const api = useServer(
  { tables: ['runs'] },
  `create table runs (n int primary key, minutes int);
  insert into runs select n, 3000 - n from generate_series(1, 2500) as n;
  analyze runs`,
);

/** Holds back the next page, as a large collection would, and returns what lets it go. */
async function holdNextPage(page) {
  let release: (value?: unknown) => void;
  const released = new Promise((resolve) => {
    release = resolve;
  });
  await page.route('**/graphql', async (route) => {
    if (route.request().postData().includes('query View')) await released;
    await route.continue();
  });
  return release;
}

test("the view's GraphQL finds the view's rows", async () => {
  const collection = await api.collectionOf({
    a: { size: { cm: 1 } },
    b: { size: { cm: 2 } },
    c: { size: { cm: 3 } },
  });
  const page = await openConsole(api, {
    collection,
    filter: '["data.size.cm","gt",1]',
    sort: '-data.size.cm',
  });
  await button(page, 'GraphQL').click();
  const query = await page.getByRole('dialog').locator('pre').textContent();
  expect(query).toBe(`query View($after: String) {
  documents(
    collection: "${collection}"
    where: { data: { path: "size.cm", gt: 1 } }
    orderBy: [{ path: "size.cm", direction: DESC }]
    first: 100
    after: $after
  ) {
    nodes {
      key
      cm: data(path: "size.cm")
    }
    pageInfo { hasNextPage endCursor }
  }
}`);
  expect((await api.data(query)).documents.nodes).toEqual([
    { key: 'c', cm: 3 },
    { key: 'b', cm: 2 },
  ]);
  await expectAccessible(page);

  await page.getByRole('tab', { name: 'SQL and indexes' }).click();
  await page.getByText('from "jsonbql"."documents"').waitFor();
  await button(page, 'Build the index').waitFor();
  await expectAccessible(page);
});

test('a slow view shows the index that it lacks, and a button builds it', async () => {
  await api.sql(`insert into jsonbql.documents (collection, key, data)
    select 'ranks', n + 1000, jsonb_build_object('rank', minutes) from runs; analyze jsonbql.documents`);
  const page = await openConsole(api, { collection: 'ranks', facet: '' });
  await keys(page).toMatch(/^1001 1002 /);
  const release = await holdNextPage(page);
  await button(page, 'rank').click();
  await page.getByText('This view is slow. No index gives the order of "rank"').waitFor();
  release();
  await keys(page).toMatch(/^3500 3499 /);
  await button(page, 'Build the index').click();
  await page.getByText('The index is ready.').waitFor();
  const built = await api.sql("select indexdef from pg_indexes where indexname like 'path_ranks_%'");
  expect(built).toEqual([{ indexdef: expect.stringContaining("data -> 'rank'") }]);
});

test("a slow view of a table shows the statement, for the table's owner to run", async () => {
  const page = await openConsole(api, { table: 'Run', facet: '' });
  await keys(page).toMatch(/^1 2 /);
  const release = await holdNextPage(page);
  await button(page, 'minutes').click();
  await page.getByText(/^create index .*"runs".*"minutes"/i).waitFor();
  expect(await button(page, 'Build the index').count()).toBe(0);
  release();
  await keys(page).toMatch(/^2500 2499 /);
});
