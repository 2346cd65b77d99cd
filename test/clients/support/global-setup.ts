import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { promisify } from 'node:util';
import { transformAsync } from '@babel/core';
import pg from 'pg';
import { build, preview } from 'vite';
import { openEmbedded } from '../../../src/db/embedded/embedded.js';
import { CLIENTS, EXAMPLE, ROOT } from './folders.js';

const MAIN = join(ROOT, 'dist/cli/main.js');
const env = { ...process.env, JSONBQL_JWT_SECRET: 'a secret that only the tests know, 0123456789' };
const run = async (program, args) => (await promisify(execFile)(program, args, { cwd: CLIENTS, env })).stdout;
const jsonbql = (...args) => run(process.execPath, [MAIN, ...args]);

/**
 * Does what a frontend's author does: serves the demo, defines types, prints the schema, compiles and builds.
 * The pages have an origin of their own and the server wants a token, so every test goes through CORS with one.
 */
export default async function setup({ provide }) {
  const undo = [];
  const teardown = async () => {
    for (const step of undo.reverse()) await step();
  };
  try {
    const folder = await mkdtemp(join(tmpdir(), 'jsonbql-test-'));
    const outDir = await mkdtemp(join(tmpdir(), 'jsonbql-test-'));
    undo.push(() => Promise.all([folder, outDir].map((path) => rm(path, { recursive: true }))));
    const embedded = await openEmbedded(folder);
    undo.push(() => embedded.close());
    await createTables(embedded.connection);

    const vite = { root: CLIENTS, configFile: false, logLevel: 'error' };
    const pages = await preview({ ...vite, build: { outDir }, preview: { host: '127.0.0.1', port: 0 } });
    undo.push(() => pages.close());
    const { origin } = new URL(pages.resolvedUrls.local[0]);

    const served = ['--data-dir', folder, '--table', 'public.*'];
    const [url, token] = await Promise.all([
      serve([...served, '--demo', '--port', '0', '--cors-origin', origin], undo),
      jsonbql('token', '--role', 'admin').then((line) => line.trim()),
    ]);
    await defineTypes(url, token);

    await writeFile(join(CLIENTS, 'schema.graphql'), await jsonbql('schema', ...served));
    await run('node_modules/.bin/relay-compiler', ['--noWatchman']);
    await buildPages(vite, outDir);
    provide('site', { origin, url, token });
    return teardown;
  } catch (error) {
    await teardown();
    throw error;
  }
}

async function createTables(connection) {
  const client = new pg.Client(connection);
  await client.connect();
  await client
    .query(await readFile(join(import.meta.dirname, 'kinds.sql'), 'utf8'))
    .finally(() => client.end());
}

async function serve(args, undo) {
  const server = spawn(process.execPath, [MAIN, 'serve', ...args], { env });
  const [log, ended] = [server.stderr.toArray(), once(server, 'exit')];
  undo.push(() => server.kill() && ended);
  for await (const url of createInterface(server.stdout)) return url;
  throw new Error((await log).join(''));
}

async function defineTypes(url, token) {
  const query = `mutation ($notes: CollectionInput!) {
    quakes: defineCollection(input: { name: "earthquakes", typeName: "Earthquake" }) { name }
    notes: defineCollection(input: $notes) { name }
  }`;
  const notes = JSON.parse(await readFile(join(import.meta.dirname, 'notes.json'), 'utf8'));
  const response = await fetch(url, {
    method: 'POST',
    headers: { 'content-type': 'application/json', authorization: `Bearer ${token}` },
    body: JSON.stringify({ query, variables: { notes } }),
  });
  const { errors } = await response.json();
  if (errors) throw new Error(errors[0].message);
}

/** A development build, since only that has the clients' warnings. */
function buildPages(vite, outDir) {
  const relay = {
    name: 'relay',
    async transform(source, filename) {
      if (!filename.startsWith(join(CLIENTS, 'relay/')) || !source.includes('graphql`')) return null;
      const plugins = [['relay', { eagerEsModules: true }]];
      return (await transformAsync(source, { filename, cwd: CLIENTS, plugins })).code;
    },
  };
  const apolloOfExample = {
    name: 'apollo-of-example',
    resolveId(id) {
      return id === '@apollo/client' ? this.resolve(id, join(EXAMPLE, 'index.html')) : null;
    },
  };
  return build({
    ...vite,
    mode: 'development',
    plugins: [relay, apolloOfExample],
    build: {
      outDir,
      minify: false,
      rolldownOptions: { input: ['relay', 'apollo'].map((page) => join(CLIENTS, page, 'index.html')) },
    },
  });
}
