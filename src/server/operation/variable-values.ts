import {
  coerceInputValue,
  type GraphQLSchema,
  getVariableValues,
  isInputType,
  typeFromAST,
  type VariableDefinitionNode,
} from 'graphql';
import { RequestError } from '../../errors.js';
import { appendStep } from '../../json/path.js';

/** The variables as resolvers see them, or an error with the path of the first part that does not fit its type. */
export function coerceVariables(
  schema: GraphQLSchema,
  definitions: readonly VariableDefinitionNode[],
  sent: Readonly<Record<string, unknown>>,
): Record<string, unknown> {
  const result = getVariableValues(schema, definitions, sent, { maxErrors: 1 });
  if (result.coerced) return result.coerced;

  const [error] = result.errors;
  const definition = definitions.find((node) => error?.nodes?.some((at) => at === node || at === node.type));
  if (!error || !definition) throw error;
  const name = definition.variable.name.value;
  const refuse = (path: readonly (string | number)[]): never => {
    throw new RequestError('BAD_USER_INPUT', error.message, {
      inputPath: path.reduce<string>(appendStep, `$${name}`),
    });
  };
  // graphql-js gives the path only to this callback, and as part of its message.
  const type = typeFromAST(schema, definition.type);
  if (isInputType(type)) coerceInputValue(sent[name], type, refuse);
  return refuse([]);
}
