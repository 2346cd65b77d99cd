import { sql } from 'drizzle-orm';
import type { Access } from '../../query/access/access.js';
import { leadsToReadable } from '../../query/link.js';
import type { Projection } from '../../query/projection.js';
import { mayNot } from '../access/refusals.js';
import type { Row } from '../rows.js';
import type { Table } from './table.js';
import { missingTarget, type Written } from './violations.js';

/**
 * Adds the caller's rules to the projection, and returns the check of a row that a write returned.
 * A foreign key to a hidden row is refused first, as PostgreSQL refuses one to a missing row.
 */
export function watchAccess(
  projection: Projection,
  access: Access,
  table: Table,
  written: readonly Written[],
  at: string,
): (row: Row) => void {
  const columns = written.map(({ target }) => target.column);
  const links = table.links.filter(
    ({ isMany, target, pairs }) =>
      !isMany &&
      access.restricts('read', { model: target }) &&
      pairs.some(({ own }) => columns.includes(own)),
  );
  for (const link of links) projection.add(link, leadsToReadable(link, access));
  const allowed = access.condition('write', table);
  if (allowed) projection.add(access, sql`${allowed} is true`);

  return (row) => {
    const dangling = links.find((link) => row.cell(link) !== 't');
    if (dangling)
      throw missingTarget(
        table,
        dangling.pairs.map(({ own }) => own.name),
        at,
      );
    if (allowed && row.cell(access) !== 't')
      throw mayNot(access, `store this ${table.model.name} as it would be`);
  };
}
