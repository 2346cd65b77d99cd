import fc from 'fast-check';
import { beforeAll, describe, expect, test } from 'vitest';
import { childOf, EVERY, matchesDocument } from './support/filter-evaluator.js';
import { useServer } from './support/server.js';

// Few keys and values, so that filters often match. Inequalities on text use digits, which every collation
// sorts alike against these words.
const few = (item, minLength = 0) => fc.array(item, { minLength, maxLength: 2 });
const key = fc.constantFrom('a', 'b', '0');
const word = fc.constantFrom('a', 'b', 'A', 'aB', 'a%', '', '1', '2.5');
const number = fc.constantFrom(-1, 0, 1, 2, 2.5);
const present = fc.oneof(number, word, fc.boolean());
const scalar = fc.oneof({ arbitrary: present, weight: 6 }, fc.constant(null));
const container = (item) =>
  fc.oneof(fc.array(item, { maxLength: 3 }), fc.dictionary(key, item, { maxKeys: 3 }));
const json = (depth) =>
  depth === 0 ? scalar : fc.oneof(scalar, { arbitrary: container(json(depth - 1)), weight: 3 });
const operand = fc.oneof(present, container(json(1)));

/** An object with one of these fields, or sometimes two. */
function someOf(fields) {
  const one = fc.oneof(...Object.entries(fields).map(([name, value]) => fc.record({ [name]: value })));
  return fc.oneof(
    { arbitrary: one, weight: 4 },
    fc.tuple(one, one).map(([a, b]) => ({ ...a, ...b })),
  );
}
const withNot = (fields) =>
  fc.oneof({ arbitrary: someOf(fields), weight: 3 }, fc.record({ not: someOf(fields) }));
const beside = (filter, fields) =>
  fc.tuple(fc.record(fields, { requiredKeys: [] }), filter).map(([a, b]) => ({ ...a, ...b }));
const inequalities = (value) => ({ gt: value, gte: value, lt: value, lte: value });
const ordered = (value) =>
  withNot({ ...inequalities(value), equals: value, in: few(value), isNull: fc.boolean() });

const index = fc.integer({ min: -2, max: 2 });
const text = beside(
  withNot({
    equals: word,
    in: few(word),
    contains: word,
    startsWith: word,
    endsWith: word,
    isNull: fc.boolean(),
  }),
  { ignoreCase: fc.boolean() },
);
const words = few(word);
const wholeArray = {
  equals: words,
  contains: words,
  containedBy: words,
  overlaps: words,
  length: ordered(index),
};
const strings = withNot({
  ...wholeArray,
  ...{ some: text, every: text, none: text },
  at: fc.record({ index, is: text }),
  slice: fc.record({ start: index, end: index, is: someOf(wholeArray) }, { requiredKeys: ['is'] }),
});

const containment = { equals: json(1), in: few(json(1)), contains: operand };
const otherOperators = {
  ...inequalities(fc.oneof(number, fc.boolean(), fc.constantFrom('1', '2'))),
  containedBy: operand,
  hasKey: key,
  hasAnyKeys: few(key),
  hasAllKeys: few(key),
  exists: fc.boolean(),
  type: fc.constantFrom('OBJECT', 'ARRAY', 'STRING', 'NUMBER', 'BOOLEAN', 'NULL'),
  text,
  number: ordered(number),
  length: ordered(index),
  keys: strings,
};
const path = few(fc.oneof(key, fc.constantFrom(0, 1, -1), fc.constant(EVERY)));

function jsonFilter(depth) {
  const leaves = [someOf(containment), someOf(otherOperators)];
  if (depth === 0) return beside(fc.oneof(...leaves), { path });
  const inner = jsonFilter(depth - 1);
  const several = few(inner, 1);
  const branch = someOf({
    some: several,
    every: several,
    none: several,
    and: several,
    or: few(inner),
    not: inner,
  });
  return beside(fc.oneof(...leaves, { arbitrary: branch, weight: 4 }), { path });
}

