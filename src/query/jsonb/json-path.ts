import { type SQL, sql } from 'drizzle-orm';
import { isObject, type Json } from '../../json/value.js';
import { json, type Operand, text } from '../operands.js';
import type { Scope } from '../scope.js';
import { bind } from '../sql.js';

/** A client's SQL/JSON path, with the values of its variables. */
export interface JsonPath {
  readonly path: SQL;
  readonly variables: SQL;
  /** `@?` and `@@` can use a GIN index, but take no variables and fail when they compare times across zones. */
  readonly suitsOperator: boolean;
}

const STRING = /"(?:[^"\\]|\\.)*"/.source;
const STRING_OR_VARIABLE = new RegExp(
  `${STRING}|\\$(${STRING}|[^\\s?%$.[\\]{}()|&!=<>@#,*:\\-+/\\\\"]+)`,
  'gsu',
);
const TIME_METHOD = /\.\s*(date|time)\w*\s*\(/i;

export const jsonVariables: Operand<Json> = {
  type: 'JSON',
  read(input, scope) {
    if (!isObject(input)) throw scope.invalid('variables', input, 'expected an object');
    return json.read(input, scope).value;
  },
};

export function readJsonPath(input: Json, variables: Json, scope: Scope): JsonPath {
  const source = text.read(input, scope);
  const names = [...source.matchAll(STRING_OR_VARIABLE)].flatMap((match) => match[1] ?? []);
  const values = bind(json.read(variables, scope).text, 'jsonb');
  const path = bind(source, 'jsonpath');
  scope.check('jsonpath', source, path);
  // PostgreSQL misses a variable only when some row leads it there.
  for (const name of new Set(names)) {
    scope.check(
      'jsonpath',
      source,
      sql`jsonb_path_query_first('0', ${bind(`$${name}`, 'jsonpath')}, ${values})`,
    );
  }
  return { path, variables: values, suitsOperator: names.length === 0 && !TIME_METHOD.test(source) };
}

export function findsSomething(value: SQL, { path, variables, suitsOperator }: JsonPath): SQL {
  return suitsOperator
    ? sql`${value} @? ${path}`
    : sql`jsonb_path_exists_tz(${value}, ${path}, ${variables}, true)`;
}

export function isTrue(value: SQL, { path, variables, suitsOperator }: JsonPath): SQL {
  return suitsOperator
    ? sql`${value} @@ ${path}`
    : sql`jsonb_path_match_tz(${value}, ${path}, ${variables}, true)`;
}

export function allMatches(value: SQL, { path, variables }: JsonPath): SQL {
  return sql`jsonb_path_query_array_tz(${value}, ${path}, ${variables}, true)`;
}
