import { quote, RequestError } from '../../errors.js';
import { allRows } from '../../query/row-set.js';
import { inBatches } from '../batches.js';
import { findCollection } from '../collections.js';
import { documentModel, documentsOf, everyColumn } from '../documents/model.js';
import { listIndexes } from '../indexes/catalog.js';
import { readDefinitions } from '../rules/definitions.js';
import type { Store } from '../store.js';
import { definitionLine, documentLine, indexLine } from './format.js';

/** Writes one state of a collection, or of all, as JSON Lines, and returns the number of documents. */
export function exportDocuments(
  store: Store,
  collection: string | undefined,
  write: (lines: string) => Promise<void>,
): Promise<number> {
  return store.db.transaction(
    async (tx) => {
      if (collection !== undefined && !(await findCollection({ db: tx, access: store.access }, collection))) {
        throw new RequestError('NOT_FOUND', `There is no collection ${quote(collection)}.`);
      }
      const definitions = await readDefinitions(tx, collection === undefined ? undefined : [collection]);
      const indexes = await listIndexes(tx, collection);
      await write([...definitions.map(definitionLine), ...indexes.map(indexLine)].join(''));

      const rows = collection === undefined ? allRows(documentModel) : documentsOf(collection);
      let count = 0;
      for await (const batch of inBatches(tx, rows, everyColumn())) {
        await write(batch.map(documentLine).join(''));
        count += batch.length;
      }
      return count;
    },
    { snapshot: true, untimed: true },
  );
}
