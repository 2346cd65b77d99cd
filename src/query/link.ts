import { type SQL, sql } from 'drizzle-orm';
import { type Operator, plainFilter, quantifiers, step } from './filter.js';
import { type Column, columnSql, type Model, tableSql } from './model.js';
import { ownerValue, type RowSet } from './row-set.js';
import { allOf, type Condition } from './sql.js';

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

export function linkOperator(link: Link): Operator<string> {
  const { target, description } = link;
  const operators = quantifiers(target.filter, 'row', (ownAlias: string, alias) => ({
    from: tableSql(target, alias),
    member: alias,
    belongs: linked(link, alias, ({ own }) => columnSql(own, ownAlias)),
  }));
  if (!link.isMany) return { ...operators.some, description: `${description} It must exist, and match.` };
  const filter = plainFilter<string>(
    `${target.name}ListFilter`,
    `Conditions on the related rows of ${target.name}.`,
    () => operators,
  );
  return step(filter, description, (alias: string) => alias);
}
