import { type SQL, sql } from 'drizzle-orm';
import type { Access } from './access/access.js';
import { type Operator, plainFilter, quantifiers, step } from './filter.js';
import { type Column, columnSql, type Model, tableSql } from './model.js';
import { ownerValue, type RowSet } from './row-set.js';
import { allOf, anyOf, type Condition, where } from './sql.js';

/** A foreign key, seen from one of its ends. */
export interface Link {
  readonly name: string;
  readonly description: string;
  readonly target: Model;
  /** Whether it leads to the rows that refer to this one. */
  readonly isMany: boolean;
  readonly pairs: readonly LinkPair[];
}

export interface LinkPair {
  readonly own: Column;
  readonly target: Column;
  /** Where the two columns differ in type or collation: makes either compare as the referenced one does. */
  readonly align?: (value: SQL) => SQL;
}

function linked(
  { pairs }: Link,
  targetAlias: string | undefined,
  own: (pair: LinkPair, index: number) => SQL,
): Condition {
  return allOf(
    pairs.map((pair, index) => {
      const { align = (value: SQL): SQL => value } = pair;
      return sql`${align(columnSql(pair.target, targetAlias))} = ${align(own(pair, index))}`;
    }),
  );
}

/** The rows that the link leads to, for an owner made of its own columns. */
export function linkedRows(link: Link): RowSet {
  return {
    model: link.target,
    condition: linked(link, undefined, ({ own }, index) => ownerValue(index, own.kind.sqlType)),
    pinned: link.pairs.flatMap(({ target, align }) => (align ? [] : target)),
    isOwned: true,
  };
}

/** Whether the row refers to nothing, or to a row that the caller may read. */
export function leadsToReadable(link: Link, access: Access): SQL {
  const alias = 'target';
  const isTarget = linked(link, alias, ({ own }) => columnSql(own));
  const isReadable = access.condition('read', { model: link.target }, alias);
  return anyOf([
    ...link.pairs.map(({ own }) => sql`${columnSql(own)} is null`),
    sql`exists (select from ${tableSql(link.target, alias)}${where(isTarget, isReadable)})`,
  ]);
}

export function linkOperator(link: Link): Operator<string> {
  const { target, description } = link;
  const operators = quantifiers(target.filter, 'row', (ownAlias: string, alias, { compilation }) => ({
    from: tableSql(target, alias),
    member: alias,
    belongs: allOf([
      linked(link, alias, ({ own }) => columnSql(own, ownAlias)),
      compilation.access?.condition('read', { model: target }, alias),
    ]),
  }));
  if (!link.isMany) return { ...operators.some, description: `${description} It must exist, and match.` };
  const filter = plainFilter<string>(
    `${target.name}ListFilter`,
    `Conditions on the related rows of ${target.name}.`,
    () => operators,
  );
  return step(filter, description, (alias: string) => alias);
}
