import {
  type DocumentNode,
  type ExecutionArgs,
  execute,
  type FragmentDefinitionNode,
  getOperationAST,
  getVariableValues,
  Kind,
  Lexer,
  parse,
  Source,
  TokenKind,
} from 'graphql';
import type { Plugin } from 'graphql-yoga';
import { RequestError } from '../../errors.js';
import { enforce, type Limits } from '../../limits.js';
import { httpError } from '../request-parser.js';
import { enforceSize } from './size.js';
import { requireVariablesSent } from './unsent-variables.js';
import { withPlainNumbers } from './variable-numbers.js';

/** Refuses, before it runs, an operation that is too large or that lacks a variable it cannot do without. */
export function useOperationGuards(limits: Limits): Plugin {
  return {
    onParse({ setParseFn }) {
      setParseFn((source, options) => {
        const text = typeof source === 'string' ? new Source(source) : source;
        asRequestError(() => enforceNesting(text, limits));
        return parse(text, options);
      });
    },
    onExecute({ args: given, setExecuteFn }) {
      // Yoga's executor returns fields in the order in which they finish.
      setExecuteFn(execute);
      const args: ExecutionArgs = given;
      const { schema, document } = args;
      const operation = getOperationAST(document, args.operationName);
      if (!operation) return;
      const definitions = operation.variableDefinitions ?? [];
      args.variableValues = withPlainNumbers(schema, definitions, args.variableValues ?? {});
      // Wrong variables are for the executor to report.
      const { coerced: variables } = getVariableValues(schema, definitions, args.variableValues, {
        maxErrors: 1,
      });
      if (!variables) return;
      asRequestError(() => {
        requireVariablesSent(schema, document, operation, variables);
        enforceSize({ schema, operation, fragments: fragmentsOf(document), variables }, limits);
      });
    },
  };
}

function fragmentsOf({ definitions }: DocumentNode): Map<string, FragmentDefinitionNode> {
  return new Map(
    definitions.flatMap((node) => (node.kind === Kind.FRAGMENT_DEFINITION ? [[node.name.value, node]] : [])),
  );
}

function asRequestError(check: () => void): void {
  try {
    check();
  } catch (error) {
    throw error instanceof RequestError ? httpError(400, error, true) : error;
  }
}

/** The parser recurses, so brackets are counted before it runs. The exact limits are enforced later. */
function enforceNesting(source: Source, limits: Limits): void {
  const allowed = limits.jsonDepth + 2 * limits.filterDepth + 2 * limits.selectionDepth;
  const lexer = new Lexer(source);
  let depth = 0;
  let deepest = 0;
  for (let { kind } = lexer.advance(); kind !== TokenKind.EOF; { kind } = lexer.advance()) {
    if (kind === TokenKind.BRACE_L || kind === TokenKind.BRACKET_L) deepest = Math.max(deepest, ++depth);
    if (kind === TokenKind.BRACE_R || kind === TokenKind.BRACKET_R) depth--;
  }
  if (deepest > allowed) enforce(limits, 'jsonDepth', deepest, 'The nesting of the query');
}
