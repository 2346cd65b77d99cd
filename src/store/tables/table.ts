import { is, SQL, sql } from 'drizzle-orm';
import { customType, type PgColumn, PgSchema, primaryKey } from 'drizzle-orm/pg-core';
import type { Catalog, CatalogColumn, CatalogRelation, CatalogType } from '../../db/catalog.js';
import { quote, RequestError, SetupError } from '../../errors.js';
import { parseJson } from '../../json/parse.js';
import { stringifyJson } from '../../json/stringify.js';
import { type Link, linkOperator } from '../../query/link.js';
import { type Column, columnNamed, defineModel, type Model } from '../../query/model.js';
import type { RowView } from '../../query/typed/value-type.js';
import type { ColumnConfig } from '../../table-config.js';
import { compileSchema, type Validator } from '../rules/json-schema.js';
import { tableView } from '../typed/tables.js';
import { untypedNameOf } from '../typed/views.js';
import { type Chosen, describeRelation, requireColumn } from './choose.js';
import { type ColumnType, typeOfColumn } from './kinds.js';
import { camelCase, constantCase, fieldNameOf, listNameOf, typeNameOf } from './names.js';

export interface TableColumn {
  readonly column: Column;
  /** The field, filter and input that take it as plain `JSON`: its own name, unless it is typed. */
  readonly untypedName: string;
  readonly catalog: CatalogColumn;
  readonly enumType?: ColumnType['enumType'];
  readonly hasDefault: boolean;
  /** The JSON Schema that a written value must fit, as configured. */
  readonly rules?: object;
  readonly validate?: Validator;
  /** What the user's Drizzle column computes for an insert or an update that leaves it out. */
  readonly onInsert?: () => SQL;
  readonly onUpdate?: () => SQL;
}

/** One of the user's own tables or views. */
export interface Table {
  readonly relation: CatalogRelation;
  readonly model: Model;
  readonly view: RowView;
  readonly description: string;
  /** The root fields for one row and for a connection. */
  readonly oneName: string;
  readonly listName: string;
  readonly isWritable: boolean;
  readonly columns: readonly TableColumn[];
  /** Filled in once every table is known. */
  readonly links: Link[];
}

export interface Surroundings {
  readonly catalog: Catalog;
  enumName(type: CatalogType): string;
  warn(message: string): void;
}

interface Candidate extends ColumnType {
  readonly name: string;
  readonly catalog: CatalogColumn;
  readonly config: ColumnConfig;
  readonly declared?: PgColumn;
}

/** The relation cannot be served. Under `SCHEMA.*` it is passed over. */
export class Unservable extends SetupError {}

export function buildTable(chosen: Chosen, surroundings: Surroundings): Table {
  const { relation, config } = chosen;
  const shown = describeRelation(relation);
  const candidates = relation.columns.flatMap((column) => candidateOf(column, chosen, surroundings) ?? []);
  const key = keyOf(chosen, candidates);
  refuseClashes(candidates, shown);
  if (chosen.mustBeWritable && !relation.isWritable) {
    throw new SetupError(`PostgreSQL cannot write to ${shown}. Remove "writable" from its configuration.`);
  }

  const name = config.typeName ?? typeNameOf(relation.name);
  const links: Link[] = [];
  const model = defineModel({
    name,
    table: drizzleTableOf(relation, candidates, key),
    columns: Object.fromEntries(
      candidates.map(({ name, kind, castsOnRead, catalog }) => [
        name,
        {
          kind,
          castsOnRead,
          description: catalog.description ?? `The column ${catalog.name}, of type ${catalog.fullType}.`,
        },
      ]),
    ),
    linkOperators: () => Object.fromEntries(links.map((link) => [link.name, linkOperator(link)])),
  });
  const columns = candidates.map((candidate) => tableColumnOf(candidate, model, shown));
  return {
    relation,
    model,
    view: tableView(model, candidates, shown),
    description: relation.description ?? `A row of ${shown}.`,
    oneName: camelCase(name),
    listName: config.listName ?? listNameOf(name),
    isWritable: config.writable === true && relation.isWritable,
    columns,
    links,
  };
}

