import type { Json } from '../../json/value.js';
import type { Scope } from '../../query/scope.js';
import { valueInput, valueUpdate } from '../../query/typed/inputs.js';
import { withOrigins } from '../../query/typed/origins.js';
import { untypedUpdate, withTypedFields } from '../../query/typed/row-inputs.js';
import type { DocumentInput } from '../../store/documents/draft.js';
import { documentUpdateType } from '../../store/documents/edit.js';
import type { TypedCollection } from '../../store/typed/collections.js';
import { argument, type Context } from '../context.js';
import { bulkWhereArg, cascadeArg, ifVersionArg, keyArg } from '../documents/arguments.js';
import * as edits from '../documents/edits.js';
import * as writes from '../documents/writes.js';
import type { ModelTypes } from '../tables/reads.js';
import type { TypeRefs } from '../type-refs.js';

export interface WriteTypes extends writes.UpsertTypes {
  readonly bulkResult: edits.BulkResultRef;
}

/** Each of these turns its arguments into those of a mutation of documents, and has that resolve it. */
export function addCollectionWrites(
  refs: TypeRefs,
  { name: collection, view, data, rootFields }: TypedCollection,
  { row, list }: ModelTypes,
  shared: WriteTypes,
): void {
  const { builder } = refs;
  const { name } = view;
  const dataInput = valueInput(data.type);
  const input = builder.inputRef<Omit<DocumentInput, 'collection'>, false>(`${name}Input`).implement({
    description: `A whole ${name}.`,
    fields: (t) => writes.contentFields(t, refs.input(dataInput.type)),
  });
  const update = refs.inputObject(
    withTypedFields({ ...documentUpdateType, name: `${name}Update` }, view, valueUpdate),
  );
  const upsertResult = writes.addUpsertResult(builder, `${name}UpsertResult`, row, shared);

  const documentOf = (given: Omit<DocumentInput, 'collection'>, scope: Scope): DocumentInput => ({
    ...given,
    collection,
    data: dataInput.read(given.data, scope.field('data')),
  });
  const updateOf = (args: { update: Json }, context: Context): Json =>
    untypedUpdate(view, args.update, argument(context, 'update'));
  const whereOf = (args: { where: Json }, context: Context): Json =>
    list.untypedFilter(args.where, argument(context, 'where'));

  builder.mutationFields((t) => {
    const updateArg = () => t.arg({ type: update, required: true, description: 'The changes.' });
    return {
      [rootFields.create]: t.field({
        type: row,
        description: `Stores a new ${name}. A key that is taken is a \`CONFLICT\`.`,
        args: { input: t.arg({ type: input, required: true, description: 'The document.' }) },
        resolve: (_root, args, context, info) =>
          writes.createOne(documentOf(args.input, argument(context, 'input')), context, info),
      }),
      [rootFields.upsertMany]: t.field({
        type: [upsertResult],
        ...writes.upsertOptions(t.arg, input, shared),
        resolve(_root, { inputs, onConflict }, context, info) {
          const scope = argument(context, 'inputs');
          const documents = inputs.map((given, index) => documentOf(given, scope.item(index)));
          return writes.upsertMany({ inputs: documents, onConflict }, name, context, info);
        },
      }),
      [rootFields.update]: t.field({
        type: row,
        description: `Edits the ${name} with this key in place.`,
        args: { key: keyArg(t.arg), update: updateArg(), ifVersion: ifVersionArg(t.arg) },
        resolve: (_root, args, context, info) =>
          withOrigins({ ...args, collection, update: updateOf(args, context) }, (untyped) =>
            edits.updateOne(untyped, context, info),
          ),
      }),
      [rootFields.updateMany]: t.field({
        type: shared.bulkResult,
        description: `Edits every ${name} that matches, all or nothing.`,
        args: { where: bulkWhereArg(t.arg, list), update: updateArg() },
        resolve: (_root, args, context) =>
          withOrigins(
            { collection, where: whereOf(args, context), update: updateOf(args, context) },
            (untyped) => edits.updateMany(untyped, context),
          ),
      }),
      [rootFields.delete]: t.field({
        type: row,
        nullable: true,
        description: `Deletes the ${name} with this key, and returns it as it was, or null if there was none.`,
        args: { key: keyArg(t.arg), ifVersion: ifVersionArg(t.arg), cascade: cascadeArg(t.arg) },
        resolve: (_root, args, context, info) => writes.deleteOne({ ...args, collection }, context, info),
      }),
      [rootFields.deleteMany]: t.field({
        type: shared.bulkResult,
        description: `Deletes every ${name} that matches, all or nothing.`,
        args: { where: bulkWhereArg(t.arg, list), cascade: cascadeArg(t.arg) },
        resolve: (_root, args, context) =>
          withOrigins({ ...args, collection, where: whereOf(args, context) }, (untyped) =>
            edits.deleteMany(untyped, context),
          ),
      }),
    };
  });
}
