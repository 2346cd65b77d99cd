import type { GraphQLResolveInfo } from 'graphql';
import type { Owner, RowSet } from '../query/row-set.js';
import { findOwned, type Row } from '../store/rows.js';
import { type Context, compile } from './context.js';
import { projectionOf } from './selection.js';

/** The one row of each owner, with what the field selects, where the caller may read it. */
export async function lookUp(
  rows: RowSet,
  owners: readonly Owner[],
  context: Context,
  info: GraphQLResolveInfo,
  typeName?: string,
): Promise<(Row | undefined)[]> {
  const { db, access } = context.store;
  const projection = await compile(context, (compilation) =>
    projectionOf(rows.model, info, compilation, typeName),
  );
  return findOwned(db, access.readable(rows), projection, owners);
}
