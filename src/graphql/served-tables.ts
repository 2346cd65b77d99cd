import type { ObjectRef } from '@pothos/core';
import type { EnumType, ScalarName } from '../query/input-type.js';
import type { OutputType } from '../query/kind.js';
import type { Link } from '../query/link.js';
import { describeRelation } from '../store/tables/choose.js';
import { constantCase } from '../store/tables/names.js';
import type { Table, TableColumn } from '../store/tables/table.js';
import type { Builder, Types } from './builder.js';
import { addFormFields } from './form-fields.js';

const columnKinds = {
  SCALAR: { description: 'One value of `scalar`.' },
  ARRAY: { description: 'A list of `scalar`, with `dimensions` levels.' },
  RANGE: { description: 'A range of `scalar`. Select its bounds and flags.' },
  JSON: { description: 'A json or jsonb value.' },
  MAP: { description: 'An hstore, as a `StringMap`.' },
  XML: { description: 'XML. Select its `source`.' },
} as const;

interface Layout {
  readonly kind: keyof typeof columnKinds;
  readonly leaf: ScalarName | EnumType;
  readonly dimensions: number;
}

function layoutOf(output: OutputType): Layout {
  if (output === 'JSON') return { kind: 'JSON', leaf: output, dimensions: 0 };
  if (output === 'StringMap') return { kind: 'MAP', leaf: output, dimensions: 0 };
  if (typeof output === 'string' || output.form === 'enum')
    return { kind: 'SCALAR', leaf: output, dimensions: 0 };
  if (output.form === 'xml') return { kind: 'XML', leaf: 'String', dimensions: 0 };
  if (output.form === 'record') return { ...layoutOf(output.fields.lower?.type ?? 'String'), kind: 'RANGE' };
  const inner = layoutOf(output.of);
  return { kind: 'ARRAY', leaf: inner.leaf, dimensions: inner.dimensions + 1 };
}

type ServedColumn = TableColumn & Layout;

function addColumnType(builder: Builder): ObjectRef<Types, ServedColumn> {
  const kind = builder.enumType('ServedColumnKind', {
    description: 'What a column holds.',
    values: columnKinds,
  });
  const choice = builder.objectRef<{ name: string; label: string }>('ServedChoice').implement({
    description: 'One value of an enum.',
    fields: (t) => ({
      name: t.exposeString('name', { description: 'As GraphQL sends and returns it.' }),
      label: t.exposeString('label', {
        description: 'As PostgreSQL stores it, and as rules and facets see it.',
      }),
    }),
  });
  const formField = addFormFields(builder);
  return builder.objectRef<ServedColumn>('ServedColumn').implement({
    description: 'A column of a served table.',
    fields: (t) => ({
      name: t.string({
        description: 'Its field in the row, the filter and the inputs. For typed JSON, the untyped one.',
        resolve: ({ untypedName }) => untypedName,
      }),
      typedName: t.string({
        nullable: true,
        description: 'For typed JSON, the typed field. Errors call the column by this name.',
        resolve: ({ column, untypedName }) => (untypedName === column.name ? null : column.name),
      }),
      enumValue: t.string({
        description: 'Its name as the `field` of an order, a facet or stats.',
        resolve: ({ column }) => constantCase(column.name),
      }),
      sqlName: t.string({ description: 'Its name in PostgreSQL.', resolve: ({ catalog }) => catalog.name }),
      sqlType: t.string({
        description: 'Its type in PostgreSQL.',
        resolve: ({ catalog }) => catalog.fullType,
      }),
      description: t.string({
        nullable: true,
        description: 'Its comment in PostgreSQL.',
        resolve: ({ catalog }) => catalog.description,
      }),
      kind: t.expose('kind', { type: kind, description: 'What it holds.' }),
      scalar: t.string({
        description: 'The GraphQL scalar or enum of its value, its elements or its bounds.',
        resolve: ({ leaf }) => (typeof leaf === 'string' ? leaf : leaf.name),
      }),
      dimensions: t.exposeInt('dimensions', { description: 'The levels of an array, and otherwise 0.' }),
      choices: t.field({
        type: [choice],
        nullable: true,
        description: 'The values of `scalar`, in order, if it is an enum.',
        resolve: ({ leaf }) =>
          typeof leaf === 'string'
            ? null
            : Object.entries(leaf.values).map(([name, { value }]) => ({ name, label: value })),
      }),
      isNullable: t.boolean({
        description: 'Whether it can be NULL.',
        resolve: ({ column }) => column.nullable,
      }),
      hasDefault: t.exposeBoolean('hasDefault', {
        description: 'Whether it has a value if a new row gives none.',
      }),
      isGenerated: t.boolean({
        description: 'Whether only PostgreSQL gives it a value, so that the inputs lack it.',
        resolve: ({ catalog }) => !catalog.isWritable,
      }),
      rules: t.expose('rules', {
        type: 'JSON',
        nullable: true,
        description: 'The JSON Schema that a written value must fit.',
      }),
      formFields: t.field({
        type: [formField],
        description: "The configuration's form settings for it.",
        resolve: ({ column }, _args, { store }) => store.forms.columns.get(column) ?? [],
      }),
    }),
  });
}

