import type { GraphQLSchema } from 'graphql';
import type { Model } from '../query/model.js';
import type { ViewOfFilter } from '../query/typed/arguments.js';
import { plainView, type RowView } from '../query/typed/value-type.js';
import { documentModel } from '../store/documents/model.js';
import type { Table } from '../store/tables/table.js';
import type { TypedCollection } from '../store/typed/collections.js';
import { createBuilder } from './builder.js';
import { addCaller } from './caller.js';
import { addListTypes, addPagingTypes, type ListOptions } from './connection-types.js';
import { addDocumentChanges } from './documents/changes.js';
import { addCollections, type Typing } from './documents/collections.js';
import { addDocumentEdits } from './documents/edits.js';
import { addIndexes } from './documents/indexes.js';
import { addDocumentReads } from './documents/reads.js';
import { addDocumentTrees } from './documents/trees.js';
import { addDocumentWrites } from './documents/writes.js';
import { addExplain, addExplainTypes } from './explain-types.js';
import { addNodeInterface } from './node.js';
import { addRowType } from './row-type.js';
import { addServedTables } from './served-tables.js';
import { addStatsType, addSummaries } from './summary-types.js';
import { refuseNameClashes } from './tables/clashes.js';
import { addTableReads, type ModelTypes } from './tables/reads.js';
import { addTableWrites } from './tables/writes.js';
import { TypeRefs } from './type-refs.js';
import { addCollectionReads } from './typed/collection-reads.js';
import { addCollectionWrites } from './typed/collection-writes.js';

export interface Served {
  readonly hasDocuments: boolean;
  readonly tables: readonly Table[];
}

export interface Typed extends Typing {
  /** No two of them clash, and none takes a name of the rest of the schema. */
  readonly collections: readonly TypedCollection[];
}

const UNTYPED: Typed = { collections: [], isTaken: () => false, changed: async () => {} };
const documentView = plainView(documentModel);

export function buildSchema(
  { hasDocuments, tables }: Served = { hasDocuments: true, tables: [] },
  { collections, ...typing }: Typed = UNTYPED,
): GraphQLSchema {
  if (tables.length > 0 && collections.length === 0)
    refuseNameClashes(tables, buildSchema({ hasDocuments, tables: [] }));
  const builder = createBuilder();
  const refs = new TypeRefs(builder);
  builder.queryType({ description: 'Reads.' });
  if (hasDocuments || tables.some((table) => table.isWritable)) {
    builder.mutationType({ description: 'Writes. Each is one transaction: all of it happens, or none.' });
  }
  const node = addNodeInterface(builder, [
    ...(hasDocuments ? [documentView] : []),
    ...[...tables, ...collections].map(({ view }) => view),
  ]);
  addCaller(builder);
  const paging = addPagingTypes(builder);
  const stats = addStatsType(builder);

  const explainTypes = addExplainTypes(builder);

  const addView = (view: RowView, description: string, options: ListOptions): ModelTypes => {
    const row = addRowType(refs, node, view, description);
    const list = addListTypes(refs, paging, view, row, options);
    addSummaries(builder, stats, list);
    addExplain(builder, explainTypes, list);
    return { row, list };
  };

  if (hasDocuments) {
    const { row, list } = addView(documentView, 'A JSON value with a key, in a collection.', {
      defaultField: 'data',
    });
    addDocumentReads(builder, row, list);
    addDocumentTrees(builder, row, list);
    const changeKind = addDocumentChanges(builder, row, list);
    const writeTypes = { ...addDocumentWrites(builder, row), bulkResult: addDocumentEdits(refs, row, list) };
    addIndexes(builder, addCollections(refs, writeTypes.bulkResult, typing), explainTypes.indexKind);

    for (const collection of collections) {
      const { name, view, description } = collection;
      const types = addView(view, description ?? `A document of the collection ${JSON.stringify(name)}.`, {
        defaultField: 'data',
        viewOf: (filter) => (filter === documentModel.filter.type ? view : undefined),
      });
      addCollectionReads(builder, collection, types, changeKind);
      addDocumentTrees(builder, types.row, types.list);
      addCollectionWrites(refs, collection, types, writeTypes);
    }
  }

  const views = new Map(tables.map(({ model, view }) => [model.filter.type, view]));
  const viewOf: ViewOfFilter | undefined = tables.some(({ view }) => view.typedColumns.length > 0)
    ? (filter) => views.get(filter)
    : undefined;
  const known = new Map(
    tables.map(({ model, view, description }) => [model, addView(view, description, { viewOf })]),
  );
  const typesOf = (model: Model): ModelTypes => {
    const types = known.get(model);
    if (!types) throw new Error(`${model.name} is not served.`);
    return types;
  };
  for (const table of tables) {
    addTableReads(refs, table, typesOf);
    if (table.isWritable) addTableWrites(refs, table, typesOf(table.model).row);
  }
  addServedTables(builder);
  return builder.toSchema();
}
