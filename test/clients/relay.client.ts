import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildClientSchema, getIntrospectionQuery, printSchema } from 'graphql';
import { describe, expect, test } from 'vitest';
import { textsOf } from '../browser/support/page.js';
import { startProgram } from '../support/command.js';
import { CLIENTS, ROOT } from './support/folders.js';
import { api, openClient, STRONGEST, storedAt, update, writeUntil } from './support/site.js';

const button = (place, name) => place.getByRole('button', { name });

test('the schema that relay-compiler accepted is the whole live one', async () => {
  const printed = readFileSync(join(CLIENTS, 'schema.graphql'), 'utf8');
  const live = buildClientSchema(await api.data(getIntrospectionQuery({ inputValueDeprecation: true })));
  expect(printed).toBe(`${printSchema(live)}\n`);
  expect(live.getPossibleTypes(live.getType('Node')).map(({ name }) => name)).toEqual([
    'Document',
    'Earthquake',
    'Note',
    'Owner',
    'Thing',
  ]);
});

test("the page type-checks against relay-compiler's types", async () => {
  const { ended } = startProgram(join(ROOT, 'node_modules/.bin/tsc'), [], { cwd: CLIENTS });
  expect(await ended).toEqual({ status: 0, stdout: '', stderr: '' });
});

describe.each([
  ['typed', {}, 'earthquakes(', 'field: DATA_PROPERTIES_MAG'],
  ['untyped', { untyped: '' }, 'documents(collection: "earthquakes"', 'path: "properties.mag"'],
])('%s', (name, settings, field, order) => {
  test('@connection pages both ways from the middle, to each end', async () => {
    const { list } = await api.data(
      `{ list: ${field} orderBy: { ${order}, direction: DESC }, first: 5) { pageInfo { endCursor } } }`,
    );
    const page = await openClient('relay', { ...settings, after: list.pageInfo.endCursor });
    const keys = page.locator('h2');
    await textsOf(keys).toEqual(STRONGEST.slice(5, 7));

    for (const [direction, start, end] of [
      ['Weaker', 5, 9],
      ['Stronger', 3, 9],
      ['Stronger', 1, 9],
      ['Weaker', 1, 11],
      ['Stronger', 0, 11],
      ['Weaker', 0, 12],
    ]) {
      await button(page, direction).click();
      await textsOf(keys).toEqual(STRONGEST.slice(start, end));
    }
    await textsOf(page.locator('button:disabled')).toEqual(['Stronger', 'Weaker']);
  });

  test('a fragment is refetched by id', async () => {
    await update(STRONGEST[0], { properties: { status: 'before', updated: 1 } });
    const page = await openClient('relay', settings);
    const first = page.locator('article').first();
    await textsOf(first.locator('p')).toEqual(['before at 1']);

    await update(STRONGEST[0], { properties: { status: name, updated: '9007199254740993' } });
    const [request] = await Promise.all([
      page.waitForRequest((sent) => sent.method() === 'POST'),
      button(first, 'Refresh').click(),
    ]);
    expect(request.postDataJSON().query).toContain('node(id: $id)');
    await textsOf(first.locator('p')).toEqual([`${name} at 9007199254740993`]);
  });
});

test('two documents whose data has the same id stay apart', async () => {
  await update(STRONGEST[0], { id: 'twin', properties: { status: 'one', updated: 1 } });
  await update(STRONGEST[1], { id: 'twin', properties: { status: 'other', updated: 2 } });
  const page = await openClient('relay');
  await textsOf(page.locator('p')).toEqual(['one at 1', 'other at 2']);
});

test('a live change reaches the page, with a number past 2^53 whole', async () => {
  const page = await openClient('relay', { live: '' });
  const line = page.locator('p').first();
  await line.waitFor();
  await writeUntil(
    (count) => update(STRONGEST[0], { properties: { status: `live ${count}`, updated: '9007199254740995' } }),
    async () => (await line.textContent()).startsWith('live'),
  );
  expect(await line.textContent()).toMatch(/^live \d+ at 9007199254740995$/);
});

test('a bigint in a variable is stored and returned whole', async () => {
  const page = await openClient('relay');
  const answer = await page.evaluate((key) => setUpdated(key, -(2n ** 80n) - 1n), STRONGEST[2]);
  expect(answer.updateEarthquake.data.properties.updated).toBe(-1208925819614629174706177n);
  expect(await storedAt(STRONGEST[2], 'properties.updated')).toBe('-1208925819614629174706177');
});
