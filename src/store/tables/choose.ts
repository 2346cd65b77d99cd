import { getTableColumns, getViewSelectedFields, is, isTable, SQL } from 'drizzle-orm';
import { toSnakeCase } from 'drizzle-orm/casing';
import {
  getMaterializedViewConfig,
  getTableConfig,
  getViewConfig,
  PgColumn,
  PgMaterializedView,
} from 'drizzle-orm/pg-core';
import type { Catalog, CatalogRelation } from '../../db/catalog.js';
import { quote, SetupError } from '../../errors.js';
import type { DrizzleRelation, TableConfig } from '../../table-config.js';

/** A relation to serve, with all that the configuration says of it. */
export interface Chosen {
  readonly relation: CatalogRelation;
  readonly config: Omit<TableConfig, 'table'>;
  /** It was not just swept up by `SCHEMA.*`. */
  readonly isNamed: boolean;
  /** It was marked writable by its name, and not by `SCHEMA.*`. */
  readonly mustBeWritable: boolean;
  /** The user's own Drizzle columns, by their names in the database. Only these are served. */
  readonly declared?: ReadonlyMap<string, { readonly key: string; readonly column: PgColumn | undefined }>;
}

interface Pattern {
  readonly schemas: readonly string[];
  /** Undefined: every table. */
  readonly names: readonly string[] | undefined;
}

const PART = '"(?:[^"]|"")+"|[^."]+';
const QUALIFIED = new RegExp(`^(?:(${PART})\\.)?(${PART})$`, 's');

/** A name without quotes is taken as it is spelt, and failing that in lower case, as SQL takes it. */
function spellings(part: string): string[] {
  return part.startsWith('"') ? [part.slice(1, -1).replaceAll('""', '"')] : [part, part.toLowerCase()];
}

function patternOf(table: TableConfig['table']): Pattern {
  if (typeof table !== 'string') {
    const { schema = 'public', name } = drizzleName(table);
    return { schemas: [schema], names: [name] };
  }
  const [, schema = 'public', name] = QUALIFIED.exec(table) ?? [];
  if (name === undefined)
    throw new SetupError(
      `Cannot read the table name ${quote(table)}. Write SCHEMA.NAME or SCHEMA.*, with double quotes around an odd part.`,
    );
  return { schemas: spellings(schema), names: name === '*' ? undefined : spellings(name) };
}

function drizzleName(table: DrizzleRelation): { schema: string | undefined; name: string } {
  if (isTable(table)) return getTableConfig(table);
  return is(table, PgMaterializedView) ? getMaterializedViewConfig(table) : getViewConfig(table);
}

export function schemasOf(configs: readonly TableConfig[]): string[] {
  return configs.flatMap(({ table }) => patternOf(table).schemas);
}

/** Several entries may speak of one relation. What is said of it by name wins over `SCHEMA.*`. */
export function chooseRelations(configs: readonly TableConfig[], catalog: Catalog): Chosen[] {
  const chosen = new Map<CatalogRelation, Chosen>();
  const entries = configs.map((config) => ({ ...config, pattern: patternOf(config.table) }));
  entries.sort((a, b) => Number(a.pattern.names !== undefined) - Number(b.pattern.names !== undefined));
  for (const { table, pattern, ...config } of entries) {
    const relations = findRelations(pattern, catalog);
    requireColumns(Object.keys(config.columns ?? {}), relations, pattern);
    for (const relation of relations) {
      const earlier = chosen.get(relation);
      const drizzle = typeof table === 'string' ? undefined : fromDrizzle(table, relation);
      chosen.set(relation, {
        relation,
        config: {
          ...earlier?.config,
          ...config,
          primaryKey:
            keyFor(relation, config.primaryKey, pattern) ?? earlier?.config.primaryKey ?? drizzle?.primaryKey,
          columns: mergeColumns(earlier?.config.columns, config.columns),
        },
        isNamed: pattern.names !== undefined,
        mustBeWritable: pattern.names !== undefined && (config.writable ?? earlier?.mustBeWritable ?? false),
        declared: drizzle?.declared ?? earlier?.declared,
      });
    }
  }
  return [...chosen.values()];
}

