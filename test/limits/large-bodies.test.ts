import { expect, test } from 'vitest';
import { useServer } from '../support/server.js';
import { codesOf, holding, times } from '../support/writes.js';

const api = useServer({ limits: { bodyBytes: 3_000_000, statementMilliseconds: 60_000 } });

test('large bodies take turns, and small ones go past them', async () => {
  const holder = await holding(api, 'lock table jsonbql.documents');
  const count = (text) =>
    api.request('query ($text: JSON) { documents(where: { data: { equals: $text } }) { totalCount } }', {
      text,
    });
  const large = times(4, () => count('x'.repeat(1_200_000)));
  await holder.untilWaiting(2);
  const small = count('x');
  await holder.untilWaiting(3);
  await holder.release();
  expect(await codesOf([...large, small])).toEqual(times(5, () => 'OK'));
});
