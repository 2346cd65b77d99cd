import { createHash } from 'node:crypto';
import { type SQL, sql } from 'drizzle-orm';
import type { Action } from '../../access-config.js';
import { RequestError } from '../../errors.js';
import { stringifyJson } from '../../json/stringify.js';
import type { Json } from '../../json/value.js';
import { type Need, needsOf } from '../indexes/needs.js';
import { columnNamed, columnSql, type Model, ROW } from '../model.js';
import { narrowed, type RowSet } from '../row-set.js';
import { Compilation, type QuerySettings } from '../scope.js';
import { allOf, anyOf, bind, type Condition } from '../sql.js';

/** Who is asking. */
export interface Caller {
  /** Empty on a server with no authentication. */
  readonly roles: readonly string[];
  readonly subject?: string;
  /** When the token expires, in milliseconds since 1970. */
  readonly expiresAt?: number;
  readonly isAdmin: boolean;
}

/** A rule with the caller's claims filled in. */
export interface Grant {
  readonly model: Model;
  /** Left out: all of the model's rows. */
  readonly collection?: string;
  readonly can: readonly Action[];
  readonly where?: Json;
}

/** Some rows of a model, and what is known of them. */
export type Subject = Pick<RowSet, 'model' | 'collection' | 'indexes'>;

/** What one caller may do. `condition` is the one place where rules become SQL. */
export class Access {
  /** The same for callers who may reach the same rows. */
  readonly id: string;

  /** With no `grants`, every row may be read and written. */
  constructor(
    readonly caller: Caller,
    private readonly settings: QuerySettings,
    private readonly grants?: readonly Grant[],
  ) {
    const described = stringifyJson(grants?.map((grant) => ({ ...grant, model: grant.model.name })));
    this.id = grants ? createHash('sha256').update(described).digest('base64url') : '';
  }

  /** Whether a rule could allow it for some row. */
  may(action: Action, model: Model, collection?: string): boolean {
    return this.grantsFor(action, { model, collection })?.length !== 0;
  }

  /** Whether some of these rows may be kept from the caller. */
  restricts(action: Action, subject: Subject): boolean {
    return this.grantsFor(action, subject) !== undefined;
  }

  /** What the row with this alias must meet. Undefined: nothing. */
  condition(action: Action, subject: Subject, alias = ROW): Condition {
    const grants = this.grantsFor(action, subject);
    return grants && anyOf(grants.map((grant) => grantSql(grant, subject, this.settings, alias)));
  }

  /** What a stored row must meet to be changed or deleted. */
  changeCondition(subject: Subject): Condition {
    return allOf([this.condition('read', subject), this.condition('write', subject)]);
  }

  readable(rows: RowSet): RowSet {
    return this.grants ? narrowed(rows, this.condition('read', rows)) : rows;
  }

  /** The indexes that could find the readable rows. */
  needs(subject: Subject): Need[] {
    const [only, ...others] = this.grantsFor('read', subject) ?? [];
    return only && others.length === 0 ? needsOf(subject.model, only.where, this.settings.limits) : [];
  }

  requireAdmin(what: string): void {
    if (!this.caller.isAdmin)
      throw new RequestError(
        'FORBIDDEN',
        `Only the role admin, with no "where" in its rules, may use ${what}.`,
      );
  }

  /** Undefined where the caller may reach all of the rows. */
  private grantsFor(action: Action, { model, collection }: Subject): Grant[] | undefined {
    const grants = this.grants?.filter(
      (grant) =>
        grant.model === model &&
        grant.can.includes(action) &&
        (collection === undefined || (grant.collection ?? collection) === collection),
    );
    const coversAll = (grant: Grant): boolean =>
      grant.where === undefined && (grant.collection ?? collection) === collection;
    return grants?.some(coversAll) ? undefined : grants;
  }
}

/** No caller is given to it: a rule sees the related rows that it names, whoever may read them. */
export function ruleCompilation(settings: QuerySettings): Compilation {
  // Its subqueries stand inside those of a client's filter, whose aliases they must not hide.
  return new Compilation(settings, undefined, 'rule_');
}

export function ruleSql(
  model: Model,
  where: Json,
  compilation: Compilation,
  at = 'access',
  alias = ROW,
): Condition {
  return model.filter.toSql(alias, where, compilation.argument(at).strict('in an access rule'));
}

function grantSql(
  { model, collection, where }: Grant,
  subject: Subject,
  settings: QuerySettings,
  alias: string,
): SQL {
  const compilation = ruleCompilation(settings);
  compilation.indexes = subject.indexes;
  const inCollection =
    collection === undefined || collection === subject.collection
      ? undefined
      : sql`${columnSql(columnNamed(model, 'collection'), alias)} = ${bind(collection, 'text')}`;
  const matches = where === undefined ? undefined : ruleSql(model, where, compilation, 'access', alias);
  return sql`(${allOf([inCollection, matches]) ?? sql`false`})`;
}
