// Requests past each limit: just past it, and as far past it as a body of 32 MB allows. A test checks that each is
// refused, and bench/serving.mjs times them. They are built as text, since some would not fit in memory as values.

import { once } from 'node:events';
import { Agent, request } from 'node:http';
import { json as readJson } from 'node:stream/consumers';

const MB = 1024 * 1024;
const FULL = 32 * MB - 1000;

const nested = (depth, open, inner, close) => open.repeat(depth) + inner + close.repeat(depth);
const listOf = (count, item) => `[${`${item},`.repeat(count - 1)}${item}]`;
const each = (count, make, separator = ' ') =>
  Array.from({ length: count }, (_, index) => make(index)).join(separator);
const aliases = (count, field) => each(count, (index) => `a${index}:${field}`);
const text = (length) => `"${'x'.repeat(length)}"`;

const body = (query, variables = '{}') => `{"query":${JSON.stringify(query)},"variables":${variables}}`;
const withVariable = (type, field, json) => body(field.replace('{', `($v: ${type}) {`), `{"v":${json}}`);
const CREATE = 'mutation { createDocument(input: { collection: "c", data: $v }) { key } }';
const FILTER = 'query { documents(where: $v, first: 1) { totalCount } }';
const ORDER = 'query { documents(orderBy: $v) { nodes { key } } }';
const UPSERT = 'mutation { upsertDocuments(inputs: $v) { outcome } }';
const NAMED = 'mutation { createDocument(input: { collection: "c", key: $v, data: 1 }) { key } }';
const PAGE = 'query { documents(first: $v) { nodes { key } } }';

const create = (json) => withVariable('JSON!', CREATE, json);
const filter = (json) => withVariable('DocumentFilter', FILTER, json);
const order = (json) => withVariable('[DocumentOrder!]', ORDER, json);
const upsert = (json) => withVariable('[DocumentInput!]!', UPSERT, json);
const literal = (field, json) => body(field.replace('$v', () => json.replace(/"(\w+)":/g, '$1:')));
const ofLeaf = (selection) => body(`{ document(collection: "chain", key: "500") { ${selection} } }`);
const fragments = (count, spread, last) =>
  body(`{ ...F0 } ${each(count, (index) => `fragment F${index} on Query { ${spread(`...F${index + 1}`)} }`)}
    fragment F${count} on Query { ${last} }`);

const CONDITION = '{"key":{"equals":"a"}}';
const INPUT = '{"collection":"c","data":1}';

/** The stored data that some of the requests need. */
export const SET_UP = `
  insert into jsonbql.documents (collection, key, data, parent_key)
    select 'chain', n, '{}', nullif(n - 1, 0) from generate_series(1, 500) as n;
  insert into jsonbql.documents (collection, key, data) values ('large', 'a', to_jsonb(repeat('x', ${MB})))`;

