import {
  type GraphQLSchema,
  type GraphQLType,
  getNamedType,
  getNullableType,
  isInputObjectType,
  isListType,
  typeFromAST,
  type VariableDefinitionNode,
} from 'graphql';
import { isObject } from '../../json/value.js';
import { enforce, type Limits } from '../../limits.js';

/** A list that is only somewhat too long is refused later, by the code that knows its place among the arguments. */
const LIST_ALLOWANCE = 10;

/** Refuses variables that are far past a limit, on which graphql-js's coercion would spend seconds. */
export function enforceVariableSize(
  schema: GraphQLSchema,
  definitions: readonly VariableDefinitionNode[],
  sent: Readonly<Record<string, unknown>>,
  limits: Limits,
): void {
  let at = '';
  let filterParts = 0;
  const visit = (value: unknown, declared: GraphQLType | undefined): void => {
    if (typeof value !== 'object' || value === null) return;
    const type = getNullableType(declared);
    const named = getNamedType(type);
    if (isListType(type) && Array.isArray(value)) {
      if (value.length > LIST_ALLOWANCE * limits.listItems)
        enforce(limits, 'listItems', value.length, 'The number of items', at);
      for (const item of value) visit(item, type.ofType);
    } else if (isInputObjectType(named) && isObject(value)) {
      // No filter within the limits needs more parts than this, but empty ones are no conditions.
      if (named.name.endsWith('Filter') && ++filterParts > limits.filterConditions * limits.filterDepth)
        enforce(limits, 'filterConditions', filterParts, "The number of the filter's parts so far", at);
      const fields = named.getFields();
      for (const name of Object.keys(value)) visit(value[name], fields[name]?.type);
    }
  };
  for (const { variable, type } of definitions) {
    const name = variable.name.value;
    at = `$${name}`;
    if (Object.hasOwn(sent, name)) visit(sent[name], typeFromAST(schema, type));
  }
}
