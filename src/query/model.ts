import { getTableColumns, type SQL, sql } from 'drizzle-orm';
import { getTableConfig, type PgColumn, type PgTable } from 'drizzle-orm/pg-core';
import { formatPath, type Path } from '../json/path.js';
import { connectives, type Filter, type Operators, plainFilter, step } from './filter.js';
import type { ObjectType } from './input-type.js';
import type { Kind } from './kind.js';
import type { Scope } from './scope.js';
import { identifier } from './sql.js';

export interface Column {
  /** Its name in GraphQL. */
  readonly name: string;
  readonly sqlName: string;
  readonly description: string;
  readonly kind: Kind;
  readonly nullable: boolean;
  /** Set for a domain, which lacks some of the operators of the type under it. */
  readonly castsOnRead?: boolean;
}

/** A Drizzle table as the engine sees it. Filters, orders, cursors and summaries know no more than this. */
export interface Model {
  /** The name of its GraphQL type. */
  readonly name: string;
  readonly table: PgTable;
  readonly columns: readonly Column[];
  readonly primaryKey: readonly Column[];
  /** Its value is the alias of the table in the statement. */
  readonly filter: Filter<string, ObjectType>;
}

export interface ModelDefinition {
  readonly name: string;
  readonly table: PgTable;
  /** The columns to serve, by their names in the Drizzle table. */
  readonly columns: Readonly<Record<string, Pick<Column, 'kind' | 'description' | 'castsOnRead'>>>;
  /** Filters that reach other tables. A function, because tables refer to one another. */
  readonly linkOperators?: () => Operators<string>;
}

/** The alias of the table whose rows a statement returns. */
export const ROW = 't';

export function defineModel({ name, table, columns: served, linkOperators }: ModelDefinition): Model {
  const tableColumns: Record<string, PgColumn> = getTableColumns(table);
  const columns = Object.entries(served).map(([columnName, { kind, description, castsOnRead }]): Column => {
    const column = tableColumns[columnName];
    if (!column) throw new Error(`The table of ${name} has no column ${columnName}.`);
    return {
      name: columnName,
      sqlName: column.name,
      description,
      kind,
      castsOnRead,
      nullable: !column.notNull,
    };
  });
  const config = getTableConfig(table);
  const keyColumns = config.primaryKeys[0]?.columns ?? config.columns.filter((column) => column.primary);
  const filter = plainFilter<string>(`${name}Filter`, `Conditions on ${name}. All must hold.`, (self) => ({
    ...columnOperators(columns),
    ...linkOperators?.(),
    ...connectives(self),
  }));
  const model: Model = {
    name,
    table,
    columns,
    primaryKey: keyColumns.flatMap((key) => columns.filter((column) => column.sqlName === key.name)),
    filter: {
      type: filter.type,
      toSql: (alias, input, scope) => filter.toSql(alias, input, scope.ofRow(model, alias)),
    },
  };
  return model;
}

function columnOperators(columns: readonly Column[]): Operators<string> {
  return Object.fromEntries(
    columns.map((column) => [
      column.name,
      step(column.kind.filter, column.description, (alias: string) => columnSql(column, alias)),
    ]),
  );
}

export function columnNamed(model: Model, name: string): Column {
  const column = model.columns.find((candidate) => candidate.name === name);
  if (!column) throw new Error(`${model.name} has no column ${name}.`);
  return column;
}

export function columnSql(column: Column, alias = ROW): SQL {
  const stored = identifier(alias, column.sqlName);
  return column.castsOnRead ? sql`(${stored}::${sql.raw(column.kind.sqlType)})` : stored;
}

export function tableSql(model: Model, alias = ROW): SQL {
  return sql`${model.table} as ${identifier(alias)}`;
}

export function requirePathFits(column: Column, path: Path, scope: Scope): void {
  if (path.length === 0 || column.kind.hasPaths) return;
  throw scope.invalid('path', formatPath(path), `expected no path, since ${column.name} is not JSON`);
}
