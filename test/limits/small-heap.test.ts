import { expect, test } from 'vitest';
import { defaultLimits } from '../../src/limits.js';
import { useCommand } from '../support/command.js';
import { EXCESSES, refusalOf, SET_UP } from './excesses.mjs';

const cli = useCommand();

/** No one request's input can pass these. Each has tests of its own. */
const NOT_ABOUT_INPUT = ['statementMilliseconds', 'pendingChanges', 'subscriptions', 'subjectSubscriptions'];

test('every limit has a request that passes it', () => {
  expect([...Object.keys(EXCESSES), ...NOT_ABOUT_INPUT].sort()).toEqual(Object.keys(defaultLimits).sort());
});

test('with a heap of 512 MB, the server refuses each of them and goes on answering', async () => {
  const server = cli.start('serve --port 0', { env: { NODE_OPTIONS: '--max-old-space-size=512' } });
  const api = await server.serving();
  await cli.sql(SET_UP);
  for (const [limit, requests] of Object.entries(EXCESSES)) {
    for (const [name, makeBody] of Object.entries(requests)) {
      expect(await refusalOf(api.url, makeBody()), `${limit}: ${name}`).toMatchObject({
        code: 'LIMIT_EXCEEDED',
        limit,
        maximum: defaultLimits[limit],
      });
    }
  }
  expect(await api.data('{ collections { name count } }')).toEqual({
    collections: [
      { name: 'chain', count: 500 },
      { name: 'large', count: 1 },
    ],
  });
  expect(server.output.stderr).not.toContain('"level":"error"');
}, 180_000);
