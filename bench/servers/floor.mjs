// The least that a Node.js server can do for a page: no GraphQL, one prepared statement, no JSON parsed.

import { createServer } from 'node:http';
import pg from 'pg';

const pool = new pg.Pool({ connectionString: process.env.DATABASE_URL, max: 10 });
const asText = { getTypeParser: () => (text) => text };
const select =
  'select key, to_json(created_at), data from jsonbql.documents where collection = $1 and data @> $2';
const STATEMENTS = {
  time: `${select} order by created_at desc, key desc limit $3`,
  key: `${select} order by key desc limit $3`,
};

async function page({ collection, contains, order, first }) {
  const { rows } = await pool.query({
    name: order,
    text: STATEMENTS[order],
    values: [collection, JSON.stringify(contains), first + 1],
    rowMode: 'array',
    types: asText,
  });
  const shown = rows.slice(0, first);
  const nodes = shown.map(
    ([key, createdAt, data]) => `{"key":${JSON.stringify(key)},"createdAt":${createdAt},"data":${data}}`,
  );
  const endCursor = Buffer.from(String(shown.at(-1)?.slice(0, 2))).toString('base64url');
  const pageInfo = JSON.stringify({ hasNextPage: rows.length > first, endCursor });
  return `{"data":{"documents":{"nodes":[${nodes.join(',')}],"pageInfo":${pageInfo}}}}`;
}

const server = createServer((request, response) => {
  const chunks = [];
  request.on('data', (chunk) => chunks.push(chunk));
  request.on('end', async () => {
    response.setHeader('content-type', 'application/json');
    try {
      response.end(await page(JSON.parse(Buffer.concat(chunks))));
    } catch (error) {
      response.statusCode = 500;
      response.end(JSON.stringify({ errors: [{ message: error.message }] }));
    }
  });
});
server.listen(0, '127.0.0.1', () => console.log(`http://127.0.0.1:${server.address().port}/`));
