import { sql } from 'drizzle-orm';
import type { Session } from '../../db/database.js';
import type { Access } from '../../query/access/access.js';
import { type Link, leadsToReadable } from '../../query/link.js';
import type { Column } from '../../query/model.js';
import { Projection } from '../../query/projection.js';
import { rowsWith } from '../../query/row-set.js';
import { mayNot } from '../access/refusals.js';
import { Row, selectRows } from '../rows.js';
import type { Assignment } from './assignments.js';
import type { Table } from './table.js';
import { missingTarget } from './violations.js';

/** Holds one insert or update of a row to the caller's rules. */
export class WritePermission {
  /** The foreign keys that it sets, where they could name a hidden row. */
  private readonly links: readonly Link[];

  constructor(
    private readonly access: Access,
    private readonly table: Table,
    assignments: readonly Assignment[],
    private readonly at: string,
  ) {
    const columns = assignments.map(({ target }) => target.column);
    this.links = table.links.filter(
      ({ isMany, target, pairs }) =>
        !isMany &&
        access.restricts('read', { model: target }) &&
        pairs.some(({ own }) => columns.includes(own)),
    );
  }

  /** What an update must read first, since a foreign key that stays as it is may name a hidden row. */
  get linkColumns(): Column[] {
    return this.links.flatMap(columnsOf);
  }

  /**
   * Adds to the write's projection, and returns the check of the row that it gave. A rule must hold twice: with the
   * other rows as they were, so that a row cannot vouch for itself, and as they are once the write is done.
   */
  watch(projection: Projection, before?: Row): (tx: Session, row: Row) => Promise<void> {
    const { access, table } = this;
    const { model } = table;
    const allowed = access.condition('write', table);
    if (!allowed && this.links.length === 0) return async () => {};
    const isAllowed = sql`${allowed ?? sql`true`} is true`;
    projection.addColumns([...model.primaryKey, ...this.linkColumns]).add(access, isAllowed);

    return async (tx, row) => {
      const changed = this.links.filter((link) =>
        columnsOf(link).some((own) => row.cell(own) !== before?.cell(own)),
      );
      const verdicts = new Projection(model);
      verdicts.add(access, isAllowed);
      for (const link of changed) verdicts.add(link, leadsToReadable(link, access));
      const stored = rowsWith(model, model.primaryKey, row.owner(model.primaryKey));
      const [cells = []] = await tx.query(selectRows(stored, verdicts));
      const after = new Row(verdicts, cells);

      // First, as PostgreSQL refuses a key to a missing row first.
      const dangling = changed.find((link) => after.cell(link) !== 't');
      if (dangling)
        throw missingTarget(
          table,
          columnsOf(dangling).map(({ name }) => name),
          this.at,
        );
      if (row.cell(access) !== 't' || after.cell(access) !== 't')
        throw mayNot(access, `store this ${model.name} as it would be`);
    };
  }
}

function columnsOf({ pairs }: Link): Column[] {
  return pairs.map(({ own }) => own);
}
