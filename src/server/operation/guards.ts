import {
  type DocumentNode,
  type ExecutionArgs,
  type FragmentDefinitionNode,
  getOperationAST,
  Kind,
  type OperationDefinitionNode,
  OperationTypeNode,
  parse,
  Source,
} from 'graphql';
import type { Plugin } from 'graphql-yoga';
import { RequestError } from '../../errors.js';
import type { Context } from '../../graphql/context.js';
import type { Limits } from '../../limits.js';
import { httpError } from '../request-parser.js';
import { executeOperation } from './execute.js';
import { enforceBracketNesting, enforceFragmentNesting } from './nesting.js';
import { rememberingRepeats } from './repeats.js';
import { enforceSize, type Operation } from './size.js';
import { subscribeOperation } from './subscribe.js';
import { requireVariablesSent } from './unsent-variables.js';
import { withPlainNumbers } from './variable-numbers.js';
import { coerceVariables } from './variable-values.js';

/** Refuses, before it runs, an operation that is too large or that lacks a variable it cannot do without. */
export function useOperationGuards(limits: Limits): Plugin<Context> {
  const remembered = rememberingRepeats();
  return {
    onParse({ setParseFn }) {
      setParseFn((source, options) => {
        const text = typeof source === 'string' ? new Source(source) : source;
        return asRequestError(() => {
          enforceBracketNesting(text, limits);
          const document = parse(text, options);
          enforceFragmentNesting(fragmentsOf(document), limits);
          return document;
        });
      });
    },
    onExecute({ args, context, setExecuteFn }) {
      const operation = getOperationAST(args.document, args.operationName);
      if (!operation) return;
      const check = (): Operation => checked(args, operation, limits);
      const isQuery = operation.operation === OperationTypeNode.QUERY;
      const request = isQuery
        ? remembered(operation, args.variableValues, context.store.access, check)
        : check();
      setExecuteFn(({ contextValue }) => executeOperation(request, contextValue));
    },
    onSubscribe({ args, context, setSubscribeFn }) {
      const operation = getOperationAST(args.document, args.operationName);
      if (!operation) return;
      const request = checked(args, operation, limits);
      setSubscribeFn(() =>
        subscribeOperation(request, context, context.request.signal, (event) =>
          executeOperation(request, context, event),
        ),
      );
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

function asRequestError<Result>(check: () => Result): Result {
  try {
    return check();
  } catch (error) {
    throw error instanceof RequestError ? httpError(400, error, true) : error;
  }
}