const part = fc.oneof(
  { arbitrary: fc.record({ data: jsonFilter(3).map((filter) => [filter]) }), weight: 5 },
  someOf({ tags: strings, parentKey: text }),
);
const documentFilter = fc.oneof(
  { arbitrary: part, weight: 4 },
  someOf({ and: few(part, 1), or: few(part), not: part }),
);

const documents = fc
  .sample(
    fc.record({
      data: json(4).filter((data) => data !== null),
      tags: fc.uniqueArray(word, { maxLength: 3 }),
    }),
    {
      seed: 1,
      numRuns: 200,
    },
  )
  .map((document, at) => ({
    ...document,
    key: ['A', 'a'][at] ?? `k${100 + at}`,
    parentKey: at > 1 ? [null, 'A', 'a'][at % 3] : null,
  }));

const spell = (steps) => steps.map((step) => (step === EVERY ? step : `[${JSON.stringify(step)}]`)).join('');
const sent = (where) =>
  JSON.parse(JSON.stringify(where, (name, value) => (name === 'path' ? spell(value) : value)));

/** Every place in a value, as the steps that lead to it. */
function placesIn(value, steps = []) {
  if (typeof value !== 'object' || value === null) return [steps];
  const children = Array.isArray(value) ? [...value.keys()] : Object.keys(value);
  return [steps, ...children.flatMap((step) => placesIn(childOf(value, step), [...steps, step]))];
}

const under = (step, filter) => ({ ...filter, path: [step, ...(filter.path ?? [])] });

/** A test on a value that some document really has, reached by a random mix of paths and nested filters. */
const aimedFilter = fc
  .tuple(
    fc.constantFrom(...documents.flatMap(({ data }) => placesIn(data).map((steps) => ({ data, steps })))),
    fc.array(fc.nat(7), { minLength: 5, maxLength: 5 }),
  )
  .map(([{ data, steps }, [choice, ...choices]]) => {
    const value = steps.reduce(childOf, data);
    const within = Array.isArray(value) ? value[0] : value;
    const leaf = [{ equals: value }, { in: [value, 1] }, { contains: value ?? 1 }, { contains: within ?? 1 }][
      choice % 4
    ];
    const filter = steps.reduceRight((inner, step, at) => {
      const deeper = (first) => under(first, inner);
      const ways =
        typeof step === 'number'
          ? [
              deeper(step),
              deeper(EVERY),
              { some: [inner] },
              { every: [inner] },
              { none: [inner] },
              { some: [{ not: inner }] },
            ]
          : [
              deeper(step),
              { path: [step], and: [inner] },
              { path: [step], or: [inner, { equals: 1 }] },
              { path: [step], not: inner },
            ];
      return ways[choices[at] % ways.length];
    }, leaf);
    return { data: [filter] };
  });

describe.each([
  ['as planned', undefined],
  [
    'through the GIN indexes',
    `do $$ begin
      execute format('alter database %I set enable_seqscan = off', current_database());
      execute format('alter database %I set enable_indexscan = off', current_database());
    end $$`,
  ],
])('%s', (_name, setUp) => {
  const api = useServer({}, setUp);
  beforeAll(() => api.collectionOf(documents));

  test.each([
    ['any filter', documentFilter],
    ['a filter aimed at a stored value', aimedFilter],
  ])('%s finds what the evaluator finds, and its opposite finds the rest', async (_kind, filters) => {
    const agrees = fc.asyncProperty(filters, async (where) => {
      const { yes, no } = await api.data(
        `query ($where: DocumentFilter!) {
          yes: documents(where: $where, first: 1000) { nodes { key } }
          no: documents(where: { not: $where }, first: 1000) { nodes { key } }
        }`,
        { where: sent(where) },
      );
      const keys = (rows) => rows.map((row) => row.key);
      expect(keys(yes.nodes)).toEqual(keys(documents.filter((row) => matchesDocument(row, where))));
      expect(keys(no.nodes)).toEqual(keys(documents.filter((row) => !matchesDocument(row, where))));
    });
    await fc.assert(agrees, { seed: setUp ? 2 : 3, numRuns: 150 });
  });
});
