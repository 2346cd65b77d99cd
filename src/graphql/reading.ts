import { type GraphQLResolveInfo, getNamedType } from 'graphql';
import { compilePage, type PageInput } from '../query/page.js';
import { Projection } from '../query/projection.js';
import { narrowed, type RowSet } from '../query/row-set.js';
import type { Compilation } from '../query/scope.js';
import { untypedOrder } from '../query/typed/arguments.js';
import { withOrigins } from '../query/typed/origins.js';
import type { RowView } from '../query/typed/value-type.js';
import type { Reading } from '../store/pages.js';
import type { ListTypes } from './connection-types.js';
import { argument, type Context, compile } from './context.js';
import { Selection } from './selection.js';
import { selectionHasVariables } from './variable-use.js';

/** By a request's variables and the field's nodes, both of which a query that repeats exactly keeps. */
const knownReadings = new WeakMap<object, WeakMap<object, Reading>>();

/** For the variables of a request that will run again. */
export function keepReadingsOf(variables: object): void {
  knownReadings.set(variables, new WeakMap());
}

export function knownReading(source: RowSet, info: GraphQLResolveInfo): Reading | undefined {
  const reading = knownReadings.get(info.variableValues)?.get(info.fieldNodes);
  return reading?.page.source.indexes?.generation === source.indexes?.generation ? reading : undefined;
}

export async function newReading(
  list: ListTypes,
  source: RowSet,
  args: PageInput,
  context: Context,
  info: GraphQLResolveInfo,
): Promise<Reading> {
  const { view } = list;
  const untyped = {
    ...args,
    where: list.untypedFilter(args.where ?? null, argument(context, 'where')),
    orderBy: untypedOrder(view, args.orderBy ?? [], argument(context, 'orderBy')),
  };
  const reading = await withOrigins(untyped, () =>
    compile(context, (compilation) => {
      const { projection, wanted } = selectionOf(view, info, compilation);
      const page = compilePage(source, untyped, compilation);
      return { page, projection, wanted, rows: narrowed(source, page.filter) };
    }),
  );
  knownReadings.get(info.variableValues)?.set(info.fieldNodes, reading);
  return reading;
}

type Selected = Pick<Reading, 'projection' | 'wanted'> & { readonly explains: boolean };

/** By the field's nodes, which a compiled query keeps from one request to the next. */
const knownSelections = new WeakMap<object, Selected>();

function selectionOf({ name, model }: RowView, info: GraphQLResolveInfo, compilation: Compilation): Selected {
  const known = knownSelections.get(info.fieldNodes);
  if (known) return known;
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

export function asksToExplain(info: GraphQLResolveInfo): boolean {
  const known = knownSelections.get(info.fieldNodes);
  return known ? known.explains : new Selection(info, getNamedType(info.returnType).name).has('explain');
}
