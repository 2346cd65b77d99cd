import type { ObjectRef } from '@pothos/core';
import type { GraphQLResolveInfo } from 'graphql';
import { checkText } from '../../json/text.js';
import type { Json } from '../../json/value.js';
import { filtered, type RowSet } from '../../query/row-set.js';
import type { Compilation } from '../../query/scope.js';
import { deleteDocuments } from '../../store/documents/delete.js';
import {
  compileEdit,
  documentUpdateType,
  updateDocument,
  updateDocuments,
} from '../../store/documents/edit.js';
import type { Target } from '../../store/documents/lock.js';
import { documentModel } from '../../store/documents/model.js';
import type { Row } from '../../store/rows.js';
import type { Store } from '../../store/store.js';
import type { Types } from '../builder.js';
import type { ListTypes } from '../connection-types.js';
import { type Context, compile } from '../context.js';
import { projectionOf } from '../selection.js';
import type { TypeRefs } from '../type-refs.js';
import { bulkWhereArg, cascadeArg, checkedName, collectionArg, ifVersionArg, nameArgs } from './arguments.js';

interface BulkResult {
  readonly count: number;
}

interface BulkArgs {
  readonly collection: string;
  readonly where: Json;
}

export type BulkResultRef = ObjectRef<Types, BulkResult>;

function bulkRows({ collection, where }: BulkArgs, store: Store, compilation: Compilation): RowSet {
  return filtered(
    store.indexes.documents(checkText(collection, 'collection')),
    where,
    compilation.argument('where').strict('in a bulk write'),
  );
}

export function addDocumentEdits(
  refs: TypeRefs,
  document: ObjectRef<Types, Row>,
  list: ListTypes,
): BulkResultRef {
  const { builder } = refs;
  const update = refs.inputObject(documentUpdateType);
  const bulkResult = builder.objectRef<BulkResult>('BulkResult').implement({
    description: 'The result of a write to many documents.',
    fields: (t) => ({
      count: t.exposeInt('count', {
        description: 'How many documents an edit matched, or how many were deleted.',
      }),
    }),
  });

  builder.mutationFields((t) => {
    const updateArg = () => t.arg({ type: update, required: true, description: 'The changes.' });
    const bulkArgs = () => ({ collection: collectionArg(t.arg), where: bulkWhereArg(t.arg, list) });
    return {
      updateDocument: t.field({
        type: document,
        description: 'Edits a document in place. Concurrent edits take turns, and none is lost.',
        args: { ...nameArgs(t.arg), update: updateArg(), ifVersion: ifVersionArg(t.arg) },
        resolve: (_root, args, context, info) => updateOne(args, context, info),
      }),
      updateDocuments: t.field({
        type: bulkResult,
        description: 'Edits every document that matches, all or nothing.',
        args: { ...bulkArgs(), update: updateArg() },
        resolve: (_root, args, context) => updateMany(args, context),
      }),
      deleteDocuments: t.field({
        type: bulkResult,
        description: 'Deletes every document that matches, all or nothing.',
        args: { ...bulkArgs(), cascade: cascadeArg(t.arg) },
        resolve: (_root, args, context) => deleteMany(args, context),
      }),
    };
  });
  return bulkResult;
}

export async function updateOne(
  args: Target & { readonly update: Json },
  context: Context,
  info: GraphQLResolveInfo,
): Promise<Row> {
  const [edit, projection] = await compile(
    context,
    (compilation) =>
      [
        compileEdit(args.update, compilation.argument('update')),
        projectionOf(documentModel, info, compilation),
      ] as const,
  );
  return updateDocument(context.store, checkedName(args), edit, projection);
}

export async function updateMany(
  args: BulkArgs & { readonly update: Json },
  context: Context,
): Promise<BulkResult> {
  const [rows, edit] = await compile(
    context,
    (compilation) =>
      [
        bulkRows(args, context.store, compilation),
        compileEdit(args.update, compilation.argument('update')),
      ] as const,
  );
  return { count: await updateDocuments(context.store, args.collection, rows, edit) };
}

export async function deleteMany(
  args: BulkArgs & { readonly cascade: boolean },
  context: Context,
): Promise<BulkResult> {
  const rows = await compile(context, (compilation) => bulkRows(args, context.store, compilation));
  return { count: await deleteDocuments(context.store, args.collection, rows, args.cascade) };
}
