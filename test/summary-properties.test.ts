import fc from 'fast-check';
import { expect, test } from 'vitest';
import { RawJson } from '../src/json/stringify.js';
import { useServer } from './support/server.js';
import { DEFINE } from './support/writes.js';

const api = useServer();
const runs = { seed: 11, numRuns: 50 };

// Quarters add and divide exactly in floating point.
const scalar = fc.oneof(
  fc.integer({ min: -12, max: 12 }).map((n) => n / 4),
  fc.constantFrom(null, true, 'a', 'b', '1'),
);
const field = fc.oneof(scalar, fc.array(scalar, { maxLength: 4 }));
const item = fc.oneof(scalar, fc.record({ v: field }, { requiredKeys: [] }));
const input = fc.record({
  tags: fc.array(fc.constantFrom('x', 'y', 'z'), { maxLength: 3 }),
  data: fc.record(
    { v: field, items: fc.oneof(item, fc.array(item, { maxLength: 3 })) },
    { requiredKeys: [] },
  ),
});
const inputs = fc.array(input, { minLength: 1, maxLength: 25, size: 'max' });

const spread = (part) => (part === undefined ? [] : [part].flat());
const valuesBy = {
  'path: "v"': ({ data }) => spread(data.v),
  'path: "items[*].v"': ({ data }) =>
    Array.isArray(data.items) ? data.items.flatMap((each) => spread(each?.v)) : [],
  'field: TAGS': ({ tags }) => tags,
};
const subject = fc.constantFrom(...Object.keys(valuesBy));
const grouping = fc.record({
  subject,
  first: fc.integer({ min: 0, max: 6 }),
  interval: fc.constantFrom(null, null, 0.5, 2),
});

const numbersOf = (values) => values.filter((value) => typeof value === 'number');
const rankOf = (value) => ['object', 'string', 'number', 'boolean'].indexOf(typeof value);
const byValue = (a, b) => rankOf(a.value) - rankOf(b.value) || (a.value < b.value ? -1 : 1);

function plainFacet(documents, { subject, first, interval }) {
  const bucketsOf = (document) => {
    const values = valuesBy[subject](document);
    return interval ? numbersOf(values).map((number) => Math.floor(number / interval) * interval) : values;
  };
  return [...new Set(documents.flatMap(bucketsOf))]
    .map((value) => ({ value, members: documents.filter((document) => bucketsOf(document).includes(value)) }))
    .sort((a, b) => (interval ? 0 : b.members.length - a.members.length) || byValue(a, b))
    .slice(0, first);
}

function plainStats(documents, subject) {
  const numbers = numbersOf(documents.flatMap(valuesBy[subject]));
  if (numbers.length === 0) return [0, null, null, null, null];
  const sum = numbers.reduce((total, number) => total + number);
  return [
    numbers.length,
    Math.min(...numbers),
    Math.max(...numbers),
    sum,
    expect.closeTo(sum / numbers.length, 12),
  ];
}

test('facets, histograms and stats agree with a plain count', async () => {
  const facet = ({ subject, first, interval }) => `facet(${subject}, first: ${first}, interval: ${interval})`;
  await fc.assert(
    fc.asyncProperty(inputs, grouping, grouping, subject, async (all, outer, inner, measured) => {
      const stats = `stats(${measured}) { count min max sum avg }`;
      const { documents } = await api.data(`{
        documents(collection: "${await api.collectionOf(all)}", where: {not: {tags: {equals: ["x"]}}}) {
          ${stats} ${facet(outer)} { value count ${stats} ${facet(inner)} { value count ${stats} } }
        }
      }`);
      const found = ({ stats, facet = [] }) => [
        Object.values(stats).map((figure) => figure && Number(figure)),
        facet.map((bucket) => [bucket.value, bucket.count, found(bucket)]),
      ];
      const plain = (members, [level, ...deeper]) => [
        plainStats(members, measured),
        (level ? plainFacet(members, level) : []).map((b) => [
          b.value,
          b.members.length,
          plain(b.members, deeper),
        ]),
      ];
      expect(found(documents)).toEqual(
        plain(
          all.filter(({ tags }) => tags.join() !== 'x'),
          [outer, inner],
        ),
      );
    }),
    runs,
  );
});

test('every document fits the inferredSchema of its collection', async () => {
  const key = fc.constantFrom('a', 'b', '', '$ref', '$id', 'type', 'properties', '__proto__', 'constructor');
  const exact = fc
    .constantFrom('1.0', '1e400', '1e-400', '9007199254740993.5')
    .map((text) => new RawJson(text));
  const nest = (inner) =>
    fc.oneof(inner, fc.array(inner, { maxLength: 3 }), fc.dictionary(key, inner, { maxKeys: 4 }));
  const data = nest(nest(nest(fc.oneof(scalar, exact)))).filter((value) => value !== null);
  await fc.assert(
    fc.asyncProperty(fc.array(fc.record({ data }), { minLength: 1, maxLength: 6 }), async (all) => {
      const name = await api.collectionOf(all);
      const { collection } = await api.data(`{ collection(name: "${name}") { inferredSchema } }`);
      const { errors } = await api.request(DEFINE, {
        input: { name, dataSchema: collection.inferredSchema },
      });
      expect(errors).toBeUndefined();
    }),
    runs,
  );
});
