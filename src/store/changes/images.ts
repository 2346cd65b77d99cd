import DataLoader from 'dataloader';
import type { Database } from '../../db/database.js';
import type { Limits } from '../../limits.js';
import type { Projection } from '../../query/projection.js';
import type { Owner } from '../../query/row-set.js';
import { commaList, render } from '../../query/sql.js';
import { findOwned, Row } from '../rows.js';
import { afterImages, type Notice, noLongerKept } from './log.js';

/** How one subscriber reads changed documents. */
export interface ImageReader {
  /** The most bytes that what it selects of this document can take. */
  weigh(notice: Notice): number;
  load(notice: Notice): Promise<Row>;
}

/** Reads changed documents. Subscribers that select the same parts at the same moment share a statement. */
export class Images {
  private readonly gathering = new Map<string, DataLoader<Owner, Row | undefined>>();

  constructor(
    private readonly db: Database,
    private readonly limits: Limits,
  ) {}

  readerFor(projection: Projection): ImageReader {
    const selected = JSON.stringify(render(commaList(projection.expressions)));
    const fetchAll = (places: readonly Owner[]): Promise<(Row | undefined)[]> => {
      this.gathering.delete(selected);
      // As an operation, so that it is cut off past the size of a response. No one reader's leaving cancels it.
      const db = this.db.forOperation(new AbortController().signal, this.limits);
      return findOwned(db, afterImages, projection, places);
    };
    return {
      weigh: ({ bytes }) => bytes * projection.expressions.length,
      load: async ({ place }) => {
        const loader = this.gathering.get(selected) ?? new DataLoader(fetchAll, { cache: false });
        this.gathering.set(selected, loader);
        const row = await loader.load(place);
        if (!row) throw noLongerKept();
        return new Row(projection, row.cells);
      },
    };
  }
}
