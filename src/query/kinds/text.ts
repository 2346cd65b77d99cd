import { type SQL, sql } from 'drizzle-orm';
import {
  defineFilter,
  type Filter,
  isNull,
  not,
  type Operator,
  type Operators,
  operator,
} from '../filter.js';
import type { ScalarKind } from '../kind.js';
import { boolean, listOf, type Operand, readField, text } from '../operands.js';
import type { QuerySettings, Scope } from '../scope.js';
import { bind, identifier } from '../sql.js';
import { inequalities } from './ordered.js';

export interface TextType {
  readonly sqlType: string;
  /** The column is `COLLATE "C"`, under which PostgreSQL knows the case of ASCII letters only. */
  readonly bytewise?: boolean;
}

interface Text {
  readonly sql: SQL;
  readonly type: TextType;
  readonly ignoreCase: boolean;
}

/** The value under a collation that knows the case of every letter. */
export function caseAware(value: SQL, { foldCollation }: QuerySettings, type?: TextType): SQL {
  if (foldCollation === 'default' && !type?.bytewise) return value;
  return sql`(${value}) collate ${identifier(foldCollation)}`;
}

function lower(value: SQL, settings: QuerySettings, type: TextType): SQL {
  return sql`lower(${caseAware(value, settings, type)})`;
}

function compare({ sql: value, type, ignoreCase }: Text, sign: SQL, other: string, { settings }: Scope): SQL {
  if (!ignoreCase) return sql`${value} ${sign} ${bind(other, type.sqlType)}`;
  return sql`${lower(value, settings, type)} ${sign} ${lower(bind(other, 'text'), settings, type)}`;
}

function isOneOf({ sql: value, type, ignoreCase }: Text, list: string[], { settings }: Scope): SQL {
  if (!ignoreCase) return sql`${value} = any(${bind(list, `${type.sqlType}[]`)})`;
  const lowered = sql`array(select ${lower(sql`item`, settings, type)} from unnest(${bind(list, 'text[]')}) as item)`;
  return sql`${lower(value, settings, type)} = any(${lowered})`;
}

function like({ sql: value, type, ignoreCase }: Text, pattern: string, { settings }: Scope): SQL {
  if (!ignoreCase) return sql`${value} like ${bind(pattern, 'text')}`;
  return sql`${caseAware(value, settings, type)} ilike ${bind(pattern, 'text')}`;
}

function literally(description: string, before: string, after: string): Operator<Text> {
  return operator(text, `${description} this text, taken literally.`, (value: Text, part, scope) =>
    like(value, before + part.replace(/[\\%_]/g, '\\$&') + after, scope),
  );
}

const likePattern: Operand<string> = {
  type: 'String',
  read(input, scope) {
    const pattern = text.read(input, scope);
    if (!pattern.replaceAll('\\\\', '').endsWith('\\')) return pattern;
    throw scope.invalid('pattern', input, 'expected a character after the last backslash');
  },
};

function matchesRegex({ sql: value, type, ignoreCase }: Text, regex: string, scope: Scope): SQL {
  const test = sql`${sql.raw(ignoreCase ? '~*' : '~')} ${bind(regex, 'text')}`;
  scope.check('regex', regex, sql`'' ${test}`);
  return sql`${caseAware(value, scope.settings, type)} ${test}`;
}

const textOperators = (self: Filter<Text>): Operators<Text> => ({
  equals: operator(text, 'Equals this.', (value, other, scope) => compare(value, sql`=`, other, scope)),
  in: operator(listOf(text), 'Equals one of these. An empty list matches nothing.', isOneOf),
  ...inequalities(text, compare),
  contains: literally('Contains', '%', '%'),
  startsWith: literally('Starts with', '', '%'),
  endsWith: literally('Ends with', '%', ''),
  like: operator(
    likePattern,
    'Fits this SQL LIKE pattern: `%` is any text, `_` one character, and a backslash escapes them.',
    like,
  ),
  regex: operator(
    text,
    'Has a match of this POSIX regular expression, as PostgreSQL reads it.',
    matchesRegex,
  ),
  ignoreCase: {
    type: 'Boolean',
    description: 'Ignore case in every operator beside this one, and under `not`.',
  },
  isNull: { ...isNull, toSql: (value, input, scope) => isNull.toSql?.(value.sql, input, scope) },
  not: not(self),
});

const textFilter = defineFilter<Text, Text>({
  name: 'StringFilter',
  description: 'Conditions on a string. All must hold.',
  operators: textOperators,
  enter: (value, part, scope, apply) =>
    apply({ ...value, ignoreCase: readField(part, 'ignoreCase', boolean, scope) ?? value.ignoreCase }),
});

export function textKind(type: TextType): ScalarKind {
  return {
    name: 'String',
    sqlType: type.sqlType,
    operand: text,
    output: 'String',
    filter: {
      type: textFilter.type,
      toSql: (value, input, scope) => textFilter.toSql({ sql: value, type, ignoreCase: false }, input, scope),
    },
    decode: (printed) => printed,
    sortBy: (value, { ignoreCase, settings }) =>
      ignoreCase ? { sql: lower(value, settings, type), sqlType: 'text' } : undefined,
    toJsonb: (value) => sql`to_jsonb(${value})`,
  };
}

export const plainTextKind = textKind({ sqlType: 'text' });
