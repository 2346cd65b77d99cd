import { onTestFinished } from 'vitest';
import { createDatabase } from './database.js';
import { startServer } from './server.js';

/** The `n` of each row of a connection that a filter, written as GraphQL, matches, joined by spaces. */
export async function matching(api, list, where, orderBy = '[]') {
  const data = await api.data(
    `{ ${list}(where: ${where}, orderBy: ${orderBy}, first: 1000) { nodes { n } } }`,
  );
  return data[list].nodes.map(({ n }) => n).join(' ');
}

/** A database made by `setUp`, for one test, and a way to serve it. */
export async function databaseWith(setUp) {
  const database = await createDatabase();
  const servers = [];
  onTestFinished(async () => {
    for (const server of servers) await server.close();
    await database.drop();
  });
  await database.sql(setUp);
  const serve = async (options) => {
    const server = await startServer({ databaseUrl: database.url, documents: false, ...options });
    servers.push(server);
    return server;
  };
  return { ...database, serve };
}

export async function fieldsOf(api, type) {
  const { __type } = await api.data(
    `{ __type(name: "${type}") { fields { name } inputFields { name } enumValues { name } } }`,
  );
  return __type && (__type.fields ?? __type.inputFields ?? __type.enumValues).map(({ name }) => name);
}
