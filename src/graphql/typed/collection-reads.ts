import { withOrigins } from '../../query/typed/origins.js';
import type { TypedCollection } from '../../store/typed/collections.js';
import type { Builder } from '../builder.js';
import { pagedField } from '../connection.js';
import { connectionArgs } from '../connection-types.js';
import { argument } from '../context.js';
import { keyArg } from '../documents/arguments.js';
import { addChangeType, type ChangeKindRef, watchDocuments } from '../documents/changes.js';
import { readDocument, readDocuments } from '../documents/reads.js';
import type { ModelTypes } from '../tables/reads.js';

export function addCollectionReads(
  builder: Builder,
  { name: collection, view, rootFields }: TypedCollection,
  { row, list }: ModelTypes,
  changeKind: ChangeKindRef,
): void {
  builder.queryFields((t) => ({
    [rootFields.one]: t.field({
      type: row,
      nullable: true,
      description: `The ${view.name} with this key, or null.`,
      args: { key: keyArg(t.arg) },
      extensions: { rows: () => 1 },
      resolve: (_root, { key }, context, info) => readDocument({ collection, key }, context, info),
    }),
    [rootFields.list]: t.field({
      type: list.connection,
      description: `Filters, sorts, pages and summarises the collection ${JSON.stringify(collection)}.`,
      args: connectionArgs(t.arg, list),
      extensions: pagedField,
      resolve: (_root, args, context, info) => readDocuments(list, { ...args, collection }, context, info),
    }),
  }));

  const change = addChangeType(builder, changeKind, row);
  builder.subscriptionField(rootFields.changed, (t) =>
    t.field({
      type: change,
      description: `Tells each committed change of a document of ${JSON.stringify(collection)} that met the filter before it, or meets it after.`,
      args: { where: t.arg({ type: list.filter, description: 'Which documents to follow. Left out: all.' }) },
      subscribe(_root, args, context, info) {
        const where = list.untypedFilter(args.where ?? null, argument(context, 'where'));
        return withOrigins({ collection, where }, (untyped) =>
          watchDocuments(untyped, view.name, context, info),
        );
      },
      resolve: (event) => event,
    }),
  );
}
