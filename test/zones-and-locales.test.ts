import { afterAll, beforeAll, describe, expect, test, vi } from 'vitest';
import { createDatabase } from './support/database.js';
import { startServer, useServer } from './support/server.js';

describe.each([
  ['Asia/Kathmandu', 'SQL, DMY', 'Pacific/Chatham'],
  ['America/St_Johns', 'German', 'Pacific/Kiritimati'],
])('with the database in %s and %s, and the process in %s', (zone, style, processZone) => {
  beforeAll(() => void vi.stubEnv('TZ', processZone));
  afterAll(() => void vi.unstubAllEnvs());
  const api = useServer(
    {},
    `do $$ begin
      execute format('alter database %I set timezone = %L', current_database(), '${zone}');
      execute format('alter database %I set datestyle = %L', current_database(), '${style}');
    end $$`,
  );
  beforeAll(async () => {
    await api.collectionOf({ A: '2026-03-04T00:00:00.000001', B: '2026-03-04', C: '2026-03-04 00:00:00.5' });
    await api.sql(`update jsonbql.documents set created_at = (data #>> '{}')::timestamp at time zone 'UTC'`);
  });

  test('times page and print in UTC, with microseconds', async () => {
    const times = [];
    for (let after = null; times.length < 3; ) {
      const { documents } = await api.data(
        `query ($after: String) {
          documents(orderBy: { field: CREATED_AT }, first: 1, after: $after) { edges { cursor node { createdAt } } }
        }`,
        { after },
      );
      after = documents.edges[0].cursor;
      times.push(documents.edges[0].node.createdAt);
    }
    expect(times).toEqual([
      '2026-03-04T00:00:00.000000Z',
      '2026-03-04T00:00:00.000001Z',
      '2026-03-04T00:00:00.500000Z',
    ]);
  });

  test.each([
    ['2026-03-04', 'B'],
    ['2026-03-04T00:00:00.000001', 'A'],
    ['2026-03-03T20:30:00.5-03:30', 'C'],
  ])('%s is the same instant in a column and in JSON', async (equals, key) => {
    expect(await api.keysWhere(null, { createdAt: { equals } })).toEqual([key]);
    expect(await api.keysWhere(null, { data: { dateTime: { equals } } })).toEqual([key]);
  });
});

describe('in a database made with the locale C', () => {
  let database: Awaited<ReturnType<typeof createDatabase>>;
  let server: Awaited<ReturnType<typeof startServer>>;
  beforeAll(async () => {
    database = await createDatabase(`template template0 encoding 'UTF8' locale_provider libc locale 'C'`);
    server = await startServer({ databaseUrl: database.url });
    await database.sql(`insert into jsonbql.documents (collection, key, data, tags)
      select 'c', word, to_jsonb(word), array[word] from unnest(array['Éb', 'éa', 'éc', 'z']) as word`);
  });
  afterAll(async () => {
    await server.close();
    await database.drop();
  });

  const read = async (variables) => {
    const { documents } = await server.data(
      `query ($where: DocumentFilter, $orderBy: [DocumentOrder!], $first: Int, $after: String) {
        documents(where: $where, orderBy: $orderBy, first: $first, after: $after) { edges { cursor node { key } } }
      }`,
      variables,
    );
    return documents.edges.map(({ cursor, node }) => ({ cursor, key: node.key }));
  };

  test.each([{ equals: 'éB' }, { in: ['éB'] }, { startsWith: 'éb' }, { like: 'é%B' }, { regex: '^éb' }])(
    '%j ignores the case of É',
    async (operator) => {
      const text = { ...operator, ignoreCase: true };
      for (const where of [{ key: text }, { data: { text } }, { tags: { some: text } }]) {
        expect(await read({ where })).toMatchObject([{ key: 'Éb' }]);
      }
    },
  );

  test.each(['KEY', 'DATA', 'TAGS'])('pages by %s ignore the case of É', async (field) => {
    const variables = { where: { key: { not: { equals: 'z' } } }, orderBy: { field, ignoreCase: true } };
    const [first] = await read({ ...variables, first: 1 });
    const rest = await read({ ...variables, after: first.cursor });
    expect([first, ...rest].map(({ key }) => key)).toEqual(['éa', 'Éb', 'éc']);
  });
});
