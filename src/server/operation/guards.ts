import {
  type DocumentNode,
  type ExecutionArgs,
  type FragmentDefinitionNode,
  getOperationAST,
  Kind,
  type OperationDefinitionNode,
  OperationTypeNode,
} from 'graphql';
import type { Plugin } from 'graphql-yoga';
import type { Context } from '../../graphql/context.js';
import type { Limits } from '../../limits.js';
import { asRequestError } from '../request-parser.js';
import { executeOperation } from './execute.js';
import { LONGEST_REQUEST, rememberingRepeats } from './repeats.js';
import { enforceSize, type Operation } from './size.js';
import { subscribeOperation } from './subscribe.js';
import { requireVariablesSent } from './unsent-variables.js';
import { withPlainNumbers } from './variable-numbers.js';
import { enforceVariableSize } from './variable-size.js';
import { coerceVariables } from './variable-values.js';

/** Refuses, before it runs, an operation that is too large or that lacks a variable it cannot do without. */
export function useOperationGuards(limits: Limits): Plugin<Context> {
  const remembered = rememberingRepeats();
  return {
    onExecute({ args, context, setExecuteFn }) {
      const operation = getOperationAST(args.document, args.operationName);
      if (!operation) return;
      const check = (): Operation => checked(args, operation, limits);
      const isQuery = operation.operation === OperationTypeNode.QUERY;
      const isShort = Number(context.request.headers.get('content-length')) <= LONGEST_REQUEST;
      const request =
        isQuery && isShort
          ? remembered(operation, args.variableValues, context.store.access, check)
          : check();
      setExecuteFn(({ contextValue }) => executeOperation(request, contextValue, limits));
    },
    onSubscribe({ args, context, setSubscribeFn }) {
      const operation = getOperationAST(args.document, args.operationName);
      if (!operation) return;
      const request = checked(args, operation, limits);
      const { signal } = context.request;
      // Each event is an operation of its own, with its share of the pool and the limits of a response.
      const execute = (event: unknown): ReturnType<typeof executeOperation> => {
        const { store } = context;
        return executeOperation(
          request,
          { store: { ...store, db: store.db.forOperation(signal, limits) } },
          limits,
          event,
        );
      };
      setSubscribeFn(() => subscribeOperation(request, context, signal, execute));
    },
  };
}

function checked(
  { schema, document, variableValues }: ExecutionArgs,
  operation: OperationDefinitionNode,
  limits: Limits,
): Operation {
  return asRequestError(() => {
    const definitions = operation.variableDefinitions ?? [];
    enforceVariableSize(schema, definitions, variableValues ?? {}, limits);
    const sent = withPlainNumbers(schema, definitions, variableValues ?? {});
    const variables = coerceVariables(schema, definitions, sent);
    const request = { schema, operation, fragments: fragmentsOf(document), variables };
    requireVariablesSent(request);
    enforceSize(request, limits);
    return request;
  });
}

function fragmentsOf({ definitions }: DocumentNode): Map<string, FragmentDefinitionNode> {
  return new Map(
    definitions.flatMap((node) => (node.kind === Kind.FRAGMENT_DEFINITION ? [[node.name.value, node]] : [])),
  );
}
