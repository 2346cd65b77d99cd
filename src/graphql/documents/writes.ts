import type { ArgBuilder, EnumRef, InputFieldBuilder, InputObjectRef, ObjectRef } from '@pothos/core';
import { type GraphQLResolveInfo, getNamedType } from 'graphql';
import { enforce } from '../../limits.js';
import { Projection } from '../../query/projection.js';
import { deleteDocument } from '../../store/documents/delete.js';
import { type DocumentInput, draftOf } from '../../store/documents/draft.js';
import type { Target } from '../../store/documents/lock.js';
import { documentModel } from '../../store/documents/model.js';
import {
  createDocument,
  type OnConflict,
  type UpsertResult,
  upsertDocuments,
} from '../../store/documents/upsert.js';
import type { Row } from '../../store/rows.js';
import type { Builder, Types } from '../builder.js';
import { type Context, compile } from '../context.js';
import { projectionOf, Selection } from '../selection.js';
import type { InputRef } from '../type-refs.js';
import { cascadeArg, checkedName, ifVersionArg, nameArgs } from './arguments.js';

export interface UpsertTypes {
  readonly onConflict: EnumRef<Types, OnConflict>;
  readonly outcome: EnumRef<Types, UpsertResult['outcome']>;
}

export function addDocumentWrites(builder: Builder, document: ObjectRef<Types, Row>): UpsertTypes {
  const documentInput = builder.inputRef<DocumentInput, false>('DocumentInput').implement({
    description: 'A whole document.',
    fields: (t) => ({
      collection: t.string({
        required: true,
        description: 'The name of its collection, which needs no set-up.',
      }),
      ...contentFields(t, 'JSON'),
    }),
  });

  const onConflict = builder.enumType('OnConflict', {
    description: 'What to do with a document whose key is taken.',
    values: {
      REPLACE: { description: 'Replace data, tags and parent. One that is left out is cleared.' },
      MERGE: { description: 'Merge data by RFC 7396 and tags by union. A parent that is left out is kept.' },
      SKIP: { description: 'Leave the stored document as it is.' },
    },
  });

  const outcome = builder.enumType('UpsertOutcome', {
    description: 'What an upsert did with one document.',
    values: {
      CREATED: { description: 'The key was new.' },
      UPDATED: { description: 'The stored document changed.' },
      UNCHANGED: { description: 'The stored document, its `version` and its `updatedAt` are as they were.' },
    },
  });

  const types = { onConflict, outcome };
  const upsertResult = addUpsertResult(builder, 'UpsertResult', document, types);

  builder.mutationFields((t) => ({
    createDocument: t.field({
      type: document,
      description: 'Stores a new document. A key that is taken is a `CONFLICT`.',
      args: { input: t.arg({ type: documentInput, required: true, description: 'The document.' }) },
      resolve: (_root, { input }, context, info) => createOne(input, context, info),
    }),
    upsertDocuments: t.field({
      type: [upsertResult],
      ...upsertOptions(t.arg, documentInput, types),
      resolve: (_root, args, context, info) => upsertMany(args, documentModel.name, context, info),
    }),
    deleteDocument: t.field({
      type: document,
      nullable: true,
      description: 'Deletes a document, and returns it as it was, or null if there was none.',
      args: { ...nameArgs(t.arg), ifVersion: ifVersionArg(t.arg), cascade: cascadeArg(t.arg) },
      resolve: (_root, args, context, info) => deleteOne(args, context, info),
    }),
  }));
  return types;
}

/** The fields of a whole document, but for its collection. */
export function contentFields(t: InputFieldBuilder<Types, 'InputObject'>, data: InputRef) {
  return {
    key: t.string({
      description: 'Left out: a new UUIDv7, so keys sort in the order in which they were made.',
    }),
    data: t.field({ type: data, required: true, description: 'The JSON value.' }),
    tags: t.stringList({ description: 'Its labels.' }),
    parentKey: t.string({ description: 'The key of its parent, in the same collection.' }),
  };
}

export function addUpsertResult(
  builder: Builder,
  name: string,
  document: ObjectRef<Types, Row>,
  { outcome }: UpsertTypes,
): ObjectRef<Types, UpsertResult> {
  return builder.objectRef<UpsertResult>(name).implement({
    description: 'The result of an upsert for one input.',
    fields: (t) => ({
      outcome: t.expose('outcome', { type: outcome, description: 'What was done.' }),
      document: t.expose('document', { type: document, description: 'The document as it is now.' }),
    }),
  });
}

export function upsertOptions<Input extends object>(
  arg: ArgBuilder<Types>,
  input: InputObjectRef<Types, Input>,
  { onConflict }: UpsertTypes,
) {
  return {
    description:
      'Creates or changes many documents, all or nothing. The results are in the order of the inputs.',
    args: {
      inputs: arg({ type: [input], required: true, description: 'The documents, each key once.' }),
      onConflict: arg({
        type: onConflict,
        required: true,
        defaultValue: 'REPLACE',
        description: 'What to do where a key is taken.',
      }),
    },
    extensions: {
      rows: ({ inputs }: Readonly<Record<string, unknown>>) => (Array.isArray(inputs) ? inputs.length : 1),
    },
  };
}

export async function createOne(
  input: DocumentInput,
  context: Context,
  info: GraphQLResolveInfo,
): Promise<Row> {
  const draft = draftOf(input, { at: 'input' }, context.store.settings.limits);
  const projection = await compile(context, (compilation) => projectionOf(documentModel, info, compilation));
  return createDocument(context.store, draft, projection);
}

export async function upsertMany(
  { inputs, onConflict }: { readonly inputs: readonly DocumentInput[]; readonly onConflict: OnConflict },
  documentType: string,
  context: Context,
  info: GraphQLResolveInfo,
): Promise<UpsertResult[]> {
  const { limits } = context.store.settings;
  enforce(limits, 'listItems', inputs.length, 'The number of items', 'inputs');
  const drafts = inputs.map((input, index) => draftOf(input, { at: `inputs[${index}]`, index }, limits));
  const selection = new Selection(info, getNamedType(info.returnType).name).under('document', documentType);
  const projection = await compile(context, (compilation) =>
    selection.addTo(new Projection(documentModel), compilation),
  );
  return upsertDocuments(context.store, drafts, onConflict, projection);
}

export async function deleteOne(
  args: Target & { readonly cascade: boolean },
  context: Context,
  info: GraphQLResolveInfo,
): Promise<Row | undefined> {
  const projection = await compile(context, (compilation) => projectionOf(documentModel, info, compilation));
  return deleteDocument(context.store, checkedName(args), args.cascade, projection);
}
