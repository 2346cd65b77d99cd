import type { ObjectRef } from '@pothos/core';
import { badInput } from '../../errors.js';
import type { Owner } from '../../query/row-set.js';
import { documentColumn, documentModel } from '../../store/documents/model.js';
import { childRows, descendantRows, readAncestors, readDepths } from '../../store/documents/tree.js';
import { type Row, rowsByKey } from '../../store/rows.js';
import type { Builder, Types } from '../builder.js';
import { type ConnectionArgs, pagedField, readConnections } from '../connection.js';
import { connectionArgs, type ListTypes } from '../connection-types.js';
import { batched, compile } from '../context.js';
import { lookUp } from '../look-up.js';
import { selecting } from '../row-type.js';
import { projectionOf } from '../selection.js';

const DEFAULT_DEPTH = 50;
const parentColumns = [documentColumn('collection'), documentColumn('parentKey')];
const byParentKey = selecting(parentColumns);
const byOwnKey = selecting(documentModel.primaryKey);

function ownKeys(rows: readonly Row[]): Owner[] {
  return rows.map((row) => documentModel.primaryKey.map((column) => row.text(column)));
}

function parentKeys(rows: readonly Row[]): Owner[] {
  return rows.map((row) => row.owner(parentColumns));
}

export function addDocumentTrees(builder: Builder, document: ObjectRef<Types, Row>, list: ListTypes): void {
  builder.objectFields(document, (t) => ({
    parent: t.field({
      type: document,
      nullable: true,
      description: 'The document that `parentKey` names.',
      extensions: { ...byParentKey, rows: () => 1 },
      resolve: batched((rows: readonly Row[], _args: object, context, info) =>
        lookUp(rowsByKey(documentModel), parentKeys(rows), context, info),
      ),
    }),
    depth: t.int({
      description: 'The number of its ancestors: 0 with no parent.',
      extensions: byParentKey,
      resolve: batched((rows: readonly Row[], _args: object, { store }) =>
        readDepths(store, parentKeys(rows)),
      ),
    }),
    ancestors: t.field({
      type: [document],
      description: "Its parent, that one's parent, and so on: nearest first.",
      extensions: byParentKey,
      resolve: batched(async (rows: readonly Row[], _args: object, context, info) => {
        const projection = await compile(context, (compilation) =>
          projectionOf(documentModel, info, compilation),
        );
        return readAncestors(context.store, projection, parentKeys(rows));
      }),
    }),
    children: t.field({
      type: list.connection,
      description: 'The documents whose parent it is.',
      args: connectionArgs(t.arg, list),
      extensions: { ...byOwnKey, ...pagedField },
      resolve: batched((rows: readonly Row[], args: ConnectionArgs, context, info) =>
        readConnections(list, childRows, ownKeys(rows), args, context, info),
      ),
    }),
    descendants: t.field({
      type: list.connection,
      description:
        'Its children, their children, and so on. The filter picks among them, and does not stop the descent.',
      args: {
        maxDepth: t.arg.int({
          defaultValue: DEFAULT_DEPTH,
          description: 'How many levels to go down: 1 gives the children.',
        }),
        ...connectionArgs(t.arg, list),
      },
      extensions: { ...byOwnKey, ...pagedField },
      resolve: batched(
        async (rows: readonly Row[], args: ConnectionArgs & { maxDepth?: number | null }, context, info) => {
          const maxDepth = args.maxDepth ?? DEFAULT_DEPTH;
          if (maxDepth < 0) throw badInput(`value ${maxDepth}`, 'maxDepth', 'expected 0 or more');
          return readConnections(
            list,
            descendantRows(maxDepth, context.store.access),
            ownKeys(rows),
            args,
            context,
            info,
          );
        },
      ),
    }),
  }));
}
