import { getOperationAST, OperationTypeNode } from 'graphql';
import type { Plugin } from 'graphql-yoga';
import type { DatabaseSettings } from '../db/settings.js';
import type { Position } from '../db/wal-position.js';
import { RequestError } from '../errors.js';
import type { Context } from '../graphql/context.js';
import { watchUnfinishedIndexes } from '../store/indexes/turns.js';
import type { Store } from '../store/store.js';
import { OwnWrites } from './own-writes.js';
import { httpError } from './request-parser.js';

/** Binds each query and mutation to its client, whose leaving cancels it, and sends queries to replicas. */
export function useOperationDatabase(shared: Store, settings: DatabaseSettings): Plugin<Context> {
  const ownWrites = shared.db.hasReplicas ? new OwnWrites(settings.replicaLagMilliseconds) : undefined;
  const positions = new WeakMap<Request, Position>();
  const tidyIndexes = watchUnfinishedIndexes(shared);

  const neededBy = (request: Request): Position | undefined => {
    try {
      return ownWrites?.neededBy(request);
    } catch (error) {
      throw error instanceof RequestError ? httpError(400, error) : error;
    }
  };

  return {
    onExecute({ args: { document, operationName, contextValue }, extendContext }) {
      tidyIndexes();
      const { store, request } = contextValue;
      const type = ownWrites && getOperationAST(document, operationName)?.operation;
      const readAt = type === OperationTypeNode.QUERY ? neededBy(request) : undefined;
      const db = store.db.forOperation(request.signal, store.settings.limits, readAt);
      extendContext({ store: { ...store, db } });
      if (type !== OperationTypeNode.MUTATION) return undefined;
      return {
        async onExecuteDone() {
          positions.set(request, await db.position());
        },
      };
    },
    // A client that subscribes and then queries must not miss a commit from just before it listened.
    onSubscribe({ context: { request }, subscribeFn, setSubscribeFn }) {
      if (!ownWrites) return;
      setSubscribeFn(async (args) => {
        const result = await subscribeFn(args);
        if (Symbol.asyncIterator in result) positions.set(request, await shared.db.position());
        return result;
      });
    },
    onResponse({ request, response }) {
      const position = ownWrites && positions.get(request);
      if (position !== undefined) ownWrites?.tell(request, response, position);
    },
  };
}
