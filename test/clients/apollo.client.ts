import { expect, test } from 'vitest';
import { openClient, STRONGEST, storedAt, update, writeUntil } from './support/site.js';

// What `evaluate` is given runs in the page, where apollo/main.ts provides `client`, `plainClient` and `gql`.

const LISTS = {
  typed: `earthquakes(
    where: { data: { properties: { mag: { gte: 5.4 } } } }
    orderBy: { field: DATA_PROPERTIES_MAG, direction: DESC }`,
  untyped: `documents(
    collection: "earthquakes"
    where: { data: { path: "properties.mag", gte: 5.4 } }
    orderBy: { path: "properties.mag", direction: DESC }`,
};

test.each([
  ['typed', 'forwards'],
  ['typed', 'backwards'],
  ['untyped', 'forwards'],
  ['untyped', 'backwards'],
])('relayStylePagination grows the %s list %s', async (list, direction) => {
  const page = await openClient('apollo');
  const text = `query ($first: Int, $after: String, $last: Int, $before: String) {
    list: ${LISTS[list]} first: $first, after: $after, last: $last, before: $before) {
      edges { cursor node { id key } }
      pageInfo { hasNextPage endCursor hasPreviousPage startCursor }
    }
  }`;
  const steps = await page.evaluate(
    async ([text, forwards]) => {
      const query = gql(text);
      const watched = client.watchQuery({ query, variables: forwards ? { first: 5 } : { last: 5 } });
      await watched.reobserve();
      const steps = [];
      for (;;) {
        const { edges, pageInfo } = client.readQuery({ query }).list;
        steps.push(edges.map(({ node }) => node.key));
        if (!(forwards ? pageInfo.hasNextPage : pageInfo.hasPreviousPage) || steps.length > 5) return steps;
        await watched.fetchMore({
          variables: forwards ? { after: pageInfo.endCursor } : { before: pageInfo.startCursor },
        });
      }
    },
    [text, direction === 'forwards'],
  );
  expect(steps).toEqual(
    [5, 10, 12].map((count) =>
      direction === 'forwards' ? STRONGEST.slice(0, count) : STRONGEST.slice(-count),
    ),
  );
});

test('selections of different keys merge in the cache, and documents with one data.id stay apart', async () => {
  for (const key of ['ak18247005', 'ci37868143']) await update(key, { id: 'twin' });
  const page = await openClient('apollo');
  const cached = await page.evaluate(async () => {
    const both = (fields) => gql`{
      a: earthquake(key: "ak18247005") { id data { id properties { ${fields} } } }
      b: earthquake(key: "ci37868143") { id data { id properties { ${fields} } } }
    }`;
    await client.query({ query: both('mag') });
    await client.query({ query: both('net') });
    return Object.values(client.readQuery({ query: both('mag net') })).map(({ data }) => data.properties);
  });
  expect(cached).toMatchObject([
    { mag: 2.3, net: 'ak' },
    { mag: 2, net: 'ci' },
  ]);
});

test('a live change reaches the cache, with a number past 2^53 whole', async () => {
  const page = await openClient('apollo');
  await page.evaluate(async () => {
    const fields = 'id data { properties { updated } }';
    const query = gql`{ earthquake(key: "us1000cdjw") { ${fields} } }`;
    await client.query({ query });
    window.cached = () => client.readQuery({ query }).earthquake.data.properties.updated;
    client
      .subscribe({ query: gql`subscription { earthquakeChanged { document { ${fields} } } }` })
      .subscribe();
  });
  await writeUntil(
    (count) => update('us1000cdjw', { properties: { felt: count, updated: '9007199254740993' } }),
    () => page.evaluate(() => cached() !== 1517508012040),
  );
  expect(await page.evaluate(() => cached())).toBe(9007199254740993n);
});

test('a bigint inside a JSON variable is stored as a number, and tells rows and cache entries apart', async () => {
  const page = await openClient('apollo');
  const [serial, found] = await page.evaluate(async () => {
    const { data } = await client.mutate({
      mutation: gql`mutation ($set: JSON) {
        updateDocument(collection: "earthquakes", key: "us1000cdnc", update: { data: { path: "serial", set: $set } }) {
          data(path: "serial")
        }
      }`,
      variables: { set: [2n ** 64n + 1n, 2 ** 53 - 1, 0.5] },
    });
    const query = gql`query ($where: DocumentFilter) {
      documents(collection: "earthquakes", where: $where) { edges { node { key } } }
    }`;
    const found = [];
    for (const equals of [2n ** 64n, 2n ** 64n + 1n]) {
      const { data } = await client.query({
        query,
        variables: { where: { data: { path: 'serial[0]', equals } } },
      });
      found.push(data.documents.edges.map(({ node }) => node.key));
    }
    return [data.updateDocument.data, found];
  });
  expect(serial).toEqual([18446744073709551617n, 9007199254740991, 0.5]);
  expect(found).toEqual([[], ['us1000cdnc']]);
  expect(await storedAt('us1000cdnc', 'serial[0]')).toBe('18446744073709551617');
});

test.each([
  ['as it comes', {}],
  ['with GET', { useGETForQueries: true }],
  ['with headers of its own', { headers: { 'apollographql-client-name': 'test', 'x-trace': '1' } }],
])('HttpLink works from another origin %s', async (_name, options) => {
  const page = await openClient('apollo');
  const { data } = await page.evaluate(
    (options) => plainClient(options).query({ query: gql`{ caller { roles } }` }),
    options,
  );
  expect(data.caller.roles).toEqual([options.headers ? 'anonymous' : 'admin']);
});

test.each([
  ['a bad token', { token: 'bad' }, '{ caller { roles } }', 'UNAUTHENTICATED'],
  ['an unknown field', {}, '{ earthquakes { nodes { data { nope } } } }', 'BAD_USER_INPUT'],
  ['too large a page', {}, '{ earthquakes(first: 5000) { nodes { key } } }', 'LIMIT_EXCEEDED'],
])('%s is a GraphQL error with its code, through either link', async (_name, settings, text, code) => {
  const page = await openClient('apollo', settings, /status of 40[01]/);
  const codes = await page.evaluate((text) => {
    const codeOf = (error) => error.errors?.[0].extensions.code ?? error.message;
    return Promise.all([client, plainClient()].map((each) => each.query({ query: gql(text) }).catch(codeOf)));
  }, text);
  expect(codes).toEqual([code, code]);
});
