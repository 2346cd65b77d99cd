import type { EnumRef, ObjectRef } from '@pothos/core';
import { formatPath } from '../../json/path.js';
import type { IndexKind } from '../../query/indexes/definition.js';
import { createIndex, dropIndex } from '../../store/indexes/build.js';
import { type Index, listIndexes } from '../../store/indexes/catalog.js';
import { checkIndex, type IndexInput } from '../../store/indexes/statements.js';
import type { Definition } from '../../store/rules/definitions.js';
import type { Builder, Types } from '../builder.js';
import { batched } from '../context.js';

const descriptions = {
  collection: 'The collection whose documents it holds.',
  path: 'The part of their data that it holds. Left out: the whole value.',
  kind: 'Which filters and orders it serves.',
  unique: 'Whether no two documents may have the same value there. Null and missing values do not count.',
};

export function addIndexes(
  builder: Builder,
  collection: ObjectRef<Types, Definition>,
  kind: EnumRef<Types, IndexKind>,
): void {
  const index = builder.objectRef<Index>('Index').implement({
    description: "An index on one path of a collection's documents.",
    fields: (t) => ({
      name: t.exposeString('name', { description: 'Its name in PostgreSQL, and for `dropIndex`.' }),
      collection: t.exposeString('collection', { description: descriptions.collection }),
      path: t.field({
        type: 'Path',
        nullable: true,
        description: descriptions.path,
        resolve: ({ path }) => formatPath(path) || null,
      }),
      kind: t.expose('kind', { type: kind, description: descriptions.kind }),
      unique: t.exposeBoolean('unique', { description: descriptions.unique }),
      bytes: t.exposeFloat('bytes', { description: 'Its size on disk.' }),
    }),
  });

  const indexInput = builder.inputRef<IndexInput, false>('IndexInput').implement({
    description: 'An index to build.',
    fields: (t) => ({
      collection: t.string({ required: true, description: descriptions.collection }),
      path: t.field({ type: 'Path', description: descriptions.path }),
      kind: t.field({ type: kind, required: true, defaultValue: 'VALUE', description: descriptions.kind }),
      unique: t.boolean({ required: true, defaultValue: false, description: descriptions.unique }),
    }),
  });

  builder.objectField(collection, 'indexes', (t) =>
    t.field({
      type: [index],
      description: 'The indexes on its paths.',
      resolve: batched(async (collections: readonly Definition[], _args: object, { store }) => {
        store.access.requireAdmin('indexes');
        const all = await listIndexes(store.db);
        return collections.map(({ name }) => all.filter((found) => found.collection === name));
      }),
    }),
  );

  builder.mutationFields((t) => ({
    createIndex: t.field({
      type: index,
      description:
        'Builds an index while reads and writes go on, and returns when it is ready. If it exists, it is returned.',
      args: { input: t.arg({ type: indexInput, required: true, description: 'The index.' }) },
      resolve(_root, { input }, { store }) {
        store.access.requireAdmin('createIndex');
        return createIndex(store, checkIndex(input, 'input', store.settings.limits));
      },
    }),
    dropIndex: t.boolean({
      description: 'Drops an index, and tells whether there was one.',
      args: { name: t.arg.string({ required: true, description: 'The name of the index.' }) },
      resolve(_root, { name }, { store }) {
        store.access.requireAdmin('dropIndex');
        return dropIndex(store, name);
      },
    }),
  }));
}
