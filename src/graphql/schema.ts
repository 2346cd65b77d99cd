import type { GraphQLSchema } from 'graphql';
import type { Model } from '../query/model.js';
import { documentModel } from '../store/documents/model.js';
import type { Table } from '../store/tables/table.js';
import { createBuilder } from './builder.js';
import { addCaller } from './caller.js';
import { addListTypes, addPagingTypes } from './connection-types.js';
import { addCollections } from './documents/collections.js';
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

export interface Served {
  readonly hasDocuments: boolean;
  readonly tables: readonly Table[];
}

export function buildSchema(
  { hasDocuments, tables }: Served = { hasDocuments: true, tables: [] },
): GraphQLSchema {
  if (tables.length > 0) refuseNameClashes(tables, buildSchema({ hasDocuments, tables: [] }));
  const builder = createBuilder();
  const refs = new TypeRefs(builder);
  builder.queryType({ description: 'Reads.' });
  if (hasDocuments || tables.some((table) => table.isWritable)) {
    builder.mutationType({ description: 'Writes. Each is one transaction: all of it happens, or none.' });
  }
  const node = addNodeInterface(builder, [
    ...(hasDocuments ? [documentModel] : []),
    ...tables.map(({ model }) => model),
  ]);
  addCaller(builder);
  const paging = addPagingTypes(builder);
  const stats = addStatsType(builder);

  const explainTypes = addExplainTypes(builder);

  const known = new Map<Model, ModelTypes>();
  const addModel = (model: Model, description: string, defaultField?: string): ModelTypes => {
    const row = addRowType(refs, node, model, description);
    const list = addListTypes(refs, paging, model, row, defaultField);
    addSummaries(builder, stats, list);
    addExplain(builder, explainTypes, list);
    known.set(model, { row, list });
    return { row, list };
  };
  const typesOf = (model: Model): ModelTypes => {
    const types = known.get(model);
    if (!types) throw new Error(`${model.name} is not served.`);
    return types;
  };

  if (hasDocuments) {
    const { row, list } = addModel(documentModel, 'A JSON value with a key, in a collection.', 'data');
    addDocumentReads(builder, row, list);
    addDocumentTrees(builder, row, list);
    addDocumentWrites(builder, row);
    const collection = addCollections(refs, addDocumentEdits(refs, row, list));
    addIndexes(builder, collection, explainTypes.indexKind);
  }
  for (const table of tables) addModel(table.model, table.description);
  for (const table of tables) {
    addTableReads(refs, table, typesOf);
    if (table.isWritable) addTableWrites(refs, table, typesOf(table.model).row);
  }
  addServedTables(builder);
  return builder.toSchema();
}
