import { once } from 'node:events';
import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { textsOf } from '../browser/support/page.js';
import { startProgram } from '../support/command.js';
import { clientOf } from '../support/server.js';
import { ROOT } from './support/folders.js';
import { openPage, update, writeUntil } from './support/site.js';

/** Vite's usual port is busy, as it is on a frontend developer's machine. */
async function occupy(port) {
  const server = createServer().listen(port, 'localhost');
  onTestFinished(() => server.close());
  await once(server, 'listening').catch(({ code }) => expect(code).toBe('EADDRINUSE'));
}

test('one command serves the example, which filters, counts, scrolls and follows changes', async () => {
  const folder = mkdtempSync(join(tmpdir(), 'jsonbql-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  await occupy(5173);
  const command = ['start', '--prefix', 'examples/earthquakes', '--', '--data-dir', folder];
  const example = startProgram('npm', command, { cwd: ROOT, env: { NODE_ENV: undefined } });
  const printed = () => example.output.stdout.match(/GraphiQL: (\S+)\nThe app: +(\S+)\n/);
  await expect.poll(() => printed() || example.child.exitCode !== null, { timeout: 120_000 }).toBeTruthy();
  const [, url, address] = printed() ?? expect.fail(example.output.stderr);

  const page = await openPage(address);
  const [total, places] = [page.locator('h2'), page.locator('h3')];
  const facet = (name) => page.getByRole('group', { name }).getByRole('button');
  await places.first().waitFor();
  await textsOf(total).toEqual(['1,707 events']);
  await textsOf(facet('Kind')).toEqual(['earthquake 1,679', 'explosion 15', 'quarry blast 13']);

  // A filter, and scrolling to its end.
  await page.getByLabel('Magnitude').fill('4.5');
  await textsOf(total).toEqual(['85 events']);
  await textsOf(facet('Network')).toEqual(['Worldwide 84', 'Alaska 1']);
  for (const count of [30, 60, 85]) {
    await expect.poll(() => places.count()).toBe(count);
    await places.last().scrollIntoViewIfNeeded();
  }
  const server = clientOf(() => url);
  const { earthquakes } = await server.data(`{
    earthquakes(
      where: { data: { properties: { mag: { gte: 4.5 } } } }
      orderBy: { field: DATA_PROPERTIES_TIME, direction: DESC }
      first: 100
    ) { nodes { key data { properties { place } } } }
  }`);
  await textsOf(places).toEqual(earthquakes.nodes.map(({ data }) => data.properties.place));

  // Someone else's change takes a row out of the filter, and the rest stay on show.
  await writeUntil(
    (count) => update(earthquakes.nodes[0].key, { properties: { mag: 1, felt: count } }, server),
    async () => (await total.textContent()) === '84 events',
  );
  await textsOf(places).toEqual(earthquakes.nodes.slice(1).map(({ data }) => data.properties.place));

  // A facet narrows the list, and keeps its other values.
  await page.getByLabel('Magnitude').fill('0');
  await facet('Kind').getByText('explosion').click();
  await textsOf(total).toEqual(['15 events']);
  await textsOf(facet('Kind')).toEqual(['earthquake 1,679', 'explosion 15', 'quarry blast 13']);
  await facet('Kind').getByText('explosion').click();

  // A change from the page itself, into an empty list.
  await page.getByLabel('Place').fill('SIMULATED');
  await textsOf(total).toEqual(['0 events']);
  await page.getByRole('button', { name: 'Simulate an earthquake' }).click();
  await textsOf(places).toEqual([expect.stringMatching(/^\d+km N of Anza, CA \(simulated\)$/)]);
  await textsOf(page.getByRole('status')).toEqual([`New: ${await places.textContent()}`]);
  await textsOf(facet('Network')).toEqual(['Southern California 1']);
  await page.close();

  // Ctrl-C stops the page's server, jsonbql and PostgreSQL.
  const pidFiles = () =>
    readdirSync(folder, { recursive: true }).filter((name) => name.endsWith('postmaster.pid'));
  expect(pidFiles()).toHaveLength(1);
  await example.signal('SIGINT');
  for (const each of [url, address]) await expect(fetch(each)).rejects.toThrow('fetch failed');
  expect(pidFiles()).toEqual([]);
});
