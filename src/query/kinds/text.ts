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
import { allOf, bind, type Condition, identifier } from '../sql.js';
import { inequalities } from './ordered.js';

export interface TextType {
  readonly sqlType: string;
  /**
   * Left out: the database's. Under a `bytewise` one PostgreSQL knows the case of ASCII letters only. Under a
   * `nondeterministic` one, unlike texts can be equal, and patterns are refused.
   */
  readonly collation?: 'bytewise' | 'own' | 'nondeterministic';
  /** It is citext, whose own operators ignore case. */
  readonly isCaseless?: boolean;
  /** What `ignoreCase` is when a client leaves it out. */
  readonly ignoreCase?: boolean;
  /** The column may have a trigram or `lower()` index of its owner's. */
  readonly mayBeIndexed?: boolean;
}

interface Text {
  readonly sql: SQL;
  readonly type: TextType;
  readonly ignoreCase: boolean;
}

/** The value under a collation that knows the case of every letter. */
export function caseAware(value: SQL, { foldCollation }: QuerySettings, type?: TextType): SQL {
  const knowsCase = type?.collation === undefined ? foldCollation === 'default' : type.collation === 'own';
  return knowsCase ? value : sql`(${value}) collate ${identifier(foldCollation)}`;
}

function lower(value: SQL, settings: QuerySettings, type: TextType): SQL {
  return sql`lower(${type.collation === 'nondeterministic' ? value : caseAware(value, settings, type)})`;
}

function mustLower({ type, ignoreCase }: Text): boolean {
  return ignoreCase && !type.isCaseless;
}

function compare(text: Text, sign: SQL, other: string, { settings }: Scope): SQL {
  const { sql: value, type } = text;
  if (!mustLower(text)) return sql`${value} ${sign} ${bind(other, type.sqlType)}`;
  return sql`${lower(value, settings, type)} ${sign} ${lower(bind(other, 'text'), settings, type)}`;
}

function equals(text: Text, other: string, scope: Scope): Condition {
  const { type } = text;
  // A trigram index cannot serve `lower(x) = y`, but can serve the pattern that says the same.
  const suitsTrigrams =
    type.mayBeIndexed && type.sqlType === 'text' && type.collation === undefined && mustLower(text);
  return allOf([
    compare(text, sql`=`, other, scope),
    suitsTrigrams ? fitsPattern(text, 'ilike', escapeLike(other), scope) : undefined,
  ]);
}

function isOneOf(text: Text, list: string[], { settings }: Scope): SQL {
  const { sql: value, type } = text;
  if (!mustLower(text)) return sql`${value} = any(${bind(list, `${type.sqlType}[]`)})`;
  const lowered = sql`array(select ${lower(sql`item`, settings, type)} from unnest(${bind(list, 'text[]')}) as item)`;
  return sql`${lower(value, settings, type)} = any(${lowered})`;
}

function patternsIgnoreCase({ type, ignoreCase }: Text): boolean {
  return ignoreCase || type.isCaseless === true || type.collation === 'nondeterministic';
}

function fitsPattern({ sql: value, type }: Text, sign: string, pattern: string, { settings }: Scope): SQL {
  return sql`${caseAware(sql`${value}::text`, settings, type)} ${sql.raw(sign)} ${bind(pattern, 'text')}`;
}

function like(text: Text, pattern: string, scope: Scope): Condition {
  const { sql: value, type } = text;
  if (!patternsIgnoreCase(text)) return sql`${value}::text like ${bind(pattern, 'text')}`;
  // The two forms say the same. An index on the column serves the first, and one on `lower()` the second.
  const lowered = sql`${lower(value, scope.settings, type)} like ${lower(bind(pattern, 'text'), scope.settings, type)}`;
  return allOf([
    fitsPattern(text, 'ilike', pattern, scope),
    type.mayBeIndexed && type.collation === undefined ? lowered : undefined,
  ]);
}

function escapeLike(text: string): string {
  return text.replace(/[\\%_]/g, '\\$&');
}

function literally(description: string, before: string, after: string): Operator<Text> {
  return operator(text, `${description} this text, taken literally.`, (value: Text, part, scope) =>
    like(value, before + escapeLike(part) + after, scope),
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

function matchesRegex(text: Text, regex: string, scope: Scope): SQL {
  const sign = patternsIgnoreCase(text) ? '~*' : '~';
  scope.check('regex', regex, sql`'' ${sql.raw(sign)} ${bind(regex, 'text')}`);
  return scope.onVisibleRows(fitsPattern(text, sign, regex, scope));
}

const textOperators = (self: Filter<Text>): Operators<Text> => ({
  equals: operator(text, 'Equals this.', equals),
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
      toSql: (value, input, scope) =>
        textFilter.toSql({ sql: value, type, ignoreCase: type.ignoreCase ?? false }, input, scope),
    },
    decode: (printed) => printed,
    sortBy: (value, { ignoreCase }, { settings }) =>
      mustLower({ sql: value, type, ignoreCase: ignoreCase || type.ignoreCase === true })
        ? { sql: lower(value, settings, type), sqlType: 'text' }
        : undefined,
    toJsonb: (value) => sql`to_jsonb(${value})`,
  };
}

export const plainTextKind = textKind({ sqlType: 'text' });
