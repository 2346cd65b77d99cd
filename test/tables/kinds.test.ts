import { describe, expect, test } from 'vitest';
import { useServer } from '../support/server.js';
import { matching } from '../support/tables.js';

const api = useServer(
  { tables: ['public.*'], documents: false },
  String.raw`
  create extension hstore;
  create table spans (n text primary key, ages int4range, days daterange);
  insert into spans values ('A', '[0,10)', 'empty'), ('B', '[21,)', '[2026-03-01,)'),
    ('C', 'empty', '[2026-03-01,infinity)'), ('D', null, null);

  create table lists (n text primary key, scores int[], grid int[][], notes jsonb[], raw json[]);
  insert into lists values ('A', '{1,2}', '{{1,2},{3,4}}', array['{"a":1}'::jsonb], array['{"a":1}'::json]),
    ('B', '{1,null}', '{{5}}', '{}', null), ('C', '[5:7]={7,8,9}', null, null, null), ('D', '{}', '{}', null, null),
    ('E', null, null, null, null);
  create table warped (n text primary key, scores int[], ratio float8);
  insert into warped values ('A', '{{1},{2}}', 'NaN');

  create table maps (n text primary key, attrs hstore);
  insert into maps values ('A', 'a=>b'), ('B', 'a=>B, c=>d'), ('C', 'c=>NULL'), ('D', ''), ('E', null);

  create table blobs (n text primary key, binary_form jsonb, text_form json);
  insert into blobs values ('A', 'null', 'null'), ('B', null, null), ('C', '{"k":1}', '{"z":0,  "k":1}'),
    ('D', '{}', '{"k":"a\u0000\ud800\\u0000\ud83d\ude00"}');

  create table papers (n text primary key, body xml);
  insert into papers values ('A', '<r xmlns:f="urn:f"><f:n>a &amp; b</f:n><q unit="&lt;m">10</q></r>'),
    ('B', '<?xml version="1.0"?><!DOCTYPE r><r><q>9</q><q> 2 </q><t>x<b>y</b><![CDATA[<z:z>]]></t></r>'),
    ('C', 'just <b>a</b> fragment'), ('D', null), ('E', '<r><g:q>1</g:q></r>');`,
);

describe('ranges', () => {
  test.each([
    ['{contains: {lower: 4, upper: 5}}', 'A'],
    ['{containedBy: {lower: 0, upper: 15}}', 'A C'],
    ['{overlaps: {lower: 8, upper: 12}}', 'A'],
    ['{whollyBefore: {lower: 11, upper: 15}}', 'A'],
    ['{whollyAfter: {lower: 11, upper: 15}}', 'B'],
    ['{startsNotBefore: {lower: 0, upper: 15}}', 'A B'],
    ['{endsNotAfter: {lower: 3, upper: 10}}', 'A'],
    ['{adjacentTo: {lower: 10, upper: 21}}', 'A B'],
    ['{lower: {equals: 21}}', 'B'],
    ['{upper: {equals: 10}}', 'A'],
    ['{upper: {isNull: true}}', 'B'],
    ['{isEmpty: true}', 'C'],
    ['{not: {isEmpty: true}}', 'A B D'],
    ['{equals: {lower: 0, upper: 9, upperInclusive: true}}', 'A'],
    ['{equals: {isEmpty: true}}', 'C'],
    ['{containsValue: 1000}', 'B'],
    ['{gt: {lower: 0, upper: 10}}', 'B'],
    ['{gte: {lower: 0, upper: 10}}', 'A B'],
    ['{lt: {lower: 0, upper: 10}}', 'C'],
    ['{lte: {lower: 0, upper: 10}}', 'A C'],
    ['{isNull: true}', 'D'],
  ])('%s matches %s', async (filter, rows) => {
    expect(await matching(api, 'spans', `{ages: ${filter}}`)).toBe(rows);
  });

  test('empty, unbounded and an infinity bound read back as three things', async () => {
    const { spans } = await api.data(
      '{ spans { nodes { days { lower upper lowerInclusive upperInclusive isEmpty } } } }',
    );
    const open = { lower: '2026-03-01', lowerInclusive: true, upperInclusive: false, isEmpty: false };
    expect(spans.nodes.map(({ days }) => days)).toEqual([
      { lower: null, upper: null, lowerInclusive: false, upperInclusive: false, isEmpty: true },
      { ...open, upper: null },
      { ...open, upper: 'infinity' },
      null,
    ]);
  });

  test.each(['{lower: 5, upper: 1}', '{lower: 5, isEmpty: true}'])(
    'the range %s is refused',
    async (range) => {
      expect(await api.error(`{ spans(where: {ages: {overlaps: ${range}}}) { totalCount } }`)).toMatchObject({
        code: 'BAD_USER_INPUT',
        inputPath: 'where.ages.overlaps',
      });
    },
  );

  test('a bound can be sorted by and summed', async () => {
    expect(await matching(api, 'spans', '{}', '{field: AGES, path: "lower", direction: DESC}')).toBe(
      'B A D C',
    );
    expect(await api.data('{ spans { stats(field: AGES, path: "lower") { sum } } }')).toEqual({
      spans: { stats: { sum: '21' } },
    });
  });
});

