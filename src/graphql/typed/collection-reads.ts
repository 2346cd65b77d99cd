import type { TypedCollection } from '../../store/typed/collections.js';
import type { Builder } from '../builder.js';
import { pagedField } from '../connection.js';
import { connectionArgs } from '../connection-types.js';
import { keyArg } from '../documents/arguments.js';
import { readDocument, readDocuments } from '../documents/reads.js';
import type { ModelTypes } from '../tables/reads.js';

export function addCollectionReads(
  builder: Builder,
  { name: collection, view, rootFields }: TypedCollection,
  { row, list }: ModelTypes,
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
}
