import { type SQL, sql } from 'drizzle-orm';
import { formatPath, parseSinglePath, type Step } from '../json/path.js';
import type { Json } from '../json/value.js';
import { enforce } from '../limits.js';
import type { IndexKind } from './indexes/definition.js';
import type { Sortable } from './kind.js';
import { type Column, columnNamed, columnSql, requirePathFits } from './model.js';
import type { RowSet } from './row-set.js';
import type { Scope } from './scope.js';
import { commaList } from './sql.js';

export interface OrderInput {
  /** A column's name. */
  readonly field: string;
  readonly path?: Json;
  readonly xpath?: string | null;
  readonly namespaces?: Json;
  readonly direction: 'ASC' | 'DESC';
  readonly nulls: 'FIRST' | 'LAST';
  readonly ignoreCase: boolean;
}

export interface SortKey extends Sortable {
  /** Tells this expression from any other, for cursors. */
  readonly identity: string;
  /** Set where the expression is a bare column. */
  readonly column?: Column;
  /** The column that it is made from. */
  readonly source: Column;
  /** Set where it is a part of that column: the index that would hold it. */
  readonly part?: { readonly path: readonly Step[]; readonly kind: IndexKind };
  readonly ignoresCase?: boolean;
  readonly nullable: boolean;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

/** A total order: the client's keys, then the primary key in the direction of the last of them. */
export function compileOrder(rows: RowSet, inputs: readonly OrderInput[], scope: Scope): SortKey[] {
  enforce(scope.limits, 'sortKeys', inputs.length, 'The number of sort keys', scope.at);
  const asked = inputs.map((input, index) =>
    askedKey(columnNamed(rows.model, input.field), input, scope.item(index)),
  );
  const tieBreakers = rows.model.primaryKey.map((column) =>
    columnKey(column, asked.at(-1)?.descending ?? false),
  );

  // A pinned column is left out: in a row comparison it would make the index scan start at its first row.
  const settled = new Set<Column | string>(rows.pinned);
  const keys: SortKey[] = [];
  for (const key of [...asked, ...tieBreakers]) {
    if (rows.model.primaryKey.every((column) => settled.has(column))) break;
    if (settled.has(key.column ?? key.identity)) continue;
    settled.add(key.column ?? key.identity);
    keys.push(key);
  }
  return keys.length > 0 ? keys : tieBreakers;
}

function columnKey(column: Column, descending: boolean, nullsFirst = false): SortKey {
  const { name, kind, nullable } = column;
  return {
    sql: columnSql(column),
    sqlType: kind.sqlType,
    identity: name,
    column,
    source: column,
    nullable,
    descending,
    nullsFirst,
  };
}

function askedKey(column: Column, input: OrderInput, scope: Scope): SortKey {
  const { ignoreCase } = input;
  const path = parseSinglePath(input.path ?? '', scope.field('path').at, scope.limits, 'in an order');
  requirePathFits(column, path, scope.field('path'));
  const key = columnKey(column, input.direction === 'DESC', input.nulls === 'FIRST');
  const xpath = input.xpath ?? undefined;
  if (xpath !== undefined && column.kind.sqlType !== 'xml') {
    throw scope.field('xpath').invalid('XPath', xpath, `expected none, since ${column.name} is not XML`);
  }
  const expression = column.kind.sortBy?.(
    key.sql,
    { path, ignoreCase, xpath, namespaces: input.namespaces },
    scope,
  );
  if (!expression) return key;
  return {
    ...key,
    ...expression,
    identity: JSON.stringify([column.name, formatPath(path), ignoreCase, xpath, input.namespaces]),
    column: undefined,
    part: column.kind.hasPaths ? { path, kind: ignoreCase ? 'IGNORE_CASE' : 'VALUE' } : undefined,
    ignoresCase: ignoreCase,
    nullable: column.nullable || column.kind.hasPaths === true || xpath !== undefined,
  };
}

export function reversed(keys: readonly SortKey[]): SortKey[] {
  return keys.map((key) => ({ ...key, descending: !key.descending, nullsFirst: !key.nullsFirst }));
}

/** Says nothing of nulls unless it must, so that a plain index serves both directions. */
export function orderBy(keys: readonly SortKey[]): SQL {
  const terms = keys.map((key) => {
    const nulls = key.nullsFirst ? ' nulls first' : ' nulls last';
    return sql`${key.sql}${sql.raw((key.descending ? ' desc' : '') + (hasUnusualNulls(key) ? nulls : ''))}`;
  });
  return sql`order by ${commaList(terms)}`;
}

/** PostgreSQL sorts NULL above every value, and so do its indexes. */
export function hasUnusualNulls(key: SortKey): boolean {
  return key.nullable && key.nullsFirst !== key.descending;
}