describe('arrays', () => {
  test.each([
    ['{scores: {equals: [1, 2]}}', 'A'],
    ['{scores: {contains: [1]}}', 'A B'],
    ['{scores: {containedBy: [1, 2]}}', 'A D'],
    ['{scores: {overlaps: [2, 9]}}', 'A C'],
    ['{scores: {length: {equals: 0}}}', 'D'],
    ['{scores: {length: {not: {equals: 2}}}}', 'C D'],
    ['{scores: {at: {index: 0, is: {equals: 7}}}}', 'C'],
    ['{scores: {at: {index: -1, is: {isNull: true}}}}', 'B'],
    ['{scores: {at: {index: 2147483647, is: {isNull: true}}}}', ''],
    ['{scores: {slice: {start: 1, is: {equals: [8, 9]}}}}', 'C'],
    ['{scores: {slice: {start: 2, is: {length: {equals: 0}}}}}', 'A B D'],
    ['{scores: {some: {isNull: true}}}', 'B'],
    ['{scores: {every: {lt: 5}}}', 'A D'],
    ['{scores: {none: {equals: 1}}}', 'C D'],
    ['{scores: {not: {contains: [1]}}}', 'C D E'],
    ['{grid: {equals: [[1, 2], [3, 4]]}}', 'A'],
    ['{grid: {contains: [4, 1]}}', 'A'],
    ['{grid: {at: {index: [1, 0], is: {equals: 3}}}}', 'A'],
    ['{grid: {slice: {start: 1, is: {equals: [[3, 4]]}}}}', 'A'],
    ['{grid: {some: {gt: 4}}}', 'B'],
    ['{notes: {some: {path: "a", equals: 1}}}', 'A'],
    ['{raw: {contains: [{a: 1}]}}', 'A'],
  ])('%s matches "%s"', async (filter, rows) => {
    expect(await matching(api, 'lists', filter)).toBe(rows);
  });

  test('a NULL element is null, and int[][] is a list of lists', async () => {
    expect((await api.data('{ lists(first: 2) { nodes { scores grid notes } } }')).lists.nodes).toEqual([
      {
        scores: [1, 2],
        grid: [
          [1, 2],
          [3, 4],
        ],
        notes: [{ a: 1 }],
      },
      { scores: [1, null], grid: [[5]], notes: [] },
    ]);
  });

  test('a value that its GraphQL type cannot say fails that field alone', async () => {
    const { data, errors } = await api.request('{ warped(n: "A") { n scores ratio } }');
    expect(data).toEqual({ warped: { n: 'A', scores: null, ratio: null } });
    expect(errors.map(({ extensions }) => extensions.code)).toEqual([
      'VALIDATION_FAILED',
      'VALIDATION_FAILED',
    ]);
  });

  test('facets count elements', async () => {
    const { lists } = await api.data('{ lists { facet(field: SCORES, first: 2) { value count } } }');
    expect(lists.facet).toEqual([
      { value: 1, count: 2 },
      { value: null, count: 1 },
    ]);
  });
});

describe('hstore', () => {
  test.each([
    ['{equals: {a: "b"}}', 'A'],
    ['{contains: {c: null}}', 'C'],
    ['{containedBy: {a: "b", x: 1}}', 'A D'],
    ['{hasKey: "c"}', 'B C'],
    ['{hasAnyKeys: ["a", "c"]}', 'A B C'],
    ['{hasAllKeys: ["a", "c"]}', 'B'],
    ['{at: {key: "a", is: {equals: "b"}}}', 'A'],
    ['{at: {key: "a", is: {equals: "b", ignoreCase: true}}}', 'A B'],
    ['{at: {key: "c", is: {isNull: true}}}', 'C'],
    ['{keys: {equals: ["a", "c"]}}', 'B'],
    ['{keys: {length: {equals: 0}}}', 'D'],
    ['{values: {overlaps: ["d", "b"]}}', 'A B'],
    ['{not: {hasKey: "a"}}', 'C D E'],
  ])('%s matches %s', async (filter, rows) => {
    expect(await matching(api, 'maps', `{attrs: ${filter}}`)).toBe(rows);
  });

  test('a key can be sorted by and counted', async () => {
    expect(await matching(api, 'maps', '{}', '{field: ATTRS, path: "a"}')).toBe('B A C D E');
    const { maps } = await api.data('{ maps { facet(field: ATTRS, path: "c") { value count } } }');
    expect(maps.facet).toEqual([
      { value: null, count: 1 },
      { value: 'd', count: 1 },
    ]);
  });

  test('a map holds nothing nested', async () => {
    expect(await api.error('{ maps(where: {attrs: {contains: {a: [1]}}}) { totalCount } }')).toMatchObject({
      code: 'BAD_USER_INPUT',
      inputPath: 'where.attrs.contains.a',
    });
  });
});

