import { pipeline } from 'node:stream/promises';
import pg from 'pg';
import copyStreams from 'pg-copy-streams';
import { openEmbedded } from '../dist/db/embedded/embedded.js';
import { withCleanup } from './cleanup.mjs';
import { runCommand } from './processes.mjs';

/** The URL of a PostgreSQL server. The benchmark writes only to databases named jsonbql_bench… on it. */
export async function openCluster({ databaseUrl, dataDir }, defer) {
  if (databaseUrl) return databaseUrl;
  const { connection, close } = await openEmbedded(dataDir);
  defer(close);
  const { user, host, port, database } = connection;
  return `postgres://${user}@localhost:${port}/${database}?${new URLSearchParams({ host })}`;
}

export function urlOf(cluster, name) {
  return Object.assign(new URL(cluster), { pathname: `/${name}` }).href;
}

export function withClient(url, work) {
  return withCleanup(async (defer) => {
    const client = new pg.Client(url);
    client.on('error', () => {});
    await client.connect();
    defer(() => client.end());
    return work(client);
  });
}

export function query(url, text, values) {
  return withClient(url, async (client) => (await client.query(text, values)).rows);
}

export function dropDatabase(cluster, name) {
  return query(cluster, `drop database if exists ${name} with (force)`);
}

/** An empty, migrated database. */
export async function freshDatabase(cluster, name) {
  await dropDatabase(cluster, name);
  await query(cluster, `create database ${name}`);
  const url = urlOf(cluster, name);
  await runCommand(['migrate'], url);
  return url;
}

export function copyInto(client, columns, source) {
  return pipeline(source, client.query(copyStreams.from(`copy jsonbql.documents (${columns}) from stdin`)));
}

/** A line of COPY's text format. No field holds a tab or a line break. */
export function copyLine(...fields) {
  return `${fields.join('\t').replaceAll('\\', '\\\\')}\n`;
}
