import type { GraphQLSchema } from 'graphql';
import { documentModel } from '../store/documents/model.js';
import { createBuilder } from './builder.js';
import { addListTypes, addPagingTypes } from './connection-types.js';
import { addCollections } from './documents/collections.js';
import { addDocumentEdits } from './documents/edits.js';
import { addDocumentReads } from './documents/reads.js';
import { addDocumentTrees } from './documents/trees.js';
import { addDocumentWrites } from './documents/writes.js';
import { addNodeInterface } from './node.js';
import { addRowType } from './row-type.js';
import { addScalars } from './scalars.js';
import { addStatsType, addSummaries } from './summary-types.js';
import { TypeRefs } from './type-refs.js';

export function buildSchema(): GraphQLSchema {
  const builder = createBuilder();
  const refs = new TypeRefs(builder);
  addScalars(builder);
  builder.queryType({ description: 'Reads.' });
  builder.mutationType({ description: 'Writes. Each is one transaction: all of it happens, or none.' });
  const node = addNodeInterface(builder, [documentModel]);
  const paging = addPagingTypes(builder);
  const stats = addStatsType(builder);

  const document = addRowType(refs, node, documentModel, 'A JSON value with a key, in a collection.');
  const list = addListTypes(refs, paging, documentModel, document, 'data');
  addSummaries(builder, stats, list);
  addDocumentReads(builder, document, list);
  addDocumentTrees(builder, document, list);
  addDocumentWrites(builder, document);
  addCollections(refs, addDocumentEdits(refs, document, list));
  return builder.toSchema();
}
