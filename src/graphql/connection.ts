import type { GraphQLFieldExtensions, GraphQLResolveInfo } from 'graphql';
import type { Json } from '../json/value.js';
import { compilePage, DEFAULT_PAGE_SIZE, type PageInput } from '../query/page.js';
import { Projection } from '../query/projection.js';
import { filtered, type Owner, type RowSet } from '../query/row-set.js';
import { type PageResult, readPages } from '../store/pages.js';
import type { Group } from '../store/summaries.js';
import { type Context, compile } from './context.js';
import { Selection } from './selection.js';

export interface Connection extends Group {
  readonly page: PageResult;
}

export interface ConnectionArgs extends PageInput {
  readonly where?: Json;
}

export const pagedField: GraphQLFieldExtensions<unknown, Context> = {
  pageSize: ({ first, last }) => Number(first ?? last ?? DEFAULT_PAGE_SIZE),
};

/** The connection of each owner over `source`. The selection decides what the one statement computes. */
export async function readConnections(
  source: RowSet,
  owners: readonly Owner[],
  args: ConnectionArgs,
  context: Context,
  info: GraphQLResolveInfo,
): Promise<Connection[]> {
  const { name } = source.model;
  const selection = new Selection(info, `${name}Connection`);
  const pageInfo = selection.under('pageInfo', 'PageInfo');
  const wanted = {
    rows: selection.has('nodes') || selection.has('edges') || selection.has('pageInfo'),
    totalCount: selection.has('totalCount'),
    hasNextPage: pageInfo.has('hasNextPage'),
    hasPreviousPage: pageInfo.has('hasPreviousPage'),
  };
  const projection = new Projection(source.model);
  const page = await compile(context, (compilation) => {
    selection.under('nodes', name).addTo(projection, compilation);
    selection.under('edges', `${name}Edge`).under('node', name).addTo(projection, compilation);
    return compilePage(filtered(source, args.where, compilation.argument('where')), args, compilation);
  });
  const results = await readPages(context.store.db, page, projection, wanted, owners);
  return results.map((result, index) => ({
    page: result,
    rows: page.rows,
    owner: owners[index] ?? [],
    outer: [],
    trail: [],
  }));
}

export async function readConnection(
  source: RowSet,
  args: ConnectionArgs,
  context: Context,
  info: GraphQLResolveInfo,
): Promise<Connection> {
  const [connection] = await readConnections(source, [[]], args, context, info);
  if (!connection) throw new Error('There is one connection for each owner.');
  return connection;
}
