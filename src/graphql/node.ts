import type { InterfaceRef } from '@pothos/core';
import type { GraphQLResolveInfo } from 'graphql';
import { badInput, quote } from '../errors.js';
import { enforce } from '../limits.js';
import { decodeTexts, encodeTexts } from '../query/cursor.js';
import type { Owner } from '../query/row-set.js';
import type { RowView } from '../query/typed/value-type.js';
import { type Row, rowsByKey } from '../store/rows.js';
import type { Builder, Types } from './builder.js';
import type { Context } from './context.js';
import { lookUp } from './look-up.js';

export const ID_DESCRIPTION = 'An opaque name for the object, by which `node` finds it again.';

/** Clients cache by id, so one row has another under each type that serves it. */
export function idOf({ name, model }: RowView, row: Row): string {
  return encodeTexts([name, ...model.primaryKey.map((column) => row.cell(column))]);
}

const foundTypes = new WeakMap<Row, string>();

/** Relay's `Node`, with `node` and `nodes`. */
export function addNodeInterface(builder: Builder, views: readonly RowView[]): InterfaceRef<Types, Row> {
  const node = builder.interfaceRef<Row>('Node').implement({
    description: 'An object with an id.',
    resolveType: (row) => foundTypes.get(row),
    fields: (t) => ({ id: t.id({ description: ID_DESCRIPTION }) }),
  });

  builder.queryFields((t) => ({
    node: t.field({
      type: node,
      nullable: true,
      description: 'The object with this id, or null if it is gone.',
      args: { id: t.arg.id({ required: true, description: 'The `id` of an object.' }) },
      extensions: { rows: () => 1 },
      resolve: async (_root, { id }, context, info) =>
        (await findNodes([decodeId(views, id, 'id')], context, info))[0],
    }),
    nodes: t.field({
      type: [node],
      nullable: { list: false, items: true },
      description: 'The objects with these ids, in their order, with null for each that is gone.',
      args: { ids: t.arg.idList({ required: true, description: 'The `id` of each object.' }) },
      extensions: { rows: ({ ids }) => (Array.isArray(ids) ? ids.length : 1) },
      resolve(_root, { ids }, context, info) {
        enforce(context.store.settings.limits, 'listItems', ids.length, 'The number of items', 'ids');
        return findNodes(
          ids.map((id, index) => decodeId(views, id, `ids[${index}]`)),
          context,
          info,
        );
      },
    }),
  }));
  return node;
}

interface NodeName {
  readonly view: RowView;
  readonly key: Owner;
}

function decodeId(views: readonly RowView[], id: string, at: string): NodeName {
  const [name, ...key] = decodeTexts(id) ?? [];
  const view = views.find((candidate) => candidate.name === name);
  if (view?.model.primaryKey.length === key.length && key.every((part) => part !== null))
    return { view, key };
  throw badInput(`id ${quote(id)}`, at, 'expected an id that this server returned');
}

async function findNodes(
  names: readonly NodeName[],
  context: Context,
  info: GraphQLResolveInfo,
): Promise<(Row | undefined)[]> {
  const found = new Map<NodeName, Row | undefined>();
  for (const view of new Set(names.map((name) => name.view))) {
    const { model, collection } = view;
    // The type's name may have passed to another collection since the id was made.
    const own = names.filter((name) => name.view === view && (collection ?? name.key[0]) === name.key[0]);
    const rows = await lookUp(
      { ...rowsByKey(model), collection },
      own.map((name) => name.key),
      context,
      info,
      view.name,
    );
    for (const row of rows) if (row) foundTypes.set(row, view.name);
    for (const [index, name] of own.entries()) found.set(name, rows[index]);
  }
  return names.map((name) => found.get(name));
}