function addRelationType(builder: Builder): ObjectRef<Types, Link> {
  return builder.objectRef<Link>('ServedRelation').implement({
    description: 'A foreign key between two served tables, seen from one of them.',
    fields: (t) => ({
      name: t.exposeString('name', { description: 'Its field in the row and the filter.' }),
      typeName: t.string({ description: 'The type that it leads to.', resolve: ({ target }) => target.name }),
      isMany: t.exposeBoolean('isMany', { description: 'Whether its field is a connection.' }),
      columns: t.stringList({
        description: 'The columns at this end.',
        resolve: ({ pairs }) => pairs.map(({ own }) => own.name),
      }),
      targetColumns: t.stringList({
        description: 'The columns at the other end, in the same order.',
        resolve: ({ pairs }) => pairs.map(({ target }) => target.name),
      }),
    }),
  });
}

/** Tells a client that knows no table in advance how to list, filter, sort and edit each. */
export function addServedTables(builder: Builder): void {
  const column = addColumnType(builder);
  const relation = addRelationType(builder);
  const table = builder.objectRef<Table>('ServedTable').implement({
    description: 'One of your own tables or views.',
    fields: (t) => ({
      typeName: t.string({
        description:
          'Its type, `T`. With it come `TFilter`, `TOrder` and `TField`, and if it is writable `TInput`, `TUpdate`, `createT`, `updateT` and `deleteT`.',
        resolve: ({ model }) => model.name,
      }),
      sqlName: t.string({
        description: 'Its schema and name in PostgreSQL.',
        resolve: (table) => describeRelation(table.relation),
      }),
      description: t.string({
        nullable: true,
        description: 'Its comment in PostgreSQL.',
        resolve: (table) => table.relation.description,
      }),
      listField: t.exposeString('listName', { description: 'The root field of its connection.' }),
      rowField: t.exposeString('oneName', { description: 'The root field that finds a row by its key.' }),
      key: t.stringList({
        description: 'The columns of its key, which are the arguments that name one row.',
        resolve: ({ model }) => model.primaryKey.map(({ name }) => name),
      }),
      canWrite: t.boolean({
        description: 'Whether it is writable, and a rule lets the caller write some of its rows.',
        resolve: ({ isWritable, model }, _args, { store }) => isWritable && store.access.may('write', model),
      }),
      columns: t.field({
        type: [column],
        description: 'Its columns, in order.',
        resolve: ({ columns }) => columns.map((each) => ({ ...each, ...layoutOf(each.column.kind.output) })),
      }),
      relations: t.field({
        type: [relation],
        description: 'Its relations to the tables that the caller may read.',
        resolve: ({ links }, _args, { store }) =>
          links.filter(({ target }) => store.access.may('read', target)),
      }),
    }),
  });
  builder.queryField('servedTables', (t) =>
    t.field({
      type: [table],
      description: 'The tables and views of your own that the caller may read.',
      resolve: (_root, _args, { store }) =>
        store.tables.filter(({ model }) => store.access.may('read', model)),
    }),
  );
}
