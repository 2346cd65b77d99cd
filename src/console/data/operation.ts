import { stringifyJson } from '../../json/stringify.js';
import { isObject, type Json, type JsonObject } from '../../json/value.js';

/** A value of a GraphQL enum. */
export class Word {
  constructor(readonly name: string) {}
}

/** An argument. A member that is undefined is left out. */
export type Literal = Json | Word | readonly Literal[] | Arguments;
export interface Arguments {
  readonly [name: string]: Literal | undefined;
}

export interface Operation {
  readonly query: string;
  readonly variables: JsonObject;
}

const NAME = /^[A-Za-z_]\w*$/;
const LINE = 72;

export function indented(lines: readonly string[]): string {
  return lines.join('\n').replace(/^/gm, '  ');
}

export function block(head: string, lines: readonly string[]): string {
  return `${head} {\n${indented(lines)}\n}`;
}

/** Writes a query as a person would, with its arguments in place. */
export class QueryWriter {
  private readonly declarations: string[] = [];
  private readonly variables: JsonObject = {};

  /** Declares a variable, which the caller may leave unset. */
  variable(name: string, type: string): Word {
    this.declarations.push(`$${name}: ${type}`);
    return new Variable(name);
  }

  call(field: string, args: Arguments): string {
    const members = this.members(args);
    return members.length === 0 ? field : `${field}${wrapped('(', members, ')', '')}`;
  }

  query(name: string, lines: readonly string[]): Operation {
    const declared = this.declarations.length > 0 ? `(${this.declarations.join(', ')})` : '';
    return { query: block(`query ${name}${declared}`, lines), variables: this.variables };
  }

  private members(args: object): string[] {
    return Object.entries(args).flatMap(([name, value]) =>
      value === undefined ? [] : [`${name}: ${this.literal(value)}`],
    );
  }

  private literal(value: Literal): string {
    if (value instanceof Variable) return `$${value.name}`;
    // A word may come from the URL. Quoted, it earns an error and cannot change the query.
    if (value instanceof Word) return NAME.test(value.name) ? value.name : JSON.stringify(value.name);
    if (Array.isArray(value)) {
      const items = value.map((item) => this.literal(item));
      return wrapped('[', items, ']', '');
    }
    if (!isObject(value)) return stringifyJson(value);
    if (Object.keys(value).every((key) => NAME.test(key))) return wrapped('{', this.members(value), '}', ' ');
    // GraphQL cannot spell such a key, so this JSON travels beside the query.
    const name = `json${this.declarations.length}`;
    Object.assign(this.variables, { [name]: value });
    return this.literal(this.variable(name, 'JSON'));
  }
}

class Variable extends Word {}

function wrapped(open: string, parts: readonly string[], close: string, padding: string): string {
  const line = parts.join(', ');
  if (line.length <= LINE && !line.includes('\n')) return `${open}${padding}${line}${padding}${close}`;
  return `${open}\n${indented(parts)}\n${close}`;
}
