import { type SQL, sql } from 'drizzle-orm';
import { quote } from '../errors.js';
import type { Json } from '../json/value.js';
import { stringMap } from './kinds/hstore.js';
import { text } from './operands.js';
import type { Scope } from './scope.js';
import { bind, literal } from './sql.js';

export interface XPath {
  readonly source: string;
  readonly namespaces: SQL;
}

const STRING_OR_PREFIX = /"[^"]*"|'[^']*'|([\p{L}_][\p{L}\p{N}_.-]*):(?!:)/gu;

export function readXPath(
  part: { readonly xpath?: Json; readonly namespaces?: Json },
  scope: (name: string) => Scope,
): XPath {
  const at = scope('xpath');
  const source = text.read(part.xpath ?? null, at);
  if (source === '') throw at.invalid('XPath', source, 'expected an expression, such as "/a/b"');
  const declared =
    part.namespaces === undefined || part.namespaces === null
      ? []
      : stringMap.read(part.namespaces, scope('namespaces'));
  if (declared.some(([prefix, uri]) => !prefix || !uri)) {
    throw scope('namespaces').invalid(
      'namespaces',
      part.namespaces ?? null,
      'expected a URI for each prefix',
    );
  }
  // libxml2 misses a prefix only when some document leads it there.
  for (const [, prefix] of source.matchAll(STRING_OR_PREFIX)) {
    if (prefix && prefix !== 'xml' && !declared.some(([name]) => name === prefix)) {
      throw at.invalid('XPath', source, `the prefix ${quote(prefix)} is not declared in namespaces`);
    }
  }
  const namespaces = bind(declared, 'text[]');
  at.check('XPath', source, sql`xpath(${bind(source, 'text')}, '<empty/>', ${namespaces})`);
  return { source, namespaces };
}

const NOT_MARKUP = '<!--.*?-->|<!\\[CDATA\\[.*?\\]\\]>';
const PREFIXED_NAME = '<([\\w.-]+):|<[^<>]*\\s([\\w.-]+):[\\w.-]+\\s*=';
const NOT_IN_URI = '([^!-~]|[\\\\^`{|}>])';
const BROKEN_NAMESPACE = `<[^<>]*\\sxmlns(:[\\w.-]+\\s*=\\s*(""|'')|(:[\\w.-]+)?\\s*=\\s*("[^"]*${NOT_IN_URI}|'[^']*${NOT_IN_URI}))`;

/**
 * The matches as `xml[]`, or NULL for a value that `xpath()` would fail on: a fragment, or a document with
 * a prefix that it never declares, or a namespace that is no URI. PostgreSQL stores them all without complaint.
 */
export function matchesOf(value: SQL, { source, namespaces }: XPath): SQL {
  const markup = sql`regexp_replace(${value}::text, ${literal(NOT_MARKUP)}, '', 'g')`;
  const prefix = sql`coalesce(name[1], name[2])`;
  const isUndeclared = sql`${prefix} not in ('xml', 'xmlns') and strpos(${value}::text, 'xmlns:' || ${prefix}) = 0`;
  const hasUndeclared = sql`exists (select from regexp_matches(${markup}, ${literal(PREFIXED_NAME)}, 'g') as name where ${isUndeclared})`;
  return sql`(case when ${value} is document and not ${hasUndeclared} and ${markup} !~ ${literal(BROKEN_NAMESPACE)} then xpath(${bind(source, 'text')}, ${value}, ${namespaces}) end)`;
}

/** Whether it finds something. `xpath()` gives a boolean, a number or a string as one match, even `false`. */
export function holdsIn(value: SQL, xpath: XPath): SQL {
  return sql`${matchesOf(value, { ...xpath, source: `boolean(${xpath.source})` })}[1]::text = 'true'`;
}

/** Away from its document's DTD, a match cannot be parsed with these in it. CDATA is kept as it is. */
const OWN_ENTITY = '(<!\\[CDATA\\[(?:(?!\\]\\]>).)*\\]\\]>)|&(?!(?:lt|gt|amp|quot|apos);|#)[^;&<\\s]+;';

/** XPath's string value of one match: its text, without markup or escapes. */
export function stringValue(match: SQL): SQL {
  const content = sql`regexp_replace(${match}::text, ${literal('^<\\?xml[^>]*>\\s*(<!DOCTYPE[^[>]*(\\[.*\\])?>\\s*)?(.*\\S)\\s*$')}, ${literal('\\3')})`;
  const parsable = sql`regexp_replace(${content}, ${literal(OWN_ENTITY)}, ${literal('\\1')}, 'g')`;
  return sql`(select value from xmltable('/match' passing (('<match>' || ${parsable} || '</match>')::xml) columns value text path 'string(.)'))`;
}

const ESCAPES: Readonly<Record<string, string>> = { '&lt;': '<', '&gt;': '>', '&amp;': '&', '&#x0d;': '\r' };

/** `xpath()` escapes text and attributes, so that every match is XML. */
export function unescapeMatch(match: string): string {
  if (match.startsWith('<![CDATA[')) return match.slice('<![CDATA['.length, -']]>'.length);
  return match.startsWith('<')
    ? match
    : match.replace(/&(lt|gt|amp|#x0d);/g, (entity) => ESCAPES[entity] ?? entity);
}
