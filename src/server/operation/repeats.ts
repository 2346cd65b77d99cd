import type { OperationDefinitionNode } from 'graphql';
import { LRUCache } from 'lru-cache';
import { keepReadingsOf } from '../../graphql/reading.js';
import { stringifyJson } from '../../json/stringify.js';
import type { Access } from '../../query/access/access.js';
import { keepArgumentsOf } from './execute.js';
import type { Operation } from './size.js';

const REMEMBERED = 256;
export const LONGEST_REQUEST = 20_000;

/**
 * Gives a query that repeats, with the same variables and access rules, the very object that it had before. Its
 * checks are then skipped, and its arguments and SQL are found by that object's identity. No result is ever kept.
 */
export function rememberingRepeats(): (
  node: OperationDefinitionNode,
  variables: unknown,
  access: Access,
  check: () => Operation,
) => Operation {
  const ids = new WeakMap<OperationDefinitionNode, number>();
  const known = new LRUCache<string, Operation>({ max: REMEMBERED });
  const seen = new LRUCache<string, true>({ max: REMEMBERED });
  let lastId = 0;
  return (node, variables, access, check) => {
    if (!ids.has(node)) ids.set(node, ++lastId);
    const key = `${ids.get(node)} ${access.id} ${stringifyJson(variables)}`;
    if (key.length + (node.loc?.source.body.length ?? Infinity) > LONGEST_REQUEST) return check();
    const remembered = known.get(key);
    if (remembered) return remembered;
    const operation = check();
    // Only on its second visit: keeping what never comes back would cost the collector more than it saves.
    if (seen.delete(key)) {
      known.set(key, operation);
      keepArgumentsOf(operation);
      keepReadingsOf(operation.variables);
    } else {
      seen.set(key, true);
    }
    return operation;
  };
}
