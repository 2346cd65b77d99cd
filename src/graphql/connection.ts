import { type GraphQLFieldExtensions, type GraphQLResolveInfo, getNamedType } from 'graphql';
import type { Model } from '../query/model.js';
import { compilePage, DEFAULT_PAGE_SIZE, type PageInput } from '../query/page.js';
import { Projection } from '../query/projection.js';
import { narrowed, type Owner, type RowSet } from '../query/row-set.js';
import type { Compilation } from '../query/scope.js';
import { type PageResult, type Reading, readPages } from '../store/pages.js';
import type { Group } from '../store/summaries.js';
import { type Context, compile } from './context.js';
import { Selection } from './selection.js';
import { selectionHasVariables } from './variable-use.js';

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
  source: RowSet,
  owners: readonly Owner[],
  args: ConnectionArgs,
  context: Context,
  info: GraphQLResolveInfo,
): Promise<Connection[]> {
  const reading = knownReading(source, info) ?? (await newReading(source, args, context, info));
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

/** By a request's variables and the field's nodes, both of which a query that repeats exactly keeps. */
const knownReadings = new WeakMap<object, WeakMap<object, Reading>>();

function knownReading(source: RowSet, info: GraphQLResolveInfo): Reading | undefined {
  const reading = knownReadings.get(info.variableValues)?.get(info.fieldNodes);
  return reading?.page.source.indexes?.generation === source.indexes?.generation ? reading : undefined;
}

async function newReading(
  source: RowSet,
  args: ConnectionArgs,
  context: Context,
  info: GraphQLResolveInfo,
): Promise<Reading> {
  const reading = await compile(context, (compilation) => {
    const { projection, wanted } = selectionOf(source.model, info, compilation);
    const page = compilePage(source, args, compilation);
    return { page, projection, wanted, rows: narrowed(source, page.filter) };
  });
  const byField = knownReadings.get(info.variableValues) ?? new WeakMap<object, Reading>();
  knownReadings.set(info.variableValues, byField.set(info.fieldNodes, reading));
  return reading;
}

type Selected = Pick<Reading, 'projection' | 'wanted'> & { readonly explains: boolean };

/** By the field's nodes, which a compiled query keeps from one request to the next. */
const knownSelections = new WeakMap<object, Selected>();

function selectionOf(model: Model, info: GraphQLResolveInfo, compilation: Compilation): Selected {
  const known = knownSelections.get(info.fieldNodes);
  if (known) return known;
  const { name } = model;
  const selection = new Selection(info, `${name}Connection`);
  const pageInfo = selection.under('pageInfo', 'PageInfo');
  const wanted = {
    rows: selection.has('nodes') || selection.has('edges') || selection.has('pageInfo'),
    totalCount: selection.has('totalCount'),
    hasNextPage: pageInfo.has('hasNextPage'),
    hasPreviousPage: pageInfo.has('hasPreviousPage'),
  };
  const projection = new Projection(model);
  selection.under('nodes', name).addTo(projection, compilation);
  selection.under('edges', `${name}Edge`).under('node', name).addTo(projection, compilation);
  const selected = { projection, wanted, explains: selection.has('explain') };
  if (compilation.checks.length === 0 && !selectionHasVariables(info))
    knownSelections.set(info.fieldNodes, selected);
  return selected;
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

export function asksToExplain(info: GraphQLResolveInfo): boolean {
  const known = knownSelections.get(info.fieldNodes);
  return known ? known.explains : new Selection(info, getNamedType(info.returnType).name).has('explain');
}