/** By limit and by name, a function that makes the request's body. */
export const EXCESSES = {
  bodyBytes: {
    'one byte more': () => body('{ __typename }').padEnd(32 * MB + 1),
    'short numbers that print long': () => create(listOf(999_000, '1e999')),
    'a variable used by many aliases': () =>
      withVariable(
        'JSON',
        `query { ${aliases(100, 'documents(where: { data: { equals: $v } }) { totalCount }')} }`,
        text(MB),
      ),
    "a fragment's literal under many aliases": () =>
      body(
        `{ ${aliases(100, 'documents { nodes { ...F } }')} } fragment F on Document { data(default: ${text(MB / 2)}) }`,
      ),
  },
  bodyValues: {
    'one more': () => create(listOf(1_000_000 - 3, '0')),
    '32 MB of objects': () => create(listOf(Math.floor(FULL / 3), '{}')),
    '32 MB of exact numbers': () => create(listOf(Math.floor(FULL / 4), '1.0')),
    'a list used by many aliases': () =>
      withVariable(
        '[String!]',
        `query { ${aliases(150, 'documents(where: { key: { in: $v } }) { totalCount }')} }`,
        listOf(10_000, '""'),
      ),
  },
  queryBytes: {
    'one byte more': () => body('{ __typename }'.padEnd(MB + 1)),
    '32 MB of fields': () => body(`{ ${'a '.repeat(FULL / 2)} }`),
    '32 MB of comments': () => body(`${'#\n'.repeat(Math.floor(FULL / 3))}{ __typename }`),
  },
  queryTokens: {
    'one more': () => body(`{ a(b: [${'1 '.repeat(100_001 - 9)}]) }`),
    '1 MB of directives': () => body(`{ __typename ${'@a'.repeat(500_000)} }`),
  },
  queryFields: {
    'one more': () => body(`{ ${aliases(10_001, '__typename')} }`),
    'fragments that double': () => fragments(60, (next) => `${next} ${next}`, '...Unknown'),
    'operations that share a fragment': () =>
      body(
        `${each(5000, (index) => `query Q${index} { ...F }`)} fragment F on Query { ${aliases(5000, '__typename')} }`,
      ),
  },
  fieldRepeats: {
    'one more': () => body(`{ ${'__typename '.repeat(501)} }`),
    'within repeated parents': () => body(`{ ${`collections { ${'name '.repeat(99)} } `.repeat(99)} }`),
  },
  documentBytes: {
    'one byte more': () => create(text(16 * MB - 1)),
    '32 MB': () => create(text(FULL)),
    'short numbers that print long': () => create(listOf(33_000, '1e999')),
    'a literal that prints long': () => literal(CREATE, listOf(17_000, '1e999')),
  },
  jsonDepth: {
    'one more': () => create(nested(201, '[', '', ']')),
    'one more in a literal': () => literal(CREATE, nested(201, '[', '', ']')),
    '32 MB of brackets': () => create(nested(FULL / 2, '[', '', ']')),
    '1 MB of brackets in a literal': () => literal(CREATE, nested(500_000, '[', '', ']')),
    'a path of 32 MB': () => filter(`{"data":{"path":"${'a.'.repeat(FULL / 2)}a","exists":true}}`),
    'a pointer of 15 MB': () =>
      withVariable(
        'JSON',
        'mutation { updateDocument(collection: "chain", key: "1", update: { data: { patch: $v } }) { key } }',
        `[{"op":"remove","path":"${'/'.repeat(15 * MB)}"}]`,
      ),
    'a chain of fragments': () => fragments(5000, (next) => next, '__typename'),
  },
  numberDigits: {
    'one more': () => create('9'.repeat(1001)),
    'one more in a literal': () => literal(CREATE, '1e1000'),
    '32 MB': () => create('9'.repeat(FULL)),
    '32 MB as a Decimal': () => filter(`{"data":{"number":{"gt":"${'9'.repeat(FULL)}"}}}`),
  },
  nameBytes: {
    'one more': () => withVariable('String', NAMED, text(513)),
    'one more in a literal': () => literal(NAMED, text(513)),
    '32 MB': () => withVariable('String', NAMED, text(FULL)),
  },
  pageSize: {
    'one more': () => withVariable('Int', PAGE, '1001'),
    'the largest Int in a literal': () => literal(PAGE, '2147483647'),
  },
  operationRows: {
    'nested pages': () =>
      body('{ documents(first: 1000) { nodes { children(first: 100) { nodes { key } } } } }'),
    aliases: () => body(`{ ${aliases(101, 'documents(first: 1000) { nodes { key } }')} }`),
    'aliases of shape': () => body(`{ collections { ${aliases(101, 'shape { path }')} } }`),
    'ancestors of ancestors': () => ofLeaf('ancestors { ancestors { key } }'),
    'pages under ancestors': () => ofLeaf(`ancestors { children { ${aliases(300, 'nodes { key }')} } }`),
    'aliases in introspection': () =>
      body(
        `{ __schema { ${aliases(50, 'types { ...T }')} } } fragment T on __Type { ${aliases(50, 'inputFields { name }')} }`,
      ),
  },
  operationQueries: {
    counts: () => body(`{ ${aliases(201, 'documents { totalCount }')} }`),
    stats: () => body(`{ documents { ${aliases(200, 'stats { sum }')} } }`),
    plans: () => body(`{ documents { ${aliases(200, 'explain { plan }')} } }`),
    collections: () => body(`{ ${aliases(4000, 'collections { count }')} }`),
    ancestors: () => ofLeaf(aliases(200, 'ancestors { key }')),
    mutations: () =>
      body(`mutation { ${aliases(201, 'createDocument(input: { collection: "c", data: 1 }) { key }')} }`),
  },
  responseFields: {
    'aliases in a page': () => body(`{ documents(first: 1000) { nodes { ${aliases(2000, 'key')} } } }`),
    'aliases under ancestors': () => ofLeaf(`ancestors { ${aliases(9000, 'key')} }`),
  },
  responseBytes: {
    'aliases of a large value': () =>
      body(`{ document(collection: "large", key: "a") { ${aliases(9000, 'data')} } }`),
    'a long alias': () => body(`{ documents(first: 500) { nodes { ${'a'.repeat(MB / 2)}: key } } }`),
  },
  selectionDepth: {
    'one more': () => ofLeaf(nested(19, 'parent {', 'key', '}')),
    '300 levels': () => ofLeaf(nested(300, 'parent {', 'key', '}')),
  },
  filterDepth: {
    'one more': () => filter(nested(31, '{"not":', CONDITION, '}')),
    '250 levels': () => filter(nested(250, '{"not":', CONDITION, '}')),
    '250 levels in a literal': () => literal(FILTER, nested(250, '{"not":', CONDITION, '}')),
  },
  filterConditions: {
    'one more': () => filter(`{"or":${listOf(1001, CONDITION)}}`),
    'one more in a literal': () => literal(FILTER, `{"or":${listOf(1001, CONDITION)}}`),
    'lists of lists': () => filter(`{"or":${listOf(30, `{"or":${listOf(10_000, CONDITION)}}`)}}`),
    'lists of empty parts': () => filter(`{"and":${listOf(99, `{"and":${listOf(10_000, '{}')}}`)}}`),
  },
  listItems: {
    'one more': () => filter(`{"key":{"in":${listOf(10_001, '"a"')}}}`),
    'one more in a literal': () => literal(FILTER, `{"key":{"in":${listOf(10_001, '"a"')}}}`),
    'an operand of 32 MB': () => filter(`{"key":{"in":${listOf(999_000, text(30))}}}`),
    'a batch of one more': () => upsert(listOf(10_001, INPUT)),
    '999,000 sort keys': () => order(listOf(999_000, '{}')),
    'a batch of 330,000': () => upsert(listOf(330_000, INPUT)),
  },
  sortKeys: {
    'one more': () => order(listOf(9, '{}')),
    'one more in a literal': () => literal(ORDER, listOf(9, '{}')),
    '100,000': () => order(listOf(100_000, '{}')),
  },
};

/** The `extensions` of the first error in the answer to this body. */
export async function refusalOf(url, requestBody) {
  // A connection of its own: on a busy machine, the server may close an idle one while a body is being built.
  const agent = new Agent({ keepAlive: true });
  const sending = request(url, { method: 'POST', agent, headers: { 'content-type': 'application/json' } });
  try {
    const [[response]] = await Promise.all([
      once(sending.end(requestBody), 'response'),
      once(sending, 'finish'),
    ]);
    return (await readJson(response)).errors?.[0].extensions;
  } finally {
    agent.destroy();
  }
}
