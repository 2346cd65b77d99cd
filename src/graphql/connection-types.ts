import type { ArgBuilder, EnumRef, InputObjectRef, ObjectRef } from '@pothos/core';
import { formatPath, isSingle } from '../json/path.js';
import type { Json, JsonObject } from '../json/value.js';
import type { OrderInput } from '../query/order.js';
import { DEFAULT_PAGE_SIZE } from '../query/page.js';
import type { Scope } from '../query/scope.js';
import { rowFilterType, untypedRowFilter, type ViewOfFilter } from '../query/typed/arguments.js';
import type { RowView } from '../query/typed/value-type.js';
import type { PageResult } from '../store/pages.js';
import type { Row } from '../store/rows.js';
import { constantCase } from '../store/tables/names.js';
import type { Builder, Types } from './builder.js';
import type { Connection } from './connection.js';
import type { TypeRefs } from './type-refs.js';

/** The types that the connections of all models share. */
export interface PagingTypes {
  readonly pageInfo: ObjectRef<Types, PageResult>;
  readonly direction: EnumRef<Types, OrderInput['direction']>;
  readonly nulls: EnumRef<Types, OrderInput['nulls']>;
}

export function addPagingTypes(builder: Builder): PagingTypes {
  const cursorAt = (page: PageResult, index: number): string | null => {
    const row = page.rows.at(index);
    return row ? page.cursorOf(row) : null;
  };
  return {
    pageInfo: builder.objectRef<PageResult>('PageInfo').implement({
      description: 'Where a page lies among all the rows that match.',
      fields: (t) => ({
        hasNextPage: t.exposeBoolean('hasNextPage', {
          description: 'Whether a matching row comes after this page.',
        }),
        hasPreviousPage: t.exposeBoolean('hasPreviousPage', {
          description: 'Whether a matching row comes before this page.',
        }),
        startCursor: t.string({
          nullable: true,
          description: 'The cursor of the first row.',
          resolve: (page) => cursorAt(page, 0),
        }),
        endCursor: t.string({
          nullable: true,
          description: 'The cursor of the last row.',
          resolve: (page) => cursorAt(page, -1),
        }),
      }),
    }),
    direction: builder.enumType('Direction', {
      description: 'The direction of a sort key.',
      values: { ASC: { description: 'Least first.' }, DESC: { description: 'Greatest first.' } },
    }),
    nulls: builder.enumType('NullsPosition', {
      description: 'Where SQL NULL, JSON null and missing values go, in either direction.',
      values: { FIRST: { description: 'Before all values.' }, LAST: { description: 'After all values.' } },
    }),
  };
}

/** The types through which clients list the rows of one view. */
export interface ListTypes {
  readonly view: RowView;
  readonly connection: ObjectRef<Types, Connection>;
  readonly filter: InputObjectRef<Types, JsonObject>;
  readonly order: InputObjectRef<Types, OrderInput>;
  readonly field: EnumRef<Types, string>;
  /** The column that orders and summaries mean when they name none. */
  readonly defaultField: string | undefined;
  /** From an input of `filter` to one of the model's own filter. */
  untypedFilter(where: Json, scope: Scope): Json;
}

export interface ListOptions {
  readonly defaultField?: string;
  /** Left out where the filter can reach no typed column. */
  readonly viewOf?: ViewOfFilter;
}

