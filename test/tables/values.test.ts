import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { useServer } from '../support/server.js';
import { databaseWith } from '../support/tables.js';

const text = fc.oneof(
  fc.constantFrom('', 'NULL', '"', '\\', '{a,b}', 'a', 'A', ' é '),
  fc.string({ unit: 'grapheme', maxLength: 5 }),
);
const day = fc.date({ min: new Date('0001-01-02'), max: new Date('9999-12-30'), noInvalidDate: true });
const date = day.map((value) => value.toISOString().slice(0, 10));
const instant = fc
  .tuple(day, fc.nat(999))
  .map(([value, micros]) => value.toISOString().replace('Z', `${String(micros).padStart(3, '0')}Z`));
const int8 = fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n });
const decimal = fc
  .tuple(fc.bigInt({ min: 1n, max: 10n ** 30n }), fc.nat(10 ** 9))
  .map(([whole, part]) => `${whole}.${part}0`);
const json = fc.dictionary(fc.constantFrom('a', 'b'), fc.oneof(fc.integer(), text, fc.boolean()), {
  noNullPrototype: true,
});

/** Each type, with its values as a client writes and reads them. */
const scalars = {
  int2: fc.integer({ min: -32768, max: 32767 }),
  int4: fc.integer(),
  int8: int8.map(String),
  numeric: fc.oneof(decimal, fc.constantFrom('NaN', '-Infinity', '0')),
  float4: fc.integer({ min: -99_999, max: 99_999 }).map((value) => value / 100),
  float8: fc.double({ noNaN: true, noDefaultInfinity: true }).map((value) => value + 0),
  bool: fc.boolean(),
  text,
  varchar: text,
  citext: text,
  uuid: fc.uuid(),
  mood: fc.constantFrom('SAD', 'HAPPY'),
  date: fc.oneof(date, fc.constant('infinity')),
  time: instant.map((value) => value.slice(11, 26).replace(/\.?0*$/, '')),
  timestamp: instant,
  timestamptz: fc.oneof(instant, fc.constant('-infinity')),
  jsonb: json,
};

function rangeOf(bound, compare = (a, b) => (a < b ? -1 : 1)) {
  const bounded = fc.uniqueArray(bound, { minLength: 2, maxLength: 2 }).map((bounds) => bounds.sort(compare));
  const flags = { lowerInclusive: false, upperInclusive: false, isEmpty: false };
  return fc.oneof(
    bounded.map(([lower, upper]) => ({ ...flags, lower, upper, lowerInclusive: true })),
    bounded.map(([, upper]) => ({ ...flags, lower: null, upper })),
    fc.constant({ ...flags, lower: null, upper: null, isEmpty: true }),
  );
}

const byWholePart = (a, b) =>
  Number(BigInt(a.split('.')[0]) - BigInt(b.split('.')[0])) || Number(a) - Number(b);

const columns = Object.entries({
  ...scalars,
  ...Object.fromEntries(
    Object.entries(scalars).map(([type, value]) => [
      `${type}[]`,
      fc.array(fc.option(value), { maxLength: 3 }),
    ]),
  ),
  'int4[][]': fc.array(fc.array(fc.option(fc.nat(2)), { minLength: 2, maxLength: 2 }), { maxLength: 2 }),
  json,
  hstore: fc.dictionary(text, fc.option(text), { maxKeys: 3, noNullPrototype: true }),
  int4range: rangeOf(fc.integer()),
  int8range: rangeOf(int8.map(String), byWholePart),
  numrange: rangeOf(
    fc.nat().map((whole) => `${whole}.50`),
    byWholePart,
  ),
  daterange: rangeOf(date),
  tsrange: rangeOf(instant),
  tstzrange: rangeOf(instant),
  xml: fc.nat(5).map((number) => `<a>${number} &amp;</a>`),
}).map(([type, values], index) => ({ type, values, name: `c${index}` }));

