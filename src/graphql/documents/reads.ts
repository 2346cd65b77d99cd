import type { ObjectRef } from '@pothos/core';
import type { GraphQLResolveInfo } from 'graphql';
import { checkText } from '../../json/text.js';
import { type DocumentName, documentModel, keyOf } from '../../store/documents/model.js';
import { type Row, rowsByKey } from '../../store/rows.js';
import type { Builder, Types } from '../builder.js';
import { type Connection, type ConnectionArgs, pagedField, readConnection } from '../connection.js';
import { connectionArgs, type ListTypes } from '../connection-types.js';
import type { Context } from '../context.js';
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
      resolve: (_root, args, context, info) => readDocument(args, context, info),
    }),
    documents: t.field({
      type: list.connection,
      description: 'Filters, sorts, pages and summarises documents.',
      args: {
        collection: t.arg.string({ description: 'The name of the collection. Left out: every collection.' }),
        ...connectionArgs(t.arg, list),
      },
      extensions: pagedField,
      resolve: (_root, args, context, info) => readDocuments(list, args, context, info),
    }),
  }));
}

export async function readDocument(
  name: DocumentName,
  context: Context,
  info: GraphQLResolveInfo,
): Promise<Row | undefined> {
  const rows = { ...rowsByKey(documentModel), collection: name.collection };
  return (await lookUp(rows, [keyOf(checkedName(name))], context, info))[0];
}

export async function readDocuments(
  list: ListTypes,
  { collection = null, ...args }: ConnectionArgs & { readonly collection?: string | null },
  context: Context,
  info: GraphQLResolveInfo,
): Promise<Connection> {
  const { indexes, access } = context.store;
  // An explanation must know of an index that was made a moment ago, by whatever means.
  if (access.caller.isAdmin && asksToExplain(info)) await indexes.refresh();
  const rows = indexes.documents(collection === null ? null : checkText(collection, 'collection'));
  return readConnection(list, rows, args, context, info);
}
