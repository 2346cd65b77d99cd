import { type SQL, sql } from 'drizzle-orm';
import {
  allFilters,
  defineFilter,
  type Filter,
  type Operator,
  operator,
  present,
  quantifiers,
  step,
} from '../filter.js';
import { toNumber } from '../jsonb/conversions.js';
import type { Kind } from '../kind.js';
import { boolean, text } from '../operands.js';
import { identifier } from '../sql.js';
import { holdsIn, matchesOf, readXPath, stringValue } from '../xpath.js';
import { scalarKinds } from './scalars.js';
import { plainTextKind } from './text.js';

interface Found {
  readonly column: SQL;
  /** `xml[]`, or NULL where the column holds no document. */
  readonly matches: SQL;
  /** NULL there too. */
  readonly holds: SQL;
}

function numberIn(text: SQL): SQL {
  return toNumber(sql`null::jsonb`, sql`btrim(${text}, E' \\t\\r\\n')`);
}

function someMatch(filter: Filter, description: string, convert: (text: SQL) => SQL): Operator<Found> {
  const { some } = quantifiers(filter, 'match', ({ matches }: Found, alias) => ({
    from: sql`(select ${stringValue(sql`match`)} from unnest(${matches}) as match limit all) as ${identifier(alias)}(value)`,
    member: convert(identifier(alias, 'value')),
  }));
  return { ...some, description };
}

const xmlFilter = defineFilter<SQL, Found>({
  name: 'XmlFilter',
  description:
    'Conditions on what an XPath finds. With no operator it must find something. A fragment matches nothing.',
  operators: () => ({
    xpath: { type: 'String', required: true, description: 'An XPath 1.0 expression.' },
    namespaces: { type: 'StringMap', description: 'The URI of each prefix that it uses.' },
    exists: operator(
      boolean,
      'It finds something (true), or nothing (false), as in SQL NULL.',
      (found, wanted) => (wanted ? found.holds : sql`(${found.column} is null or not ${found.holds})`),
    ),
    text: someMatch(plainTextKind.filter, 'The string value of some match meets this.', (value) => value),
    number: someMatch(
      present(scalarKinds.numeric.filter),
      'Some match spells a number that meets this.',
      numberIn,
    ),
    count: step(
      present(scalarKinds.int4.filter),
      'The number of matches.',
      ({ matches }) => sql`cardinality(${matches})`,
    ),
  }),
  enter(column, part, scope, apply) {
    scope.compilation.countCondition(scope.at);
    const xpath = readXPath(part, (name) => scope.field(name));
    const found = { column, matches: matchesOf(column, xpath), holds: holdsIn(column, xpath) };
    return scope.onVisibleRows(apply(found) ?? found.holds);
  },
});

export const xmlKind: Kind = {
  sqlType: 'xml',
  operand: text,
  output: { form: 'xml' },
  filter: allFilters(xmlFilter),
  decode: (printed) => printed,
  sortBy(column, options, scope) {
    if (options.xpath === undefined) return { sql: sql`${column}::text`, sqlType: 'text' };
    const xpath = readXPath(options, (name) => scope.field(name));
    const first = stringValue(sql`(${matchesOf(column, xpath)})[1]`);
    if (/^\s*(number|count|sum)\s*\(/.test(xpath.source)) {
      return {
        sql: sql`(select ${numberIn(sql`value`)} from (select ${first} as value limit 1) as first)`,
        sqlType: 'numeric',
      };
    }
    return plainTextKind.sortBy?.(first, options, scope) ?? { sql: first, sqlType: 'text' };
  },
  toJsonb: (column) => sql`to_jsonb(${column}::text)`,
};
