import DataLoader from 'dataloader';
import type { Session } from '../../db/database.js';
import { RequestError } from '../../errors.js';
import type { Projection } from '../../query/projection.js';
import type { Owner } from '../../query/row-set.js';
import { commaList, render } from '../../query/sql.js';
import { findOwned, Row } from '../rows.js';
import { afterImages, type Notice } from './log.js';

export type LoadImage = (notice: Notice) => Promise<Row>;

/** Reads changed documents. Subscribers that select the same parts at the same moment share a statement. */
export class Images {
  private readonly gathering = new Map<string, DataLoader<Owner, Row | undefined>>();

  constructor(private readonly db: Session) {}

  loaderFor(projection: Projection): LoadImage {
    const selected = JSON.stringify(render(commaList(projection.expressions)));
    const fetchAll = (places: readonly Owner[]): Promise<(Row | undefined)[]> => {
      this.gathering.delete(selected);
      return findOwned(this.db, afterImages, projection, places);
    };
    return async ({ place }) => {
      const loader = this.gathering.get(selected) ?? new DataLoader(fetchAll, { cache: false });
      this.gathering.set(selected, loader);
      const row = await loader.load(place);
      if (row) return new Row(projection, row.cells);
      throw new RequestError(
        'LIMIT_EXCEEDED',
        'The reader is so far behind that its changes are no longer kept; subscribe again, and read afresh.',
      );
    };
  }
}