describe('json and jsonb', () => {
  test.each(['binaryForm', 'textForm'])('%s keeps SQL NULL and JSON null apart', async (column) => {
    expect(await matching(api, 'blobs', `{${column}: {equals: null}}`)).toBe('A');
    expect(await matching(api, 'blobs', `{${column}: {exists: false}}`)).toBe('B');
    expect(await matching(api, 'blobs', `{${column}: {path: "k", equals: 1}}`)).toBe('C');
    expect(await matching(api, 'blobs', `{${column}: {not: {path: "k", equals: 1}}}`)).toBe('A B D');
  });

  test('json comes back as it was written, and escapes that jsonb refuses fail nothing', async () => {
    expect(await api.text('{ blob(n: "C") { textForm } }')).toBe(
      '{"data":{"blob":{"textForm":{"z":0,  "k":1}}}}',
    );
    expect(await api.data('{ blob(n: "D") { textForm(path: "k") } }')).toEqual({
      blob: { textForm: 'a\\u0000😀' },
    });
    expect(await matching(api, 'blobs', '{}', '{field: TEXT_FORM, path: "k"}')).toBe('D C A B');
  });
});

describe('XML', () => {
  const select = async (n, args) =>
    (await api.data(`{ paper(n: "${n}") { body { select(${args}) } } }`)).paper.body.select;

  test('selects text and attributes unescaped, and elements as XML', async () => {
    expect(await select('A', 'xpath: "/r/f:n/text()", namespaces: {f: "urn:f"}')).toEqual(['a & b']);
    expect(await select('A', 'xpath: "//@unit"')).toEqual(['<m']);
    expect(await select('B', 'xpath: "/r/q"')).toEqual(['<q>9</q>', '<q> 2 </q>']);
    expect(await select('B', 'xpath: "/r/t/text()"')).toEqual(['x', '<z:z>']);
    expect(await select('B', 'xpath: "count(//q)"')).toEqual(['2']);
  });

  test('a fragment finds nothing, but has its source', async () => {
    expect(
      await api.data(
        '{ c: paper(n: "C") { body { source select(xpath: "//b") } } d: paper(n: "D") { body { source } } }',
      ),
    ).toEqual({
      c: { body: { source: 'just <b>a</b> fragment', select: [] } },
      d: { body: null },
    });
  });

  test.each([
    ['{xpath: "//*"}', 'A B'],
    ['{xpath: "//x:n", namespaces: {x: "urn:f"}, text: {equals: "a & b"}}', 'A'],
    ['{xpath: "/r/t", text: {equals: "xy<z:z>"}}', 'B'],
    ['{xpath: "/", text: {contains: "xy"}}', 'B'],
    ['{xpath: "//q", number: {lt: 5}}', 'B'],
    ['{xpath: "//q", count: {equals: 1}}', 'A'],
    ['{xpath: "//q", count: {not: {equals: 1}}}', 'B'],
    ['{xpath: "//t", exists: false}', 'A D'],
    [`{xpath: "//q[@unit='a:b' or child::text()]"}`, 'A B'],
  ])('%s matches %s', async (filter, rows) => {
    expect(await matching(api, 'papers', `{body: ${filter}}`)).toBe(rows);
  });

  test('sorts by the first match, as text or as a number', async () => {
    expect(await matching(api, 'papers', '{}', '{field: BODY, xpath: "//q"}')).toBe('A B C D E');
    expect(await matching(api, 'papers', '{}', '{field: BODY, xpath: "number(//q)"}')).toBe('B A C D E');
    expect(
      await matching(
        api,
        'papers',
        '{}',
        '{field: BODY, xpath: "//f:n", namespaces: {f: "urn:f"}, nulls: FIRST}',
      ),
    ).toBe('B C D E A');
  });

  test.each(['/r/f:n', '/r[f:n]', '/r[', '', '/r[nothing()]'])('the XPath "%s" is refused', async (xpath) => {
    for (const query of [
      'query ($xpath: String!) { papers(where: {body: {xpath: $xpath}}) { totalCount } }',
      'query ($xpath: String!) { papers { nodes { body { select(xpath: $xpath) } } } }',
      'query ($xpath: String!) { papers(orderBy: {field: BODY, xpath: $xpath}) { nodes { n } } }',
    ]) {
      expect((await api.error(query, { xpath })).code).toBe('BAD_USER_INPUT');
    }
  });
});