const api = useServer(
  { documents: false, tables: [{ table: 'samples', writable: true }] },
  `create extension hstore; create extension citext; create type mood as enum ('sad', 'happy');
  create table samples (n serial primary key, kind text, ${columns.map(({ name, type }) => `${name} ${type}`).join(', ')});
  do $$ begin
    execute format('alter database %I set timezone = ''Pacific/Chatham''', current_database());
    execute format('alter database %I set datestyle = ''SQL, DMY''', current_database());
  end $$`,
);

async function pageThrough(kind, order, backward) {
  const seen = [];
  for (let cursor = null, hasMore = true; hasMore; ) {
    const { samples } = await api.data(
      `query ($kind: String, $order: [SampleOrder!], $cursor: String) {
        samples(where: {kind: {equals: $kind}}, orderBy: $order, ${backward ? 'last: 3, before' : 'first: 3, after'}: $cursor) {
          nodes { n } pageInfo { more: ${backward ? 'hasPreviousPage' : 'hasNextPage'} cursor: ${backward ? 'startCursor' : 'endCursor'} }
        }
      }`,
      { kind, order, cursor },
    );
    seen[backward ? 'unshift' : 'push'](...samples.nodes.map(({ n }) => n));
    ({ more: hasMore, cursor } = samples.pageInfo);
  }
  return seen;
}

test.each(columns)(
  'values of $type survive a write and a read, and page in order',
  async ({ type, values, name }) => {
    const selection =
      { xml: '{ source }' }[type] ??
      (type.endsWith('range') ? '{ lower upper lowerInclusive upperInclusive isEmpty }' : '');
    const samples = fc.sample(values, { numRuns: 7, seed: 4 });
    for (const value of [...samples, samples[0], null, null]) {
      const { createSample } = await api.data(
        `mutation ($input: SampleInput!) { createSample(input: $input) { value: ${name} ${selection} } }`,
        {
          input: { kind: type, [name]: value },
        },
      );
      expect(createSample.value).toEqual(type === 'xml' && value ? { source: value } : value);
    }

    const sorted = `${name}${{ json: '::jsonb', hstore: '::jsonb', xml: '::text' }[type] ?? ''}`;
    for (const [direction, nulls, backward] of [
      ['ASC', 'FIRST', false],
      ['DESC', 'LAST', true],
      ['ASC', 'LAST', true],
    ]) {
      const rows = await api.sql(
        `select n from samples where kind = $1 order by ${sorted} ${direction} nulls ${nulls}, n ${direction}`,
        [type],
      );
      expect(await pageThrough(type, { field: name.toUpperCase(), direction, nulls }, backward)).toEqual(
        rows.map(({ n }) => n),
      );
    }
  },
);

test('dates and times are stored as they were meant, whatever the zones of the process and the database', async () => {
  const database =
    await databaseWith(`create table moments (n int primary key, day date, plain timestamp, zoned timestamptz);
    do $$ begin execute format('alter database %I set timezone = ''Pacific/Kiritimati''', current_database()); end $$`);
  vi.stubEnv('TZ', 'Pacific/Pago_Pago');
  onTestFinished(() => vi.unstubAllEnvs());
  const server = await database.serve({ tables: [{ table: 'moments', writable: true }] });
  const at = '"2026-03-01T01:00:00.000001+02:30"';
  expect(
    await server.data(
      `mutation { createMoment(input: {n: 1, day: "2026-03-01", plain: ${at}, zoned: ${at}}) { day plain zoned } }`,
    ),
  ).toEqual({
    createMoment: {
      day: '2026-03-01',
      plain: '2026-02-28T22:30:00.000001Z',
      zoned: '2026-02-28T22:30:00.000001Z',
    },
  });
  expect(
    await database.sql(
      `select day::text, plain::text, (zoned at time zone 'UTC')::text as zoned from moments`,
    ),
  ).toEqual([
    { day: '2026-03-01', plain: '2026-02-28 22:30:00.000001', zoned: '2026-02-28 22:30:00.000001' },
  ]);
});
