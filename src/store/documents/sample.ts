import { sql } from 'drizzle-orm';
import { parseJson } from '../../json/parse.js';
import { Shape } from '../../json/shape.js';
import { Projection } from '../../query/projection.js';
import { fromRows, narrowed } from '../../query/row-set.js';
import { integer } from '../../query/sql.js';
import { inBatches } from '../batches.js';
import type { Store } from '../store.js';
import { documentColumn, documentModel, documentsOf } from './model.js';

/** The sample goes by a hash of the key: it is spread over the collection, and the same each time. */
export function sampleShape(
  store: Store,
  collection: string,
  size: number,
  shape = new Shape(store.settings.limits),
): Promise<Shape> {
  const all = store.access.readable(documentsOf(collection));
  const keys = sql`select t.key ${fromRows(all)} order by hashtext(t.key), t.key limit ${integer(size)}`;
  const data = documentColumn('data');
  return store.db.transaction(
    async (tx) => {
      const sample = narrowed(all, sql`t.key = any(array(${keys}))`);
      for await (const rows of inBatches(tx, sample, new Projection(documentModel).addColumns([data]))) {
        for (const row of rows) shape.add(parseJson(row.text(data)));
      }
      return shape;
    },
    { snapshot: true },
  );
}
