import type { ObjectRef } from '@pothos/core';
import { checkText } from '../../json/text.js';
import { documentModel, keyOf } from '../../store/documents/model.js';
import { type Row, rowsByKey } from '../../store/rows.js';
import type { Builder, Types } from '../builder.js';
import { pagedField, readConnection } from '../connection.js';
import { connectionArgs, type ListTypes } from '../connection-types.js';
import { lookUp } from '../look-up.js';
import { asksToExplain } from '../reading.js';
import { checkedName, nameArgs } from './arguments.js';

export function addDocumentReads(builder: Builder, document: ObjectRef<Types, Row>, list: ListTypes): void {
  builder.queryFields((t) => ({
    document: t.field({
      type: document,
      nullable: true,
      description: 'The document with this key, or null.',
      args: nameArgs(t.arg),
      extensions: { rows: () => 1 },
      async resolve(_root, args, context, info) {
        const key = keyOf(checkedName(args));
        return (
          await lookUp({ ...rowsByKey(documentModel), collection: args.collection }, [key], context, info)
        )[0];
      },
    }),
    documents: t.field({
      type: list.connection,
      description: 'Filters, sorts, pages and summarises documents.',
      args: {
        collection: t.arg.string({ description: 'The name of the collection. Left out: every collection.' }),
        ...connectionArgs(t.arg, list),
      },
      extensions: pagedField,
      async resolve(_root, { collection = null, ...args }, context, info) {
        const { indexes, access } = context.store;
        // An explanation must know of an index that was made a moment ago, by whatever means.
        if (access.caller.isAdmin && asksToExplain(info)) await indexes.refresh();
        return readConnection(
          indexes.documents(collection === null ? null : checkText(collection, 'collection')),
          args,
          context,
          info,
        );
      },
    }),
  }));
}
