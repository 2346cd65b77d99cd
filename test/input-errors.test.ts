import { expect, test } from 'vitest';
import { statementsDuring, useServer } from './support/server.js';

// The collection is empty: no error may depend on a row that leads to it.
const api = useServer();

const QUERY = `query ($where: DocumentFilter, $orderBy: [DocumentOrder!], $first: Int, $last: Int, $after: String) {
  documents(where: $where, orderBy: $orderBy, first: $first, last: $last, after: $after) { nodes { key } }
}`;

const invalid = (subject, inputPath, reason) => ({
  code: 'BAD_USER_INPUT',
  message: `Invalid ${subject} at ${inputPath}: ${reason}.`,
  inputPath,
});

test.each([
  ['items[x]', 'expected an index or * inside the brackets'],
  ['a[01]', 'expected an index or * inside the brackets'],
  ['a[1', 'expected an index or * inside the brackets'],
  ['a..b', 'expected a key; write an odd one as ["a.b"]'],
  ['.a', 'expected a key; write an odd one as ["a.b"]'],
  ['a[0]b', 'expected a dot or a bracket after "a[0]"'],
  ['["a', 'expected "] after the quoted key'],
  ['["\\x"]', 'expected a JSON string inside the brackets'],
  ['a[99999999999]', 'expected an index between -1073741824 and 1073741824'],
  [['a', 1.5], 'expected a key or a whole number in the list, not 1.5'],
  [7, 'expected a string, or a list of keys and indexes'],
])('the path %j is refused: %s', async (path, reason) => {
  expect(await api.error(QUERY, { where: { data: { path, exists: true } } })).toEqual(
    invalid(`path ${JSON.stringify(path)}`, 'where.data[0].path', reason),
  );
});

const A_TIME = 'expected a real date or instant, such as "2026-03-01" or "2026-03-01T12:30:00Z"';
const NUL = 'PostgreSQL cannot store the character U+0000';

test.each([
  [
    { key: { regex: '(' } },
    'regex "("',
    'key.regex',
    'invalid regular expression: parentheses () not balanced',
  ],
  [
    { or: [{ key: { regex: 'a' } }, { key: { regex: 'b' } }, { tags: { some: { regex: '[' } } }] },
    'regex "["',
    'or[2].tags.some.regex',
    'invalid regular expression: brackets [] not balanced',
  ],
  [{ key: { like: 'a\\' } }, 'pattern "a\\\\"', 'key.like', 'expected a character after the last backslash'],
  [
    { data: { jsonPath: '$.' } },
    'jsonpath "$."',
    'data[0].jsonPath',
    'syntax error at end of jsonpath input',
  ],
  [
    { data: { jsonPredicate: '$.a > $min', variables: { max: 1 } } },
    'jsonpath "$.a > $min"',
    'data[0].jsonPredicate',
    'it uses the variable "min", which is not given',
  ],
  [{ data: { jsonPath: '$', variables: [1] } }, 'variables [1]', 'data[0].variables', 'expected an object'],
  [{ createdAt: { gt: '2026-02-30' } }, 'DateTime "2026-02-30"', 'createdAt.gt', A_TIME],
  [{ createdAt: { in: ['2026-02-03', 'now'] } }, 'DateTime "now"', 'createdAt.in[1]', A_TIME],
  [{ updatedAt: { lt: 2026 } }, 'DateTime 2026', 'updatedAt.lt', A_TIME],
  [
    { data: [{ exists: true }, { number: { gt: 'NaN' } }] },
    'Decimal "NaN"',
    'data[1].number.gt',
    'expected a number, or a string that spells one',
  ],
  [
    { tags: { at: { index: [], is: { equals: 'a' } } } },
    'index []',
    'tags.at.index',
    'expected 1 to 6 numbers',
  ],
  [{ key: { equals: '\0' } }, 'text "\\u0000"', 'key.equals', NUL],
  [{ data: { path: '\0', exists: true } }, 'text "\\u0000"', 'data[0].path', NUL],
  [{ data: { contains: { a: ['\0'] } } }, 'text "\\u0000"', 'data[0].contains.a[0]', NUL],
  [
    { tags: { overlaps: ['a', '\ud800'] } },
    'text "\\ud800"',
    'tags.overlaps[1]',
    'PostgreSQL cannot store half a surrogate pair',
  ],
])('%j names the value, its place and the cause', async (where, subject, at, reason) => {
  expect(await api.error(QUERY, { where })).toEqual(invalid(subject, `where.${at}`, reason));
});