function findRelations({ schemas, names }: Pattern, { relations }: Catalog): CatalogRelation[] {
  const schema = schemas.find((candidate) => relations.some((relation) => relation.schema === candidate));
  const all = relations.filter((relation) => relation.schema === schema);
  const [found] = (names ?? []).flatMap((name) => all.filter((relation) => relation.name === name));
  if (found) return [found];
  if (schema === undefined)
    throw new SetupError(
      `The database has no table or view in a schema ${quote(schemas[0] ?? '')}. Check the name, and the database that the URL names.`,
    );
  if (!names) return all.filter((relation) => !relation.isInternal);
  throw new SetupError(
    `There is no table or view ${quote(names[0] ?? '')} in the schema ${quote(schema)}. Name one of ${listed(all.map(({ name }) => name))}.`,
  );
}

function listed(names: readonly string[]): string {
  return names.slice(0, 20).map(quote).join(', ') + (names.length > 20 ? ', …' : '');
}

function hasColumn({ columns }: CatalogRelation, name: string): boolean {
  return columns.some((column) => column.name === name);
}

/** A misspelt name must not leave a column unhidden. Under `SCHEMA.*`, it is enough that one table has it. */
function requireColumns(
  names: readonly string[],
  relations: readonly CatalogRelation[],
  pattern: Pattern,
): void {
  for (const name of names) {
    if (pattern.names) for (const relation of relations) requireColumn(relation, [name]);
    else if (!relations.some((relation) => hasColumn(relation, name)))
      throw new SetupError(
        `No table or view in the schema ${quote(pattern.schemas[0] ?? '')} has a column ${quote(name)}. Spell it as the database does.`,
      );
  }
}

/** A key given to `SCHEMA.*` is for the relations that have those columns, and no key of their own. */
function keyFor(
  relation: CatalogRelation,
  key: TableConfig['primaryKey'],
  pattern: Pattern,
): TableConfig['primaryKey'] {
  const fits = relation.primaryKey.length === 0 && key?.every((name) => hasColumn(relation, name));
  return pattern.names || fits ? key : undefined;
}

function mergeColumns(
  earlier: TableConfig['columns'],
  given: TableConfig['columns'],
): TableConfig['columns'] {
  const merged = new Map(Object.entries(earlier ?? {}));
  for (const [name, config] of Object.entries(given ?? {}))
    merged.set(name, { ...merged.get(name), ...config });
  return Object.fromEntries(merged);
}

export function requireColumn(relation: CatalogRelation, spellings: readonly string[]): string {
  const names = relation.columns.map(({ name }) => name);
  const found = spellings.find((name) => names.includes(name));
  if (found !== undefined) return found;
  throw new SetupError(
    `${describeRelation(relation)} has no column ${quote(spellings[0] ?? '')}. Name one of ${listed(names)}.`,
  );
}

export function describeRelation({ schema, name }: CatalogRelation): string {
  return [schema, name].map((part) => (/^[a-z_][a-z0-9_]*$/.test(part) ? part : quote(part))).join('.');
}

/** Types, keys and defaults still come from the database, which knows them best. */
function fromDrizzle(
  table: DrizzleRelation,
  relation: CatalogRelation,
): Pick<Chosen, 'declared'> & Pick<TableConfig, 'primaryKey'> {
  // A column that is not given a name takes its key's, in whichever casing the user's Drizzle is set to.
  const sqlNameOf = (name: string): string => requireColumn(relation, [name, toSnakeCase(name)]);
  const fields: Record<string, unknown> = isTable(table)
    ? getTableColumns(table)
    : getViewSelectedFields(table);
  const declared = new Map(
    Object.entries(fields).map(([key, field]) => {
      const column = is(field, PgColumn) ? field : undefined;
      const alias = is(field, SQL.Aliased) ? field.fieldAlias : key;
      return [sqlNameOf(column?.name ?? alias), { key, column }] as const;
    }),
  );
  const config = isTable(table) && relation.primaryKey.length === 0 ? getTableConfig(table) : undefined;
  const key = config?.primaryKeys[0]?.columns ?? config?.columns.filter((column) => column.primary) ?? [];
  return { declared, primaryKey: key.length > 0 ? key.map(({ name }) => sqlNameOf(name)) : undefined };
}
