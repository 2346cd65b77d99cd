import type { ArgBuilder, ArgumentRef, FieldRef, ObjectRef } from '@pothos/core';
import type { Json } from '../../json/value.js';
import { type Link, linkedRows } from '../../query/link.js';
import type { Model } from '../../query/model.js';
import { allRows, type Owner } from '../../query/row-set.js';
import type { Compilation } from '../../query/scope.js';
import { type Row, rowsByKey } from '../../store/rows.js';
import type { Table } from '../../store/tables/table.js';
import type { Types } from '../builder.js';
import { type ConnectionArgs, pagedField, readConnection, readConnections } from '../connection.js';
import { connectionArgs, type ListTypes } from '../connection-types.js';
import { batched, compile } from '../context.js';
import { lookUp } from '../look-up.js';
import { type RowFields, selecting } from '../row-type.js';
import type { TypeRefs } from '../type-refs.js';

export interface ModelTypes {
  readonly row: ObjectRef<Types, Row>;
  readonly list: ListTypes;
}

export function keyArgs(
  arg: ArgBuilder<Types>,
  refs: TypeRefs,
  { primaryKey }: Model,
): Record<string, ArgumentRef<Types, Json>> {
  return Object.fromEntries(
    primaryKey.map(({ name, kind, description }) => [
      name,
      arg({ type: refs.input(kind.operand.type), required: true, description }),
    ]),
  );
}

export function readKey(
  { primaryKey }: Model,
  args: Readonly<Record<string, Json | undefined>>,
  compilation: Compilation,
): Owner {
  return primaryKey.map(({ name, kind }) =>
    kind.operand.read(args[name] ?? null, compilation.argument(name)),
  );
}

export function addTableReads(refs: TypeRefs, table: Table, typesOf: (model: Model) => ModelTypes): void {
  const { model } = table;
  const { row, list } = typesOf(model);
  refs.builder.queryFields((t) => ({
    [table.oneName]: t.field({
      type: row,
      nullable: true,
      description: `The ${model.name} with this key, or null.`,
      args: keyArgs(t.arg, refs, model),
      extensions: { rows: () => 1 },
      async resolve(_root, args, context, info) {
        const key = await compile(context, (compilation) => readKey(model, args, compilation));
        return (await lookUp(rowsByKey(model), [key], context, info))[0];
      },
    }),
    [table.listName]: t.field({
      type: list.connection,
      description: `Filters, sorts, pages and summarises the rows of ${model.name}.`,
      args: connectionArgs(t.arg, list),
      extensions: pagedField,
      resolve: (_root, args, context, info) => readConnection(list, allRows(model), args, context, info),
    }),
  }));
  refs.builder.objectFields(row, (t) =>
    Object.fromEntries(table.links.map((link) => [link.name, linkField(t, link, typesOf(link.target))])),
  );
}

function linkField(t: RowFields, link: Link, { row, list }: ModelTypes): FieldRef<Types> {
  const { description } = link;
  const own = link.pairs.map((pair) => pair.own);
  const source = linkedRows(link);
  if (link.isMany) {
    return t.field({
      type: list.connection,
      description,
      args: connectionArgs(t.arg, list),
      extensions: { ...selecting(own), ...pagedField },
      resolve: batched((rows: readonly Row[], args: ConnectionArgs, context, info) =>
        readConnections(
          list,
          source,
          rows.map((parent) => parent.owner(own)),
          args,
          context,
          info,
        ),
      ),
    });
  }
  return t.field({
    type: row,
    nullable: true,
    description,
    extensions: { ...selecting(own), rows: () => 1 },
    resolve: batched((rows: readonly Row[], _args: object, context, info) =>
      lookUp(
        source,
        rows.map((parent) => parent.owner(own)),
        context,
        info,
      ),
    ),
  });
}
