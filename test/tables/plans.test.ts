import { expect, test } from 'vitest';
import { statementsDuring, useServer } from '../support/server.js';

const api = useServer(
  { documents: false, tables: ['items'] },
  `create extension hstore; create extension pg_trgm; create extension citext;
  create collation caseless (provider = icu, locale = 'und-u-ks-level2', deterministic = false);
  create table items (n int primary key, details jsonb, scores int2[], labels varchar[], attrs hstore, ages int4range,
    title text, email text, slug text, code varchar(40), login citext, handle text collate caseless);
  insert into items select n, jsonb_build_object('a', jsonb_build_object('b', n), 'k' || n, 1), array[n], array['l' || n],
    hstore('k' || n, 'v'), int4range(n, n + 2), md5(n::text), md5(n::text), md5(n::text), md5(n::text), md5(n::text),
    md5(n::text) from generate_series(1, 10000) as n;
  create index details_gin on items using gin (details);
  create index scores_gin on items using gin (scores);
  create index labels_gin on items using gin (labels);
  create index attrs_gin on items using gin (attrs);
  create index ages_gist on items using gist (ages);
  create index title_trigrams on items using gin (title gin_trgm_ops);
  create index slug_lower_trigrams on items using gin (lower(slug) gin_trgm_ops);
  create index email_lower on items (lower(email), n);
  create index code_lower_prefix on items (lower(code) text_pattern_ops);
  create index login_btree on items (login);
  create index login_trigrams on items using gin ((login::text) gin_trgm_ops);
  create index handle_btree on items (handle, n);
  create index handle_trigrams on items using gin ((handle collate "default") gin_trgm_ops);
  analyze items`,
);

test.each([
  ['where: {details: {path: "a.b", equals: 7}}', 'details_gin'],
  ['where: {details: {hasKey: "k7"}}', 'details_gin'],
  ['where: {scores: {overlaps: [7]}}', 'scores_gin'],
  ['where: {labels: {contains: ["l7"]}}', 'labels_gin'],
  ['where: {attrs: {hasKey: "k7"}}', 'attrs_gin'],
  ['where: {attrs: {at: {key: "k7", is: {equals: "v"}}}}', 'attrs_gin'],
  ['where: {ages: {overlaps: {lower: 7, upper: 9}}}', 'ages_gist'],
  ['where: {ages: {containsValue: 7}}', 'ages_gist'],
  ['where: {title: {contains: "14e45f"}}', 'title_trigrams'],
  ['where: {title: {contains: "14E45F", ignoreCase: true}}', 'title_trigrams'],
  ['where: {title: {equals: "8F14E45FCEEA", ignoreCase: true}}', 'title_trigrams'],
  ['where: {slug: {endsWith: "14E45F", ignoreCase: true}}', 'slug_lower_trigrams'],
  ['where: {email: {equals: "8F14", ignoreCase: true}}', 'email_lower'],
  ['where: {email: {in: ["8F14", "A"], ignoreCase: true}}', 'email_lower'],
  ['orderBy: {field: EMAIL, ignoreCase: true, direction: DESC}', 'email_lower'],
  ['where: {code: {startsWith: "8F14", ignoreCase: true}}', 'code_lower_prefix'],
  ['where: {login: {equals: "8F14", ignoreCase: true}}', 'login_btree'],
  ['where: {login: {contains: "14E45F"}}', 'login_trigrams'],
  ['where: {handle: {equals: "8F14"}}', 'handle_btree'],
  ['where: {handle: {contains: "14E45F"}}', 'handle_trigrams'],
  ['where: {title: {regex: "14E45F", ignoreCase: true}}', 'title_trigrams'],
])('%s uses %s', async (args, index) => {
  const statements = await statementsDuring(() => api.data(`{ items(${args}) { nodes { n } } }`));
  const { text, values } = statements.at(-1);
  expect(JSON.stringify(await api.sql(`explain ${text}`, values))).toContain(index);
});
