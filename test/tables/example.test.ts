import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { startCommand } from '../support/command.js';
import { databaseWith } from '../support/tables.js';

const FOLDER = join(import.meta.dirname, '../../examples/conversations');
const read = (name) => readFileSync(join(FOLDER, name), 'utf8');

test('the conversations example runs as its README says', async () => {
  const database = await databaseWith(read('schema.sql') + read('seed.sql'));
  const api = await startCommand(['serve', '--port', '0', '--database-url', database.url], {
    cwd: FOLDER,
  }).serving();
  const answerTo = (name) => api.data(read(`queries/${name}.graphql`));

  expect((await answerTo('1-paths')).messages.nodes).toEqual([
    { content: 'It reads the whole table. Add an index on customer_id.', tokens: 910 },
    { content: 'I will look at its plan.', tokens: 420 },
  ]);
  expect((await answerTo('2-relations')).conversations.nodes).toEqual([
    { title: 'Rain tomorrow', messages: { nodes: [{ content: 'Will it rain tomorrow?' }] } },
  ]);
  expect(await answerTo('3-facets')).toEqual({
    messages: {
      models: [
        { value: 'large', count: 3, tokens: { sum: '1590' } },
        { value: 'small', count: 1, tokens: { sum: '150' } },
      ],
    },
    conversations: {
      tags: [
        { value: 'postgres', count: 2 },
        { value: 'performance', count: 1 },
      ],
    },
  });

  const metadata = { model: 'large', usage: { tokens: 260 }, feedback: { rating: 4 } };
  expect(await answerTo('4-write')).toEqual({
    updateMessage: { metadata, conversation: { title: 'Restoring a backup' } },
  });
  expect(await api.error(read('queries/4-write.graphql'), { rating: 9 })).toMatchObject({
    code: 'VALIDATION_FAILED',
    message: 'The rules of Message are broken: metadata.feedback.rating must be one of [1,2,3,4,5].',
  });
  expect(await database.sql('select metadata from messages where id = 8')).toEqual([{ metadata }]);
});
