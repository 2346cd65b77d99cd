import { readFileSync } from 'node:fs';
import { expect, onTestFinished, test } from 'vitest';
import { MAIN, startProgram } from '../support/command.js';
import { runSql } from '../support/database.js';
import { scratchFolder } from '../support/embedded-fixtures.js';
import { startServer } from '../support/server.js';
import { overSse } from '../support/streams.js';
import { CREATE, DEFINE } from '../support/writes.js';
import { BIN, startCluster } from './support/cluster.js';

const manual = readFileSync('docs/deploying.md', 'utf8');

/** The first block of this language under a heading of the manual. */
function blockUnder(heading, language) {
  return manual.split(`## ${heading}\n`)[1].split(`\`\`\`${language}\n`)[1].split('```')[0];
}

async function run(script, cwd, variables) {
  const env = { ...variables, NODE: process.execPath, MAIN, PATH: `${BIN}:${process.env.PATH}` };
  const program = `jsonbql() { "$NODE" "$MAIN" "$@"; }\n${script}`;
  const { status, stderr } = await startProgram('sh', ['-ec', program], { cwd, env }).ended;
  expect(status, stderr).toBe(0);
}

const EVERYTHING = `{
  collections { name dataSchema indexes { name } }
  documents { nodes { key data tags parentKey version createdAt updatedAt } }
}`;

test("the manual's steps move the embedded database to a server, back that up, and serve it as a plain role", async () => {
  const cwd = scratchFolder();
  const embedded = await startServer({ dataDir: `${cwd}/.jsonbql` });
  onTestFinished(embedded.close);
  await embedded.data(DEFINE, { input: { name: 'notes', dataSchema: { type: 'object' } } });
  await embedded.data(`mutation {
    a: createDocument(input: { collection: "notes", key: "a", data: { n: 9007199254740993 }, tags: ["x"] }) { key }
    b: createDocument(input: { collection: "notes", key: "b", data: { text: "É" }, parentKey: "a" }) { key }
    createIndex(input: { collection: "notes", path: "text", kind: TRIGRAM }) { name }
  }`);
  const everything = await embedded.text(EVERYTHING);
  expect(everything).toContain('9007199254740993');
  await embedded.close();

  const cluster = await startCluster();
  onTestFinished(cluster.remove);
  await cluster.sql('create database restored');
  const restored = cluster.url.replace(/postgres$/, 'restored');
  await run(blockUnder('From the embedded database to a server', 'sh'), cwd, { SERVER_URL: cluster.url });
  await run(blockUnder('Backup', 'sh'), cwd, { DATABASE_URL: cluster.url, EMPTY_DATABASE_URL: restored });
  await cluster.sql('create role app login');
  await runSql(restored, blockUnder('Several servers', 'sql'));

  const server = await startServer({ databaseUrl: restored.replace('postgres@', 'app@') });
  onTestFinished(server.close);
  expect(await server.text(EVERYTHING)).toBe(everything);
  const stream = await overSse(server, 'subscription { documentChanged(collection: "notes") { kind key } }');
  await server.data(CREATE, { input: { collection: 'notes', key: 'c', data: {} } });
  expect(await stream.changes(1)).toEqual(['CREATED c']);
});
