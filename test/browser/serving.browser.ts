import { expect, onTestFinished, test } from 'vitest';
import { useCommand } from '../support/command.js';
import { startServer, useServer } from '../support/server.js';
import { button, cells, keys } from './support/grid.js';
import { openConsole } from './support/page.js';

const api = useServer();
const cli = useCommand();
const get = (path, headers = {}) => fetch(new URL(path, api.url), { headers, redirect: 'manual' });

async function serverWith(options) {
  const server = await startServer({ databaseUrl: api.database.url, ...options });
  onTestFinished(server.close);
  return server;
}

test('the first view loads under 300 kB of compressed script', async () => {
  const collection = await api.collectionOf({ a: { name: 'Ann' } });
  const page = await openConsole(api, { collection, row: 'a' });
  await page.getByText('"Ann"').waitFor();
  const sizes = await page.evaluate(() =>
    performance
      .getEntriesByType('resource')
      .filter(({ name }) => name.endsWith('.js'))
      .map(({ encodedBodySize }) => encodedBodySize),
  );
  const total = sizes.reduce((sum, size) => sum + size, 0);
  expect(total).toBeGreaterThan(50_000);
  expect(total).toBeLessThan(300_000);
});

test('the page allows only its own scripts, and styles with a nonce that is new each time', async () => {
  const [first, second] = await Promise.all([get('/'), get('/')]);
  const [, nonce] = /nonce="([^"]{24})"/.exec(await first.text());
  expect(first.headers.get('content-security-policy')).toBe(
    `default-src 'none'; script-src 'self'; style-src 'self' 'nonce-${nonce}'; img-src 'self'; font-src 'self'; ` +
      "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
  );
  expect(await second.text()).not.toContain(nonce);
});

test('a script is cached for good, and compressed for those who take it so', async () => {
  const [, path] = /<script[^>]* src="([^"]+)"/.exec(await (await get('/')).text());
  const [plain, packed] = await Promise.all(
    ['identity', 'gzip'].map((name) => get(path, { 'accept-encoding': name })),
  );
  expect([plain, packed].map(({ headers }) => headers.get('content-encoding'))).toEqual([null, 'gzip']);
  expect(packed.headers.get('cache-control')).toBe('public, max-age=31536000, immutable');
  expect(await packed.text()).toBe(await plain.text());
});

test.each(['/console/missing.js', '/console/..%2F..%2Findex.js', '/console/', '/index.html'])(
  '%s is not found',
  async (path) => {
    expect((await get(path)).status).toBe(404);
  },
);

test('stored markup stays text in the sidebar, the grid, the facets and the row', async () => {
  const markup = '<img src=x onerror=alert(1)>';
  await api.collectionOf([{ collection: markup, key: markup, data: { [markup]: markup }, tags: [markup] }]);
  const page = await openConsole(api, { collection: markup, row: markup, facet: 'tags' });
  await cells(page).toEqual([[markup, markup, markup]]);
  await button(page, `${markup}: 1`).waitFor();
  await page.getByRole('complementary').getByText(`"${markup}"`).waitFor();
  expect(await page.title()).toBe(`${markup} · jsonbql`);
  expect(await page.locator('img[src=x]').count()).toBe(0);
});

test.each([
  ['/api/v1/gql', '/api/v1', '/api/v1/'],
  ['/', '/console', '/console/'],
])('with GraphQL at %s, the console opens from %s', async (path, typed, home) => {
  const collection = await api.collectionOf({ a: {} });
  const { url } = await serverWith({ path, graphiql: false });
  const page = await openConsole({ url }, { collection }, { path: typed });
  await keys(page).toBe('a');
  expect(new URL(page.url()).pathname).toBe(home);
  expect(await page.getByRole('link', { name: 'GraphiQL' }).count()).toBe(0);
});

test('a server with small pages still fills the grid and the facets', async () => {
  const collection = await api.collectionOf(
    Array.from({ length: 45 }, (_, n) => ({ key: `${n + 10}`, data: { n } })),
  );
  const page = await openConsole(await serverWith({ limits: { pageSize: 10 } }), { collection });
  await keys(page).toMatch(/^10 11 .* 19 20 21 /);
  expect(await page.getByRole('grid').getAttribute('aria-rowcount')).toBe('46');
  await button(page, '40 – 50: 5').waitFor();
});

test('the library leaves the console out on request', async () => {
  const { url } = await serverWith({ console: false });
  expect((await fetch(new URL('/', url))).status).toBe(404);
});

test.each([
  ['serve --port 0', 200],
  ['serve --port 0 --no-console', 404],
])('%s answers / with %i', async (line, status) => {
  const command = cli.start(line);
  const home = new URL('/', (await command.serving()).url).href;
  expect((await fetch(home)).status).toBe(status);
  expect(command.output.stderr.includes(`The console is at ${home}`)).toBe(status === 200);
});