test.each([
  [{ first: -1 }, 'value -1', 'first', 'expected 0 or more'],
  [{ first: 1, last: 2 }, 'value 2', 'last', 'expected first or last, not both'],
  [{ after: 'nonsense' }, 'cursor "nonsense"', 'after', 'expected a cursor that this connection returned'],
  [{ after: '' }, 'cursor ""', 'after', 'expected a cursor that this connection returned'],
  [
    { orderBy: [{ path: 'a' }, { path: 'b[*]' }] },
    'path "b[*]"',
    'orderBy[1].path',
    '[*] cannot be used in an order; name one element, such as [0]',
  ],
  [
    { orderBy: { field: 'KEY', path: 'a' } },
    'path "a"',
    'orderBy[0].path',
    'expected no path, since key is not JSON',
  ],
])('%j is refused before a statement is sent', async (variables, subject, at, reason) => {
  const statements = await statementsDuring(async () => {
    expect(await api.error(QUERY, variables)).toEqual(invalid(subject, at, reason));
  });
  expect(statements).toEqual([]);
});

test.each([
  ['path: "a["', 'path "a["', 'path', 'expected an index or * inside the brackets'],
  ['jsonPath: "$."', 'jsonpath "$."', 'jsonPath', 'syntax error at end of jsonpath input'],
  ['path: "[*]", jsonPath: "$"', 'path "[*]"', 'path', 'expected no [*] when jsonPath is given too'],
  ['default: "\\u0000"', 'text "\\u0000"', 'default', NUL],
])('data(%s) is refused', async (args, subject, at, reason) => {
  expect(await api.error(`{ documents { nodes { data(${args}) } } }`)).toEqual(invalid(subject, at, reason));
});

test.each([
  [{ where: { version: { in: [1, 'two'] } } }, '$where.version.in[1]'],
  [{ where: { key: { equal: 'a' } } }, '$where.key'],
  [{ first: 1.5 }, '$first'],
])('the variables %j do not fit their types at %s', async (variables, inputPath) => {
  expect(await api.error(QUERY, variables)).toMatchObject({ code: 'BAD_USER_INPUT', inputPath });
});

test.each([
  ['a syntax error', '{ documents {'],
  ['an unknown field', '{ documents { size } }'],
  ['a bare word as JSON', '{ documents(where: { data: { equals: red } }) { totalCount } }'],
  ['a fragment that spreads itself', '{ ...A } fragment A on Query { ...A }'],
  ['two unnamed operations', 'query A { __typename } query B { __typename }'],
  ['a null for @skip', 'query ($v: Boolean = true) { __typename @skip(if: $v) }'],
])('%s is BAD_USER_INPUT', async (_name, query) => {
  expect((await api.error(query, { v: null })).code).toBe('BAD_USER_INPUT');
});

test('a message shows only the start of a long value', async () => {
  const { message } = await api.error(QUERY, { where: { createdAt: { gt: 'x'.repeat(100_000) } } });
  expect(message).toBe(`Invalid DateTime "${'x'.repeat(79)}… at where.createdAt.gt: ${A_TIME}.`);
});

test('an error gives the place of its field in the query and in the response', async () => {
  expect(await api.request('{ found: node(id: "x") { id } __typename }')).toEqual({
    data: { found: null, __typename: 'Query' },
    errors: [
      {
        message: 'Invalid id "x" at id: expected an id that this server returned.',
        locations: [{ line: 1, column: 3 }],
        path: ['found'],
        extensions: { code: 'BAD_USER_INPUT', inputPath: 'id' },
      },
    ],
  });
});
