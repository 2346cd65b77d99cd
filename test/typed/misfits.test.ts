import { expect, test } from 'vitest';
import { useServer } from '../support/server.js';
import { errorsOf, typedCollection } from './support.js';

const api = useServer();

const store = (name, data) =>
  api.sql('insert into jsonbql.documents (collection, key, data) values ($1, $2, $3)', [name, 'odd', data]);

test('a stored value that does not fit is null, with an error at that field alone', async () => {
  const name = await typedCollection(api, 'Gauge', {
    a: { n: 1, whole: 1, day: '2026-01-01', ok: 'x', list: [1], inner: { s: 'x' }, rows: [{ s: 'x' }] },
  });
  await store(
    name,
    '{"n": 2147483648, "whole": 2.0, "day": "2026-02-30", "ok": "y", "list": [1, "2", null], "inner": [], "rows": [7, {"s": 1}]}',
  );
  const response = await api.request(
    '{ gauge(key: "odd") { data { n whole day ok list inner { s } rows { s } } } }',
  );
  expect(response.data.gauge.data).toEqual({
    n: null,
    whole: 2,
    day: null,
    ok: 'y',
    list: [1, null, null],
    inner: null,
    rows: [null, { s: null }],
  });
  expect(errorsOf(response)).toEqual([
    ['gauge.data.n', 'The stored value 2147483648 does not fit the type Int.'],
    ['gauge.data.day', 'The stored value "2026-02-30" does not fit the type Date.'],
    ['gauge.data.list.1', 'The stored value "2" does not fit the type Int.'],
    ['gauge.data.inner', 'The stored value is an array, and so does not fit the type GaugeDataInner.'],
    ['gauge.data.rows.0', 'The stored value is a number, and so does not fit the type GaugeDataRow.'],
    ['gauge.data.rows.1.s', 'The stored value 1 does not fit the type String.'],
  ]);
  expect(response.errors[0].extensions).toEqual({ code: 'VALIDATION_FAILED' });
});

test('in a non-null field, which only SQL can bring about, it costs no more than its own data', async () => {
  const schema = { type: 'object', properties: { n: { type: 'string' } }, required: ['n'] };
  await store(await typedCollection(api, 'Dial', { a: { n: 'x' } }, schema), '{}');
  const response = await api.request('{ dials { nodes { key data { n } } } }');
  expect(response.data.dials.nodes).toEqual([
    { key: 'a', data: { n: 'x' } },
    { key: 'odd', data: null },
  ]);
  expect(errorsOf(response)).toEqual([
    ['dials.nodes.1.data.n', 'The stored value is null or missing, and so does not fit the type String!.'],
  ]);
});

test('a list that is full of them gives one error', async () => {
  await store(await typedCollection(api, 'Meter', { a: [1] }), JSON.stringify(Array(500).fill('x')));
  expect(errorsOf(await api.request('{ meter(key: "odd") { data } }'))).toEqual([
    [
      'meter.data',
      'The stored value has over 100 elements of another type, and so does not fit the type [Int].',
    ],
  ]);
});
