import type { SQL } from 'drizzle-orm';
import type { Step } from '../json/path.js';
import type { Filter } from './filter.js';
import type { EnumType, ScalarName } from './input-type.js';
import type { Operand } from './operands.js';
import type { QuerySettings } from './scope.js';

export type OutputType =
  | ScalarName
  | EnumType
  | { readonly form: 'list'; readonly of: OutputType; readonly nullableItems?: boolean };

/** An expression to sort by, and the type to which a cursor's value is cast to compare with it. */
export interface Sortable {
  readonly sql: SQL;
  readonly sqlType: string;
}

export interface SortOptions {
  readonly path: readonly Step[];
  readonly ignoreCase: boolean;
  readonly settings: QuerySettings;
}

/** All that the engine knows about one type of column. */
export interface Kind {
  readonly sqlType: string;
  readonly filter: Filter;
  /** Checks a client's value, and gives PostgreSQL's text for it. */
  readonly operand: Operand<string>;
  readonly output: OutputType;
  /** Whether a path can lead into its values. */
  readonly hasPaths?: boolean;
  /** What to select, where that is not the column itself. */
  select?(value: SQL): SQL;
  /** From the text that PostgreSQL prints to the value that a client gets. */
  decode(text: string): unknown;
  /** What to sort by, where that is not the column itself. */
  sortBy?(value: SQL, options: SortOptions): Sortable | undefined;
  /** The value as jsonb, for facets and stats. */
  toJsonb(value: SQL): SQL;
}

/** A kind that can be the element of an array. Its `name` starts the names of the filters. */
export interface ScalarKind extends Kind {
  readonly name: string;
}
