import { type SQL, sql } from 'drizzle-orm';
import { quote } from '../../errors.js';
import { closingQuote } from '../../json/parse.js';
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

/** A comment, which may be left open, the quote that opens a string or a variable's name, or a bare variable. */
const TOKEN = /\/\*.*?(?:\*\/|$)|\$?"|\$[^ \t\n\r\f?%$.[\]{}()|&!=<>@#,*:\-+/\\"]+/gs;
/** A comment could stand inside the method's call. */
const TIME_METHOD = /\.\s*(date|time)\w*\s*\(|\/\*/i;

export const jsonVariables: Operand<Json> = {
  type: 'JSON',
  read(input, scope) {
    if (!isObject(input)) throw scope.invalid('variables', input, 'expected an object');
    return json.read(input, scope).value;
  },
};

export function readJsonPath(input: Json, variables: Json, scope: Scope): JsonPath {
  const source = text.read(input, scope);
  const path = bind(source, 'jsonpath');
  scope.check('jsonpath', source, path);
  // PostgreSQL misses a variable only when some row leads it there.
  const names = variablesIn(source);
  const missing = names.find((name) => !(isObject(variables) && Object.hasOwn(variables, name)));
  if (missing !== undefined) {
    throw scope.invalid('jsonpath', source, `it uses the variable ${quote(missing)}, which is not given`);
  }
  return {
    path,
    variables: bind(names.length === 0 ? '{}' : json.read(variables, scope).text, 'jsonb'),
    suitsOperator: names.length === 0 && !TIME_METHOD.test(source),
  };
}

function variablesIn(source: string): string[] {
  const names: string[] = [];
  const tokens = new RegExp(TOKEN);
  for (let match = tokens.exec(source); match; match = tokens.exec(source)) {
    const [token] = match;
    if (token === '"' || token === '$"') {
      tokens.lastIndex = closingQuote(source, tokens.lastIndex - 1) + 1;
      if (token === '$"') names.push(unescaped(source.slice(match.index + 2, tokens.lastIndex - 1)));
    } else if (token.startsWith('$')) {
      names.push(token.slice(1));
    }
  }
  return names;
}

const ESCAPE = /\\(?:x([0-9a-fA-F]{2})|u([0-9a-fA-F]{4})|u\{(10[0-9a-fA-F]{4}|0?[0-9a-fA-F]{1,5})\}|(.))/gs;
const CONTROLS: Readonly<Record<string, string>> = { b: '\b', f: '\f', n: '\n', r: '\r', t: '\t', v: '\v' };

/** A jsonpath string has the escapes of JavaScript, which are more than JSON's. */
function unescaped(name: string): string {
  return name.replace(ESCAPE, (_escape, byte?: string, unit?: string, point?: string, other = '') => {
    const digits = byte ?? unit ?? point;
    return digits ? String.fromCodePoint(Number.parseInt(digits, 16)) : (CONTROLS[other] ?? other);
  });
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
