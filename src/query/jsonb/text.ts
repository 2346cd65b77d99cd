import { type SQL, sql } from 'drizzle-orm';
import type { Json, JsonObject } from '../../json/value.js';
import type { Operator } from '../filter.js';
import { plainTextKind } from '../kinds/text.js';
import { readObject } from '../operands.js';
import type { QuerySettings } from '../scope.js';
import { allOf, bind, type Condition } from '../sql.js';
import { isOfType, sortValue } from './access.js';
import { equalsOneOf } from './containment.js';
import type { Place } from './place.js';

const SIGNS = { equals: '=', gt: '>', gte: '>=', lt: '<', lte: '<=' };

/** The string filter on a JSON value, joined by whatever it implies that an index can find. */
export const textOperator: Operator<Place> = {
  type: plainTextKind.filter.type,
  description: 'Is a string that matches.',
  toSql(place, input, scope) {
    const condition = plainTextKind.filter.toSql(place.text, input, scope);
    const part = readObject(input, scope);
    const implied = part.ignoreCase
      ? impliedIgnoringCase(place, part, scope.settings)
      : impliedExactly(place, part);
    return condition && allOf([...implied, isOfType(place.value, 'string'), condition]);
  },
};

function impliedExactly(place: Place, { equals, in: list }: JsonObject): Condition[] {
  const choices = [equals === undefined ? undefined : [equals], list];
  return choices.map((values) =>
    Array.isArray(values)
      ? equalsOneOf(
          place,
          values.map((value) => ({ value, text: JSON.stringify(value) })),
        )
      : undefined,
  );
}

function impliedIgnoringCase(place: Place, part: JsonObject, settings: QuerySettings): Condition[] {
  if (!place.hasIndex('IGNORE_CASE')) return [];
  const indexed = (value: SQL): SQL => sortValue(value, true, settings);
  const toText = (value: Json): string => JSON.stringify(value);
  // jsonb orders strings by the database's collation, and so does the filter unless it has borrowed another.
  const signs = Object.entries(SIGNS).filter(
    ([name]) => name === 'equals' || settings.foldCollation === 'default',
  );
  const comparisons = signs.map(([name, sign]) =>
    part[name] === undefined
      ? undefined
      : sql`${indexed(place.value)} ${sql.raw(sign)} ${indexed(bind(toText(part[name]), 'jsonb'))}`,
  );
  const list =
    Array.isArray(part.in) &&
    sql`array(select ${indexed(sql`item`)} from unnest(${bind(part.in.map(toText), 'jsonb[]')}) as item)`;
  return [...comparisons, list ? sql`${indexed(place.value)} = any(${list})` : undefined];
}
