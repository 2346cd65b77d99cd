import { readdirSync, readFileSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { checkConfig } from '../src/config.js';
import { loadDemo } from '../src/store/demo.js';
import { openStore } from '../src/store/store.js';
import { createDatabase } from './support/database.js';
import { startServer } from './support/server.js';
import { overSse } from './support/streams.js';
import { jwtSecret, signIn } from './support/tokens.js';

// Each page's `graphql` blocks run in order, on a database of its own that has the demo data. A `json` block
// right after one is its answer, in which a string that ends in … stands for any that starts the same way.
// `json variables` right before one holds its variables. `sql setup` and `json config` set the server up.
// `json claims` signs the later requests in. `json event` is the next result of the last subscription.

const pages = ['README.md', ...readdirSync('docs').map((name) => `docs/${name}`)]
  .filter((page) => page.endsWith('.md'))
  .map((page) => ({ page, blocks: blocksOf(readFileSync(page, 'utf8')) }))
  .filter(({ blocks }) => blocks.some(({ kind }) => kind === 'graphql'));

function blocksOf(markdown) {
  return [...markdown.matchAll(/^```(.*)\n([\s\S]*?)^```$/gm)].map(([, kind, text]) => ({ kind, text }));
}

function answerOf(text) {
  return JSON.parse(text, (_key, value) =>
    typeof value === 'string' && value.endsWith('…')
      ? expect.toSatisfy((actual) => String(actual).startsWith(value.slice(0, -1)))
      : value,
  );
}

async function serverFor(blocks) {
  const database = await createDatabase();
  onTestFinished(database.drop);
  const store = await openStore({ databaseUrl: database.url }, checkConfig({}), { info() {} });
  await loadDemo(store).finally(store.close);
  for (const { kind, text } of blocks) if (kind === 'sql setup') await database.sql(text);
  const config = JSON.parse(blocks.find(({ kind }) => kind === 'json config')?.text ?? '{}');
  const server = await startServer({
    databaseUrl: database.url,
    ...config,
    ...(config.access && { jwtSecret }),
  });
  onTestFinished(server.close);
  return server;
}

test.each(pages)('the examples of $page give the answers that it shows', async ({ blocks }) => {
  const server = await serverFor(blocks);
  let client = server;
  const streams = [];
  for (const [index, { kind, text }] of blocks.entries()) {
    if (kind === 'json claims') client = await signIn(server, JSON.parse(text));
    if (kind === 'json event') expect(await streams.at(-1).next()).toEqual(answerOf(text));
    if (kind !== 'graphql') continue;
    if (text.startsWith('subscription')) {
      streams.push(await overSse(client, text));
      continue;
    }
    const [before, after] = [blocks[index - 1], blocks[index + 1]];
    const response = await client.request(
      text,
      before?.kind === 'json variables' ? JSON.parse(before.text) : undefined,
    );
    const errors = response.errors?.map(({ message, extensions }) => ({ message, extensions }));
    if (after?.kind !== 'json') expect(errors, text).toBeUndefined();
    else if (errors) expect({ errors }, text).toMatchObject(answerOf(after.text));
    else expect(response, text).toEqual(answerOf(after.text));
  }
});

test("GraphiQL's example tabs run on the demo data, and find something", async () => {
  const server = await serverFor([]);
  for (const name of readdirSync('schema/examples')) {
    const answer = JSON.stringify(await server.data(readFileSync(`schema/examples/${name}`, 'utf8')));
    expect(answer, name).not.toContain('[]');
  }
});
