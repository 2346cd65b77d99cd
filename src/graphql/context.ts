import DataLoader from 'dataloader';
import type { GraphQLResolveInfo } from 'graphql';
import { Compilation, type Scope } from '../query/scope.js';
import { verifyOperands } from '../store/operand-checks.js';
import type { Store } from '../store/store.js';

/** What the resolvers of one operation share. */
export interface Context {
  readonly store: Store;
}

/** Turns a field's arguments into SQL, and has PostgreSQL check the operands that only it can judge. */
export async function compile<Result>(
  { store }: Context,
  work: (compilation: Compilation) => Result,
): Promise<Result> {
  const compilation = new Compilation(store.settings, store.access);
  const result = work(compilation);
  await verifyOperands(store.db, compilation.checks);
  return result;
}

/** The place of an argument that is read before `compile`. */
export function argument({ store }: Context, name: string): Scope {
  return new Compilation(store.settings).argument(name);
}

type Load<Parent, Args, Result> = (
  parents: readonly Parent[],
  args: Args,
  context: Context,
  info: GraphQLResolveInfo,
) => Promise<readonly (Result | Error)[]>;

const batchedResolvers = new WeakSet<object>();

/** Whether a field goes to the database once for each place in the response that selects it. */
export function isBatched(resolver: object | undefined): boolean {
  return resolver !== undefined && batchedResolvers.has(resolver);
}

/**
 * A resolver that runs once for all the parents at one place in the response. They share their arguments and
 * their selection, so the SQL is built once too.
 */
export function batched<Parent, Args, Result>(
  load: Load<Parent, Args, Result>,
): (parent: Parent, args: Args, context: Context, info: GraphQLResolveInfo) => Promise<Result> {
  const loaders = new WeakMap<Context, Map<string, DataLoader<Parent, Result>>>();
  const resolve = (
    parent: Parent,
    args: Args,
    context: Context,
    info: GraphQLResolveInfo,
  ): Promise<Result> => {
    const byPlace = loaders.get(context) ?? new Map<string, DataLoader<Parent, Result>>();
    loaders.set(context, byPlace);
    const place = placeOf(info);
    const loader =
      byPlace.get(place) ?? new DataLoader((parents) => load(parents, args, context, info), { cache: false });
    byPlace.set(place, loader);
    return loader.load(parent);
  };
  batchedResolvers.add(resolve);
  return resolve;
}

function placeOf(info: GraphQLResolveInfo): string {
  let place = '';
  for (let path: GraphQLResolveInfo['path'] | undefined = info.path; path; path = path.prev) {
    if (typeof path.key === 'string') place += `${path.typename}.${path.key} `;
  }
  return place;
}
