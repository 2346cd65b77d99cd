import { type SQL, sql } from 'drizzle-orm';
import { badInput, type RequestError } from '../errors.js';
import { showJson } from '../json/stringify.js';
import type { Json } from '../json/value.js';
import { enforce, type Limits } from '../limits.js';
import type { Access } from './access/access.js';
import type { KnownIndexes } from './indexes/known.js';
import type { Model } from './model.js';
import { allOf, type Condition } from './sql.js';

export interface QuerySettings {
  readonly limits: Limits;
  /** The text search configuration that `search` uses. */
  readonly searchLanguage: string;
  /** A collation under which `lower()` knows more than ASCII. Most often it is `default`. */
  readonly foldCollation: string;
}

/** An operand that only PostgreSQL can judge, such as a regex. `sql` fails if the operand is broken. */
export interface OperandCheck {
  readonly subject: string;
  readonly at: string;
  readonly sql: SQL;
}

/** What is counted and collected while the arguments of one field become SQL. */
export class Compilation {
  readonly checks: OperandCheck[] = [];
  /** Those of the rows that are being filtered. */
  indexes: KnownIndexes | undefined;
  private conditions = 0;
  private aliases = 0;

  /** `access` is the caller's, and is left out for what the server reads on its own behalf. */
  constructor(
    readonly settings: QuerySettings,
    readonly access?: Access,
    private readonly aliasPrefix = '',
  ) {}

  argument(name: string): Scope {
    return new Scope(this, name, 0, undefined);
  }

  countCondition(at: string): void {
    enforce(this.settings.limits, 'filterConditions', ++this.conditions, 'The number of conditions', at);
  }

  newAlias(stem: string): string {
    return `${this.aliasPrefix}${stem}${++this.aliases}`;
  }
}

/** A place in the input, such as `where.data[0].path`, and the rules that hold there. */
export class Scope {
  constructor(
    readonly compilation: Compilation,
    readonly at: string,
    private readonly depth: number,
    /** Set where a part with no operator is an error; it completes "no part may be empty ...". */
    private readonly strictBecause: string | undefined,
    /** Whether the caller may read the rows that this place looks at. */
    private readonly isVisible: () => Condition = () => undefined,
  ) {}

  get settings(): QuerySettings {
    return this.compilation.settings;
  }

  get limits(): Limits {
    return this.settings.limits;
  }

  field(name: string): Scope {
    return new Scope(this.compilation, `${this.at}.${name}`, this.depth, this.strictBecause, this.isVisible);
  }

  item(index: number): Scope {
    return new Scope(
      this.compilation,
      `${this.at}[${index}]`,
      this.depth,
      this.strictBecause,
      this.isVisible,
    );
  }

  deeper(): Scope {
    enforce(this.limits, 'filterDepth', this.depth + 1, 'The depth of the filter', this.at);
    return new Scope(this.compilation, this.at, this.depth + 1, this.strictBecause, this.isVisible);
  }

  strict(because: string): Scope {
    return new Scope(this.compilation, this.at, this.depth, this.strictBecause ?? because, this.isVisible);
  }

  /** For a filter of the row with this alias. */
  ofRow(model: Model, alias: string): Scope {
    const { access } = this.compilation;
    const isVisible = (): Condition => allOf([this.isVisible(), access?.condition('read', { model }, alias)]);
    return new Scope(this.compilation, this.at, this.depth, this.strictBecause, isVisible);
  }

  /**
   * For a test that a client can make fail or run long on a value of its choice. PostgreSQL may try it before the
   * access rule, and while planning on any collection's sample, so the error would tell what a hidden row holds.
   */
  onVisibleRows(test: SQL): SQL {
    const isVisible = this.isVisible();
    return isVisible ? sql`(case when ${isVisible} then ${test} end)` : test;
  }

  /** Call for a part that is left with no operator. */
  noCondition(): undefined {
    if (this.strictBecause === undefined) return undefined;
    const reason = `expected an operator with a value, since no part may be empty ${this.strictBecause}`;
    throw badInput('empty filter', this.at, reason);
  }

  invalid(noun: string, input: Json, reason: string): RequestError {
    return badInput(`${noun} ${showJson(input)}`, this.at, reason);
  }

  check(noun: string, input: Json, test: SQL): void {
    this.compilation.checks.push({ subject: `${noun} ${showJson(input)}`, at: this.at, sql: test });
  }
}
