import { collectFields, isAsyncIterable } from '@graphql-tools/utils';
import { assertObjectType, type ExecutionResult, getArgumentValues, locatedError } from 'graphql';
import { RequestError } from '../../errors.js';
import type { Context } from '../../graphql/context.js';
import { badToken, EXPIRED } from '../auth/tokens.js';
import type { Operation } from './size.js';

/** `setTimeout` takes a longer time for none. */
const LONGEST_TIMER = 2 ** 31 - 1;

/**
 * Gives a result for each event of a valid subscription. A failure of the stream is its last result, and has no `data`.
 * `left` tells that the client has gone, which Yoga notices only once it has begun to read.
 */
export async function subscribeOperation(
  request: Operation,
  context: Context,
  left: AbortSignal,
  execute: (event: unknown) => Promise<ExecutionResult<unknown>>,
): Promise<AsyncIterableIterator<ExecutionResult<unknown>> | ExecutionResult> {
  let events: AsyncIterator<unknown>;
  try {
    events = await openEvents(request, context);
  } catch (error) {
    return { errors: [locatedError(error, undefined)] };
  }

  let failure: unknown;
  let timer: NodeJS.Timeout | undefined;
  const end = async (): Promise<IteratorResult<never, undefined>> => {
    clearTimeout(timer);
    await events.return?.();
    return { done: true, value: undefined };
  };
  const { expiresAt } = context.store.access.caller;
  const watchExpiry = (at: number): void => {
    if (Date.now() < at) {
      timer = setTimeout(watchExpiry, Math.min(at - Date.now(), LONGEST_TIMER), at);
      return;
    }
    failure = badToken(EXPIRED);
    void end();
  };
  if (expiresAt !== undefined) watchExpiry(expiresAt);
  if (left.aborted) void end();
  else left.addEventListener('abort', end);

  const results: AsyncIterableIterator<ExecutionResult<unknown>> = {
    async next() {
      try {
        const { done, value } = await events.next();
        if (!done) return { done, value: await execute(value) };
      } catch (error) {
        failure = error;
      }
      const result = await end();
      if (failure === undefined) return result;
      const errors = [locatedError(failure, undefined)];
      failure = undefined;
      return { done: false, value: { errors } };
    },
    return: end,
    [Symbol.asyncIterator]: () => results,
  };
  return results;
}

async function openEvents(request: Operation, context: Context): Promise<AsyncIterator<unknown>> {
  const { schema, operation, variables: variableValues } = request;
  const fragments = Object.fromEntries(request.fragments);
  const parentType = assertObjectType(schema.getSubscriptionType());
  const { fields } = collectFields(schema, fragments, variableValues, parentType, operation.selectionSet);
  const [[key, fieldNodes] = ['', []], ...others] = fields;
  const [node] = fieldNodes;
  const field = node && parentType.getFields()[node.name.value];
  if (!field || others.length > 0)
    throw new RequestError('BAD_USER_INPUT', 'A subscription must select one field.');
  const events = await field.subscribe?.(undefined, getArgumentValues(field, node, variableValues), context, {
    fieldName: field.name,
    fieldNodes,
    returnType: field.type,
    parentType,
    path: { prev: undefined, key, typename: parentType.name },
    schema,
    fragments,
    rootValue: undefined,
    operation,
    variableValues,
  });
  if (!isAsyncIterable(events)) throw new Error(`${field.name} gave no stream.`);
  return events[Symbol.asyncIterator]();
}
