import { once } from 'node:events';
import { createServer } from 'node:http';
import pg from 'pg';
import { afterAll, beforeAll, vi } from 'vitest';
import { createJsonbql } from '../../src/index.js';
import { stringifyJson } from '../../src/json/stringify.js';
import { createDatabase } from './database.js';

/** A GraphQL client. Variables may hold an `ExactNumber` or `RawJson`. */
export function clientOf(url: () => string, headers = {}) {
  const text = async (query, variables?) => {
    const body = stringifyJson({ query, variables });
    return (
      await fetch(url(), {
        method: 'POST',
        headers: { 'content-type': 'application/json', ...headers },
        body,
      })
    ).text();
  };
  const request = async (query, variables?) => JSON.parse(await text(query, variables));
  return {
    /** The response as it came, with every digit. */
    text,
    /** `{ data, errors }` */
    request,
    /** The data of a request that must succeed. */
    async data(query, variables?) {
      const { data, errors } = await request(query, variables);
      if (errors) throw new Error(JSON.stringify(errors));
      return data;
    },
    /** The message and extensions of the first error of a request that must fail. */
    async error(query, variables?) {
      const { data, errors } = await request(query, variables);
      if (!errors) throw new Error(`Expected an error, but got ${JSON.stringify(data)}`);
      return { message: errors[0].message, ...errors[0].extensions };
    },
  };
}

/** Mounts the library in a server on a free port. */
export async function startServer(options) {
  const logs = [];
  const record = (level) => (details, message) => logs.push({ level, message, ...details });
  const logger = { info: record('info'), warn: record('warn'), error: record('error') };
  const jsonbql = await createJsonbql({ logger, ...options });
  const server = createServer(jsonbql.handler).on('upgrade', jsonbql.upgrade).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const url = `http://127.0.0.1:${server.address().port}/graphql`;
  return {
    url,
    logs,
    closeStreams: jsonbql.closeStreams,
    ...clientOf(() => url),
    async close() {
      server.closeAllConnections();
      server.close();
      await jsonbql.close();
    },
  };
}

/** A server on a database of its own, for one test file. `setUp` is SQL that runs before it starts. */
export function useServer(options = {}, setUp?: string) {
  let collections = 0;
  const api = {
    url: '',
    logs: [],
    database: undefined,
    ...clientOf(() => api.url),
    sql: (text, values?) => api.database.sql(text, values),

    /** Stores `{ key: data }`, or a list of inputs, in a new collection, and returns its name. */
    async collectionOf(documents) {
      const collection = `c${++collections}`;
      const inputs = Array.isArray(documents)
        ? documents
        : Object.entries(documents).map(([key, data]) => ({ key, data }));
      await api.data(
        'mutation ($inputs: [DocumentInput!]!) { upsertDocuments(inputs: $inputs) { outcome } }',
        {
          inputs: inputs.map((input) => ({ collection, data: {}, ...input })),
        },
      );
      return collection;
    },

    async keysWhere(collection, where, orderBy?) {
      const { documents } = await api.data(
        `query ($collection: String, $where: DocumentFilter, $orderBy: [DocumentOrder!]) {
          documents(collection: $collection, where: $where, orderBy: $orderBy, first: 1000) { nodes { key } }
        }`,
        { collection, where, orderBy },
      );
      return documents.nodes.map((node) => node.key);
    },
  };
  let server: Awaited<ReturnType<typeof startServer>>;
  beforeAll(async () => {
    api.database = await createDatabase();
    if (setUp) await api.sql(setUp);
    server = await startServer({ databaseUrl: api.database.url, ...options });
    Object.assign(api, { url: server.url, logs: server.logs });
  });
  afterAll(async () => {
    await server?.close();
    await api.database.drop();
    const internal = api.logs.filter(({ level }) => level === 'error');
    if (internal.length > 0)
      throw new AggregateError(
        internal.map(({ err }) => err),
        'The server met internal errors.',
      );
  });
  return api;
}

/** A server looks for new indexes and types now and then, beside whichever request comes. */
const isCatalogRefresh = (text) => /pg_relation_size\(indexrelid\)|string_agg\(type_name/.test(text);

/** The statements, as `{ text, values }`, that the server sends to PostgreSQL during `work`. */
export async function statementsDuring(work) {
  const spy = vi.spyOn(pg.Client.prototype, 'query');
  try {
    await work();
    return spy.mock.calls
      .map(([statement]) => statement)
      .filter(({ rowMode, text }) => rowMode && !isCatalogRefresh(text));
  } finally {
    spy.mockRestore();
  }
}
