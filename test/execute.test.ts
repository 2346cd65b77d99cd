import fc from 'fast-check';
import { buildSchema, execute, parse } from 'graphql';
import { expect, test } from 'vitest';
import { stringifyJson } from '../src/json/stringify.js';
import { executeOperation } from '../src/server/operation/execute.js';

const schema = buildSchema(`
  type Query { a: Item, b: Item!, list: [Item], strict: [Item!]! }
  type Item { n(plus: Int = 0): Int, must: Int!, a: Item, b: Item!, list: [Item], strict: [Item!]! }`);

/** Each field succeeds, is null or fails, at once or later, as the seed and its place in the response decide. */
for (const field of ['Query', 'Item'].flatMap((name) => Object.values(schema.getType(name).getFields()))) {
  field.resolve = (parent, { plus = 0 }, seed, { path }) => {
    const id = [...`${parent?.id} ${path.key}`].reduce(
      (hash, letter) => (hash * 31 + letter.charCodeAt(0)) % 9973,
      seed,
    );
    const value = () => {
      if (id % 13 === 0) throw new Error(`failed ${id}`);
      if (id % 11 === 0) return null;
      if (['n', 'must'].includes(field.name)) return id + plus;
      if (['a', 'b'].includes(field.name)) return { id };
      const items = [{ id }, id % 5 === 0 ? null : { id: id + 1 }];
      // graphql-js leaves a rejection unhandled when a required item fails at once while another is pending.
      return field.name === 'strict' ? items.map((item) => Promise.resolve(item)) : items;
    };
    return id % 2 === 0 ? value() : Promise.resolve().then(value);
  };
}

const document = parse(`query ($plus: Int, $skip: Boolean!) {
  __typename
  a { ...Leaves list { ...Leaves b { must } } }
  list { ... on Item @skip(if: $skip) { strict { ...Leaves } } more: n(plus: $plus) a { n } a { must } }
} fragment Leaves on Item { n must __proto__: n __typename }`);

test('a compiled query gives the data that graphql-js gives, and an error wherever that has one', async () => {
  const [operation, fragment] = document.definitions;
  await fc.assert(
    fc.asyncProperty(
      fc.nat(9972),
      fc.record({ plus: fc.nat(9), skip: fc.boolean() }, { requiredKeys: ['skip'] }),
      async (seed, variables) => {
        const expected = await execute({ schema, document, variableValues: variables, contextValue: seed });
        const actual = await executeOperation(
          { schema, operation, fragments: new Map([['Leaves', fragment]]), variables },
          seed,
        );
        expect(stringifyJson(actual.data)).toBe(JSON.stringify(expected.data));
        expect(actual.errors === undefined).toBe(expected.errors === undefined);
        // Which of two failures under one null is reported is a matter of timing.
        if (expected.errors?.length === 1 && actual.errors.length === 1) {
          expect(actual.errors[0].path[0]).toBe(expected.errors[0].path[0]);
        }
      },
    ),
    { seed: 6, numRuns: 500 },
  );
});
