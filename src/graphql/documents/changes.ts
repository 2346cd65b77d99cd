import type { EnumRef, ObjectRef } from '@pothos/core';
import { type GraphQLResolveInfo, getNamedType } from 'graphql';
import { quote } from '../../errors.js';
import type { Json } from '../../json/value.js';
import { Projection } from '../../query/projection.js';
import { compileFilter } from '../../query/row-set.js';
import { mayNot } from '../../store/access/refusals.js';
import type { ChangeKind } from '../../store/changes/log.js';
import type { Change } from '../../store/changes/subscriber.js';
import { checkName } from '../../store/documents/draft.js';
import { documentModel, documentsOf } from '../../store/documents/model.js';
import type { Row } from '../../store/rows.js';
import type { Builder, Types } from '../builder.js';
import type { ListTypes } from '../connection-types.js';
import { type Context, compile } from '../context.js';
import { Selection } from '../selection.js';
import { collectionArg } from './arguments.js';

export type ChangeKindRef = EnumRef<Types, ChangeKind>;

/** The changes of a collection, as the caller may see them, for a field whose type is from `addChangeType`. */
export async function watchDocuments(
  { collection, where }: { readonly collection: string; readonly where?: Json },
  documentTypeName: string,
  context: Context,
  info: GraphQLResolveInfo,
): Promise<AsyncIterable<Change>> {
  const change = new Selection(info, getNamedType(info.returnType).name);
  const selection = change.has('document') ? change.under('document', documentTypeName) : undefined;
  const { access, changes, settings } = context.store;
  const rows = documentsOf(checkName(collection, 'collection', settings.limits));
  // A stream that can never tell anything would still make every write to the collection be logged.
  if (!access.may('read', documentModel, collection))
    throw mayNot(access, `follow the collection ${quote(collection)}`);
  const wish = await compile(context, (compilation) => ({
    collection,
    subject: access.caller.subject,
    readable: access.condition('read', rows),
    wanted: compileFilter(rows, where, compilation.argument('where')),
    projection: selection?.addTo(new Projection(documentModel), compilation),
  }));
  return changes.subscribe(wish);
}

export function addChangeType(
  builder: Builder,
  kind: ChangeKindRef,
  document: ObjectRef<Types, Row>,
): ObjectRef<Types, Change> {
  return builder.objectRef<Change>(`${document.name}Change`).implement({
    description: 'One committed change of one document.',
    fields: (t) => ({
      kind: t.expose('kind', { type: kind, description: 'What happened.' }),
      collection: t.exposeString('collection', { description: 'The name of its collection.' }),
      key: t.exposeString('key', { description: 'The key of the document.' }),
      matches: t.exposeBoolean('matches', {
        description: 'Whether it meets the filter now. False once it has left the filter, or is deleted.',
      }),
      document: t.expose('document', {
        type: document,
        nullable: true,
        description: 'The document as this change left it. Null once it is deleted.',
        extensions: { rows: () => 1 },
      }),
    }),
  });
}

export function addDocumentChanges(
  builder: Builder,
  document: ObjectRef<Types, Row>,
  list: ListTypes,
): ChangeKindRef {
  const kind = builder.enumType('ChangeKind', {
    description: 'What happened to a document, as far as the caller can see.',
    values: {
      CREATED: { description: 'It is new, or the caller may now read it.' },
      UPDATED: { description: 'It changed. It may have come into the filter, or left it.' },
      DELETED: { description: 'It is gone, or the caller may no longer read it.' },
    },
  });

  const change = addChangeType(builder, kind, document);

  builder.subscriptionType({ description: 'Live changes, over server-sent events or graphql-ws.' });
  builder.subscriptionField('documentChanged', (t) =>
    t.field({
      type: change,
      description:
        'Tells each committed change of a document that met the filter before it, or meets it after. A stream that would miss one ends with an error.',
      args: {
        collection: collectionArg(t.arg),
        where: t.arg({ type: list.filter, description: 'Which documents to follow. Left out: all.' }),
      },
      subscribe: (_root, args, context, info) => watchDocuments(args, document.name, context, info),
      resolve: (event) => event,
    }),
  );
  return kind;
}