function candidateOf(
  catalog: CatalogColumn,
  { relation, config: { columns = {} }, declared }: Chosen,
  surroundings: Surroundings,
): Candidate | undefined {
  const config = (Object.hasOwn(columns, catalog.name) && columns[catalog.name]) || {};
  const own = declared?.get(catalog.name);
  if (config.hidden || (declared && !own)) return undefined;
  const shown = `The column ${quote(catalog.name)} of ${describeRelation(relation)}`;
  const type = typeOfColumn(catalog, config, surroundings.catalog, surroundings.enumName);
  if (!type || !catalog.isReadable) {
    const [cause, wayOut] = type
      ? ['this role may not read it', 'Grant it']
      : [`its type ${catalog.fullType} is not supported`, 'Serve a view that casts it'];
    surroundings.warn(
      `${shown} is left out, since ${cause}. ${wayOut}, or mark it "hidden" in the configuration.`,
    );
    return undefined;
  }
  const name =
    config.name ??
    fieldNameOf(own && /^[a-z]\w*$/i.test(own.key) ? own.key : camelCase(own?.key ?? catalog.name));
  return { ...type, name, catalog, config, declared: own?.column };
}

function keyOf({ relation, config }: Chosen, candidates: readonly Candidate[]): Candidate[] {
  const shown = describeRelation(relation);
  const names = config.primaryKey?.map((name) => requireColumn(relation, [name])) ?? relation.primaryKey;
  if (names.length === 0) {
    const example = JSON.stringify({ tables: [{ table: shown, primaryKey: [relation.columns[0]?.name] }] });
    throw new Unservable(
      `${shown} has no primary key. Name unique columns in the configuration, such as ${example}.`,
    );
  }
  return names.map((name) => {
    const candidate = candidates.find(({ catalog }) => catalog.name === name);
    if (candidate && !candidate.kind.select && !['json', 'xml'].includes(candidate.kind.sqlType))
      return candidate;
    throw new Unservable(
      `The key column ${quote(name)} of ${shown} is hidden, unreadable or of a type that cannot be a key. Ids and cursors show the key, so name other unique columns as its "primaryKey".`,
    );
  });
}

function refuseClashes(candidates: readonly Candidate[], shown: string): void {
  const owners = new Map<string, Candidate>();
  for (const candidate of candidates) {
    const other = owners.get(constantCase(candidate.name));
    if (other || fieldNameOf(candidate.name) !== candidate.name) {
      const rival = other
        ? `the column ${quote(other.catalog.name)}`
        : 'a field that every type or filter has';
      throw new SetupError(
        `In ${shown}, the name ${candidate.name} of the column ${quote(candidate.catalog.name)} clashes with ${rival}. Give it another "name" under "columns" in the configuration, or hide it.`,
      );
    }
    owners.set(constantCase(candidate.name), candidate);
  }
}

function drizzleTableOf(
  { schema, name }: CatalogRelation,
  candidates: readonly Candidate[],
  key: readonly Candidate[],
): Model['table'] {
  const columns = candidates.map((candidate) => {
    const column = customType({ dataType: () => candidate.catalog.fullType })(candidate.catalog.name);
    return [
      candidate.name,
      candidate.notNull || key.includes(candidate) ? column.notNull() : column,
    ] as const;
  });
  // `pgSchema()` refuses "public", and a name without its schema would depend on the search path.
  return new PgSchema(schema).table(name, Object.fromEntries(columns), (table) => {
    const [first, ...rest] = key.flatMap((candidate) => table[candidate.name] ?? []);
    return first ? [primaryKey({ columns: [first, ...rest] })] : [];
  });
}

function tableColumnOf(
  { name, catalog, config, declared, enumType, hasDefault }: Candidate,
  model: Model,
  shown: string,
): TableColumn {
  const computed = (compute: (() => unknown) | undefined): (() => SQL) | undefined =>
    compute &&
    (() => {
      const value = compute();
      return is(value, SQL) ? value : sql`${sql.param(value, declared)}`;
    });
  const onInsert = computed(declared?.defaultFn ?? (hasDefault ? undefined : declared?.onUpdateFn));
  return {
    column: columnNamed(model, name),
    untypedName: config.typeName === undefined ? name : untypedNameOf(name),
    catalog,
    enumType,
    hasDefault: hasDefault || onInsert !== undefined,
    rules: config.rules,
    validate:
      config.rules === undefined ? undefined : rulesOf(config.rules, `the rules of ${shown}.${catalog.name}`),
    onInsert,
    onUpdate: computed(declared?.onUpdateFn),
  };
}

function rulesOf(rules: object, at: string): Validator {
  try {
    return compileSchema(parseJson(stringifyJson(rules)), at);
  } catch (error) {
    throw error instanceof RequestError ? new SetupError(error.message) : error;
  }
}
