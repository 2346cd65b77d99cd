import { type SQL, sql } from 'drizzle-orm';
import { EACH, type Path, type Step } from '../../json/path.js';
import type { Json } from '../../json/value.js';
import type { Members } from '../filter.js';
import type { IndexKind } from '../indexes/definition.js';
import type { KnownIndexes } from '../indexes/known.js';
import { identifier } from '../sql.js';
import { onlyIf, textAt, valueAt } from './access.js';

/** Where a place lies in its column, so that a test on the place can imply one on the whole column. */
export interface Anchor {
  readonly column: SQL;
  /** From the column to the place's `root`. */
  readonly path: Path;
  /** Inside `some`: collects the implied tests, which an index can serve only outside the subquery. */
  readonly hoisted?: SQL[];
  /** The column's top-level keys have an index of their own. */
  readonly hasKeysIndex?: boolean;
  readonly indexes?: KnownIndexes;
}

/** The part of a jsonb value that a filter looks at. */
export class Place {
  readonly value: SQL;

  constructor(
    readonly root: SQL,
    readonly path: readonly Step[],
    readonly anchor: Anchor | undefined,
    /** For the SQL/JSON paths of the filter at this place. */
    readonly variables: Json = {},
  ) {
    this.value = valueAt(root, path);
  }

  get text(): SQL {
    return textAt(this.root, this.path);
  }

  /** Whether this very part of the column has an index of its own. */
  hasIndex(kind: IndexKind): boolean {
    return this.anchor?.indexes?.hasPathIndex(this.path, kind) ?? false;
  }

  down(steps: readonly Step[], variables = this.variables): Place {
    return new Place(this.root, [...this.path, ...steps], this.anchor, variables);
  }

  /** The same place, for a test that a matching row need not pass. It must hoist nothing. */
  optional(): Place {
    return this.anchor?.hoisted ? new Place(this.root, this.path, undefined, this.variables) : this;
  }

  /** The elements of the array here. Pass `hoisted` only where some element must match. */
  elements(alias: string, hoisted?: SQL[]): Members<Place> {
    const anchor = this.anchor &&
      hoisted && {
        column: this.anchor.column,
        path: [...this.anchor.path, ...this.path, EACH] as const,
        hoisted,
      };
    return {
      from: sql`jsonb_array_elements(${onlyIf('array', this.value)}) as ${identifier(alias)}(value)`,
      member: new Place(identifier(alias, 'value'), [], anchor, this.variables),
    };
  }
}
