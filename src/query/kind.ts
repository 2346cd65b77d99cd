import type { SQL } from 'drizzle-orm';
import type { Step } from '../json/path.js';
import type { Json } from '../json/value.js';
import type { Filter } from './filter.js';
import type { EnumType, InputType, ScalarName } from './input-type.js';
import type { Operand } from './operands.js';
import type { Scope } from './scope.js';

export type OutputType =
  | ScalarName
  | EnumType
  | { readonly form: 'list'; readonly of: OutputType; readonly nullableItems?: boolean }
  | RecordType
  | { readonly form: 'xml' };

/** An object whose fields are the properties of the decoded value. */
export interface RecordType {
  readonly form: 'record';
  readonly name: string;
  readonly description: string;
  readonly fields: Readonly<Record<string, { type: OutputType; nullable: boolean; description: string }>>;
}

/** An expression to sort by, and the type to which a cursor's value is cast to compare with it. */
export interface Sortable {
  readonly sql: SQL;
  readonly sqlType: string;
}

export interface SortOptions {
  readonly path: readonly Step[];
  readonly ignoreCase: boolean;
  readonly xpath?: Json;
  readonly namespaces?: Json;
}

/** A column's new value, from its present one. `stored` is its text, for an update that `readsStored`. */
export type Change = (current: SQL, stored: string | null) => SQL;

/** How a client changes part of a value. */
export interface Update {
  readonly type: InputType;
  readonly readsStored?: boolean;
  compile(input: Json, scope: Scope): Change;
}

/** All that the engine knows about one type of column. */
export interface Kind {
  readonly sqlType: string;
  /** The type of operands, where the column's own is too narrow for them. */
  readonly comparedAs?: string;
  readonly filter: Filter;
  /** Checks a client's value, and gives PostgreSQL's text for it. */
  readonly operand: Operand<string>;
  readonly output: OutputType;
  /** Left out: an update replaces the whole value. */
  readonly update?: Update;
  /** Whether a path can lead into its values. */
  readonly hasPaths?: boolean;
  /** What to select, where that is not the column itself. */
  select?(value: SQL): SQL;
  /** From the text that PostgreSQL prints to the value that a client gets. */
  decode(text: string): unknown;
  /** What to sort by, where that is not the column itself. */
  sortBy?(value: SQL, options: SortOptions, scope: Scope): Sortable | undefined;
  /** The value as jsonb, for facets, stats and rules. */
  toJsonb(value: SQL): SQL;
}

/** A kind that can be the element of an array. Its `name` starts the names of the filters. */
export interface ScalarKind extends Kind {
  readonly name: string;
}
