import { is } from 'drizzle-orm';
import { PgMaterializedView, PgTable, PgView } from 'drizzle-orm/pg-core';
import { z } from 'zod';

export type DrizzleRelation = PgTable | PgView | PgMaterializedView;

export interface ColumnConfig {
  /** Its name in GraphQL. Default: in camelCase, and `rowId` for `id`. */
  readonly name?: string;
  /** Leaves it out: it cannot be read, written, filtered, sorted or counted. */
  readonly hidden?: boolean;
  /** Makes text ignore case in orders, and in filters that do not say otherwise. */
  readonly ignoreCase?: boolean;
  /** For an array whose declaration does not tell, as in a view. */
  readonly dimensions?: number;
  /** A JSON Schema that a written value must fit. */
  readonly rules?: object;
  /** Serves a JSON column as a GraphQL type of this name, made from `rules`. */
  readonly typeName?: string;
  /** Says that every stored value fits `rules`, so that required keys are non-null. Default: false. */
  readonly nonNull?: boolean;
}

export interface TableConfig {
  /** `SCHEMA.NAME`, `SCHEMA.*`, or a Drizzle table or view. */
  readonly table: string | DrizzleRelation;
  /** Default: the table's name, singular, in PascalCase. */
  readonly typeName?: string;
  /** The root field of its connection. Default: the type's name, plural, in camelCase. */
  readonly listName?: string;
  /** Columns that are unique together and never NULL, for a relation that has no primary key. */
  readonly primaryKey?: readonly string[];
  /** Adds mutations to create, update and delete. Default: false. */
  readonly writable?: boolean;
  /** By their names in the database. */
  readonly columns?: Readonly<Record<string, ColumnConfig>>;
}

function isDrizzle(value: unknown): value is DrizzleRelation {
  return is(value, PgTable) || is(value, PgView) || is(value, PgMaterializedView);
}

export const graphqlName = z.string().regex(/^(?!__)[_a-zA-Z]\w*$/, 'expected a GraphQL name');

const columnSchema = z.strictObject({
  name: graphqlName.optional(),
  hidden: z.boolean().optional(),
  ignoreCase: z.boolean().optional(),
  dimensions: z.int().min(1).max(6).optional(),
  rules: z.looseObject({}).optional(),
  typeName: graphqlName.optional(),
  nonNull: z.boolean().optional(),
});

/** A table alone is short for `{ table }`. */
export const tableSchema = z.preprocess(
  (entry) => (typeof entry === 'string' || isDrizzle(entry) ? { table: entry } : entry),
  z.strictObject({
    table: z.custom<TableConfig['table']>(
      (value) => typeof value === 'string' || isDrizzle(value),
      'expected SCHEMA.NAME',
    ),
    typeName: graphqlName.optional(),
    listName: graphqlName.optional(),
    primaryKey: z.array(z.string()).min(1).optional(),
    writable: z.boolean().optional(),
    columns: z.record(z.string(), columnSchema).optional(),
  }),
);
