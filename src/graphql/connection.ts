import type { GraphQLFieldExtensions, GraphQLResolveInfo } from 'graphql';
import { DEFAULT_PAGE_SIZE, type PageInput } from '../query/page.js';
import type { Owner, RowSet } from '../query/row-set.js';
import { type PageResult, type Reading, readPages } from '../store/pages.js';
import type { Group } from '../store/summaries.js';
import type { ListTypes } from './connection-types.js';
import type { Context } from './context.js';
import { knownReading, newReading } from './reading.js';

export interface Connection extends Group {
  readonly page: PageResult;
  readonly reading: Reading;
}

export type ConnectionArgs = PageInput;

export const pagedField: GraphQLFieldExtensions<unknown, Context> = {
  pageSize: ({ first, last }) => Number(first ?? last ?? DEFAULT_PAGE_SIZE),
};

/** The connection of each owner over `source`. The selection decides what the one statement computes. */
export async function readConnections(
  list: ListTypes,
  source: RowSet,
  owners: readonly Owner[],
  args: ConnectionArgs,
  context: Context,
  info: GraphQLResolveInfo,
): Promise<Connection[]> {
  const reading = knownReading(source, info) ?? (await newReading(list, source, args, context, info));
  const { rows } = reading;
  const results = await readPages(context.store, reading, owners);
  return results.map((page, index) => ({
    page,
    reading,
    rows,
    owner: owners[index] ?? [],
    outer: [],
    trail: [],
  }));
}

export async function readConnection(
  list: ListTypes,
  source: RowSet,
  args: ConnectionArgs,
  context: Context,
  info: GraphQLResolveInfo,
): Promise<Connection> {
  const [connection] = await readConnections(list, source, [[]], args, context, info);
  if (!connection) throw new Error('There is one connection for each owner.');
  return connection;
}
