import type { ObjectRef } from '@pothos/core';
import { badInput } from '../../errors.js';
import { formatPath } from '../../json/path.js';
import type { PathShape, Shape } from '../../json/shape.js';
import { RawJson } from '../../json/stringify.js';
import { checkText } from '../../json/text.js';
import { enforce } from '../../limits.js';
import { jsonTypeEnum } from '../../query/kinds/json.js';
import { countDocuments, dropCollection, findCollection, listCollections } from '../../store/collections.js';
import { sampleShape } from '../../store/documents/sample.js';
import { checkDefinition, type DefinitionInput, defineCollection } from '../../store/rules/define.js';
import type { Definition } from '../../store/rules/definitions.js';
import { DRAFT_2020 } from '../../store/rules/json-schema.js';
import type { IsTaken } from '../../store/typed/collections.js';
import type { Types } from '../builder.js';
import { batched, type Context } from '../context.js';
import type { TypeRefs } from '../type-refs.js';
import { collectionArg } from './arguments.js';
import type { BulkResultRef } from './edits.js';

/** What the mutations that change types need of the server. */
export interface Typing {
  readonly isTaken: IsTaken;
  /** Resolves once this server has the new types. */
  changed(): Promise<void>;
}

const DATA_SCHEMA = 'The JSON Schema (2020-12 or draft-07) that the data of every document must fit.';
const TAGS_SCHEMA = 'The JSON Schema that the list of tags of every document must fit.';

/** One collection after another, so that many of them cannot take every connection. */
async function shapesOf(
  collections: readonly Definition[],
  sample: number,
  { store }: Context,
): Promise<Shape[]> {
  if (sample < 1) throw badInput(`value ${sample}`, 'sample', 'expected 1 or more');
  enforce(store.settings.limits, 'operationRows', sample, 'The number of documents', 'sample');
  const shapes: Shape[] = [];
  for (const { name } of collections) shapes.push(await sampleShape(store, name, sample));
  return shapes;
}

export function addCollections(
  refs: TypeRefs,
  bulkResult: BulkResultRef,
  typing: Typing,
): ObjectRef<Types, Definition> {
  const { builder } = refs;
  const pathShape = builder.objectRef<PathShape>('PathShape').implement({
    description: 'What a sample of documents has at one path.',
    fields: (t) => ({
      path: t.field({
        type: 'Path',
        description: 'With `[*]` for the elements of an array.',
        resolve: ({ path }) => formatPath(path),
      }),
      types: t.expose('types', { type: [refs.enum(jsonTypeEnum)], description: 'The types found there.' }),
      share: t.exposeFloat('share', {
        description: 'The share of the sampled documents that have it, from 0 to 1.',
      }),
      examples: t.expose('examples', {
        type: ['JSON'],
        nullable: { list: false, items: true },
        description: 'Up to three of its strings, numbers and booleans. A long string is cut short.',
      }),
    }),
  });

  const collection = builder.objectRef<Definition>('Collection').implement({
    description: 'A named set of documents. It exists once it has a document or a definition.',
    fields: (t) => {
      const sampleArgs = () => ({
        sample: t.arg.int({
          required: true,
          defaultValue: 1000,
          description: 'How many documents to look at.',
        }),
      });
      const schemaField = (name: 'dataSchema' | 'tagsSchema', description: string) =>
        t.field({
          type: 'JSON',
          nullable: true,
          description,
          resolve: ({ [name]: text }) => (text === null ? null : new RawJson(text)),
        });
      return {
        name: t.exposeString('name', { description: 'Its name.' }),
        description: t.exposeString('description', {
          nullable: true,
          description: 'What it holds, from its definition.',
        }),
        count: t.int({
          description: 'How many documents it has.',
          resolve: batched((all: readonly Definition[], _args: object, { store }) =>
            countDocuments(
              store,
              all.map(({ name }) => name),
            ),
          ),
        }),
        dataSchema: schemaField('dataSchema', DATA_SCHEMA),
        tagsSchema: schemaField('tagsSchema', TAGS_SCHEMA),
        typeName: t.exposeString('typeName', {
          nullable: true,
          description: 'The GraphQL type as which it is served, if any.',
        }),
        shape: t.field({
          type: [pathShape],
          description: 'Every path in a sample of its documents.',
          args: sampleArgs(),
          resolve: batched(async (all: readonly Definition[], args: { sample: number }, context) =>
            (await shapesOf(all, args.sample, context)).map((shape) => shape.paths()),
          ),
        }),
        inferredSchema: t.field({
          type: 'JSON',
          description: 'A JSON Schema that a sample of its documents fits: a start for `dataSchema`.',
          args: sampleArgs(),
          resolve: batched(async (all: readonly Definition[], args: { sample: number }, context) =>
            (await shapesOf(all, args.sample, context)).map((shape) => ({
              $schema: DRAFT_2020,
              ...shape.schema(),
            })),
          ),
        }),
      };
    },
  });

  const collectionInput = builder.inputRef<DefinitionInput, false>('CollectionInput').implement({
    description:
      'The definition of a collection. A field that is left out keeps its value, and null clears it.',
    fields: (t) => ({
      name: t.string({ required: true, description: 'The name of the collection.' }),
      description: t.string({ description: 'What it holds.' }),
      dataSchema: t.field({ type: 'JSON', description: DATA_SCHEMA }),
      tagsSchema: t.field({ type: 'JSON', description: TAGS_SCHEMA }),
      typeName: t.string({
        description:
          'Serves the collection as a GraphQL type of this name, such as `Earthquake`. Its fields come from `dataSchema`, or else are inferred from the documents, once.',
      }),
      inferTypes: t.boolean({
        description:
          'True infers the types anew from the documents as they are now. Fields keep their names.',
      }),
    }),
  });

  builder.queryFields((t) => ({
    collection: t.field({
      type: collection,
      nullable: true,
      description: 'The collection with this name, or null.',
      args: { name: collectionArg(t.arg) },
      resolve: (_root, { name }, { store }) => findCollection(store, checkText(name, 'name')),
    }),
    collections: t.field({
      type: [collection],
      description: 'Every collection, by name.',
      resolve: (_root, _args, { store }) => listCollections(store),
    }),
  }));

  builder.mutationFields((t) => ({
    defineCollection: t.field({
      type: collection,
      description:
        "Sets a collection's description, rules and types. Rules that stored documents break are refused.",
      args: { input: t.arg({ type: collectionInput, required: true, description: 'The definition.' }) },
      async resolve(_root, { input }, { store }) {
        store.access.requireAdmin('defineCollection');
        const change = checkDefinition(input, 'input', store.settings.limits);
        const definition = await defineCollection(store, change, typing.isTaken);
        await typing.changed();
        return definition;
      },
    }),
    dropCollection: t.field({
      type: bulkResult,
      description: 'Deletes a collection: its documents, its indexes, its definition and its types.',
      args: { name: collectionArg(t.arg) },
      async resolve(_root, { name }, { store }) {
        const count = await dropCollection(store, checkText(name, 'name'));
        await typing.changed();
        return { count };
      },
    }),
  }));
  return collection;
}