export function addListTypes(
  refs: TypeRefs,
  paging: PagingTypes,
  view: RowView,
  row: ObjectRef<Types, Row>,
  { defaultField, viewOf }: ListOptions,
): ListTypes {
  const { builder } = refs;
  const { name, model } = view;
  const field = refs.enum({
    form: 'enum',
    name: `${name}Field`,
    description: `A field of ${name} to sort or summarise by.`,
    values: Object.fromEntries([
      ...model.columns.map(({ name, description }) => [constantCase(name), { value: name, description }]),
      ...[...view.paths].map(([value, { column, path }]) => {
        const note = isSingle(path) ? '' : ' It is inside a list, so it is for summaries only.';
        return [value, { value, description: `The part \`${formatPath(path)}\` of ${column.name}.${note}` }];
      }),
    ]),
  });

  const order = builder.inputRef<OrderInput, false>(`${name}Order`).implement({
    description: 'One sort key. The primary key breaks ties, in the direction of the last one.',
    fields: (t) => ({
      field: t.field({
        type: field,
        required: true,
        defaultValue: defaultField,
        description: 'What to sort by.',
      }),
      path: t.field({
        type: 'Path',
        description:
          'The part of a JSON field, or the key of a map, to sort by. Mixed types sort as jsonb does.',
      }),
      ...(defaultField === undefined && {
        xpath: t.string({
          description:
            'The part of an XML field to sort by: its first match, as text unless it is `number(…)`.',
        }),
        namespaces: t.field({
          type: refs.input('StringMap'),
          description: 'The URI of each prefix in `xpath`.',
        }),
      }),
      direction: t.field({
        type: paging.direction,
        required: true,
        defaultValue: 'ASC',
        description: 'Which way.',
      }),
      nulls: t.field({
        type: paging.nulls,
        required: true,
        defaultValue: 'LAST',
        description: 'Where nulls and missing values go.',
      }),
      ignoreCase: t.boolean({
        required: true,
        defaultValue: false,
        description: 'Sort text as if it were in lower case.',
      }),
    }),
  });

  const edge = builder.objectRef<{ page: PageResult; row: Row }>(`${name}Edge`).implement({
    description: 'A row with its place in the order.',
    fields: (t) => ({
      cursor: t.string({
        description: 'For `after` or `before`, with the same `orderBy`.',
        resolve: ({ page, row }) => page.cursorOf(row),
      }),
      node: t.field({
        type: row,
        description: 'The row.',

        resolve: (edge) => edge.row,
      }),
    }),
  });

  const extensions = { rows: (_args: unknown, pageSize: number): number => pageSize };
  const connection = builder.objectRef<Connection>(`${name}Connection`).implement({
    description: 'A page of rows. Counts and summaries cover all that the filter matches, whatever the page.',
    fields: (t) => ({
      edges: t.field({
        type: [edge],
        description: 'The rows of the page, with their cursors.',
        extensions,
        resolve: ({ page }) => page.rows.map((row) => ({ page, row })),
      }),
      nodes: t.field({
        type: [row],
        description: 'The rows of the page.',
        extensions,
        resolve: ({ page }) => page.rows,
      }),
      pageInfo: t.field({
        type: paging.pageInfo,
        description: 'How to go on from here.',
        resolve: ({ page }) => page,
      }),
      totalCount: t.int({
        description: 'How many rows match the filter.',
        resolve: ({ page }) => page.totalCount,
      }),
    }),
  });
  const { type } = model.filter;
  return {
    view,
    connection,
    filter: refs.inputObject(viewOf ? rowFilterType(type, viewOf) : type),
    order,
    field,
    defaultField,
    untypedFilter: (where, scope) => (viewOf ? untypedRowFilter(type, where, scope, viewOf) : where),
  };
}

export function connectionArgs(arg: ArgBuilder<Types>, { filter, order }: ListTypes) {
  return {
    where: arg({ type: filter, description: 'What the rows must meet.' }),
    orderBy: arg({ type: [order], description: 'The sort keys, strongest first. Left out: by primary key.' }),
    first: arg.int({
      description: `How many rows to take from the start. With neither this nor \`last\`: ${DEFAULT_PAGE_SIZE}.`,
    }),
    after: arg.string({ description: 'Only rows after this cursor.' }),
    last: arg.int({ description: 'How many rows to take from the end.' }),
    before: arg.string({ description: 'Only rows before this cursor.' }),
  };
}
