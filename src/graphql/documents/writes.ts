import type { ObjectRef } from '@pothos/core';
import { enforce } from '../../limits.js';
import { Projection } from '../../query/projection.js';
import { deleteDocument } from '../../store/documents/delete.js';
import { type DocumentInput, draftOf } from '../../store/documents/draft.js';
import { documentModel } from '../../store/documents/model.js';
import { createDocument, type UpsertResult, upsertDocuments } from '../../store/documents/upsert.js';
import type { Row } from '../../store/rows.js';
import type { Builder, Types } from '../builder.js';
import { compile } from '../context.js';
import { projectionOf, Selection } from '../selection.js';
import { cascadeArg, checkedName, ifVersionArg, nameArgs } from './arguments.js';

export function addDocumentWrites(builder: Builder, document: ObjectRef<Types, Row>): void {
  const documentInput = builder.inputRef<DocumentInput, false>('DocumentInput').implement({
    description: 'A whole document.',
    fields: (t) => ({
      collection: t.string({
        required: true,
        description: 'The name of its collection, which needs no set-up.',
      }),
      key: t.string({
        description: 'Left out: a new UUIDv7, so keys sort in the order in which they were made.',
      }),
      data: t.field({ type: 'JSON', required: true, description: 'The JSON value.' }),
      tags: t.stringList({ description: 'Its labels.' }),
      parentKey: t.string({ description: 'The key of its parent, in the same collection.' }),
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

  const upsertResult = builder.objectRef<UpsertResult>('UpsertResult').implement({
    description: 'The result of an upsert for one input.',
    fields: (t) => ({
      outcome: t.expose('outcome', { type: outcome, description: 'What was done.' }),
      document: t.expose('document', {
        type: document,
        description: 'The document as it is now.',
      }),
    }),
  });

  builder.mutationFields((t) => ({
    createDocument: t.field({
      type: document,
      description: 'Stores a new document. A key that is taken is a `CONFLICT`.',
      args: { input: t.arg({ type: documentInput, required: true, description: 'The document.' }) },
      async resolve(_root, { input }, context, info) {
        const draft = draftOf(input, { at: 'input' }, context.store.settings.limits);
        const projection = await compile(context, (compilation) =>
          projectionOf(documentModel, info, compilation),
        );
        return createDocument(context.store, draft, projection);
      },
    }),
    upsertDocuments: t.field({
      type: [upsertResult],
      description:
        'Creates or changes many documents, all or nothing. The results are in the order of the inputs.',
      args: {
        inputs: t.arg({
          type: [documentInput],
          required: true,
          description: 'The documents, each key once.',
        }),
        onConflict: t.arg({
          type: onConflict,
          required: true,
          defaultValue: 'REPLACE',
          description: 'What to do where a key is taken.',
        }),
      },
      extensions: { rows: ({ inputs }) => (Array.isArray(inputs) ? inputs.length : 1) },
      async resolve(_root, { inputs, onConflict }, context, info) {
        const { limits } = context.store.settings;
        enforce(limits, 'listItems', inputs.length, 'The number of items', 'inputs');
        const drafts = inputs.map((input, index) =>
          draftOf(input, { at: `inputs[${index}]`, index }, limits),
        );
        const selection = new Selection(info, upsertResult.name).under('document', documentModel.name);
        const projection = await compile(context, (compilation) =>
          selection.addTo(new Projection(documentModel), compilation),
        );
        return upsertDocuments(context.store, drafts, onConflict, projection);
      },
    }),
    deleteDocument: t.field({
      type: document,
      nullable: true,
      description: 'Deletes a document, and returns it as it was, or null if there was none.',
      args: { ...nameArgs(t.arg), ifVersion: ifVersionArg(t.arg), cascade: cascadeArg(t.arg) },
      async resolve(_root, args, context, info) {
        const projection = await compile(context, (compilation) =>
          projectionOf(documentModel, info, compilation),
        );
        return deleteDocument(context.store, checkedName(args), args.cascade, projection);
      },
    }),
  }));
}
