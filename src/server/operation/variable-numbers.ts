import {
  type GraphQLSchema,
  type GraphQLType,
  getNullableType,
  isInputObjectType,
  isListType,
  isScalarType,
  isSpecifiedScalarType,
  typeFromAST,
  type VariableDefinitionNode,
} from 'graphql';
import { ExactNumber, isObject } from '../../json/value.js';

/** Only our own scalars take an `ExactNumber`. Where `1.0` is sent for an `Int`, it must be a plain number. */
export function withPlainNumbers(
  schema: GraphQLSchema,
  definitions: readonly VariableDefinitionNode[],
  variables: Readonly<Record<string, unknown>>,
): Record<string, unknown> {
  const types = new Map(
    definitions.map(({ variable, type }) => [variable.name.value, typeFromAST(schema, type)]),
  );
  return convertFields(variables, (name) => types.get(name));
}

function convertFields(
  object: object,
  typeOf: (name: string) => GraphQLType | undefined,
): Record<string, unknown> {
  // With a prototype, graphql-js would find a value for a field named `constructor` that was left out.
  const converted: Record<string, unknown> = Object.create(null);
  for (const [name, value] of Object.entries(object)) converted[name] = convert(value, typeOf(name));
  return converted;
}

function convert(value: unknown, declared: GraphQLType | undefined): unknown {
  if (typeof value !== 'object' || value === null) return value;
  const type = getNullableType(declared);
  if (isListType(type))
    return Array.isArray(value)
      ? value.map((item) => convert(item, type.ofType))
      : convert(value, type.ofType);
  if (isScalarType(type) && !isSpecifiedScalarType(type)) return value;
  if (value instanceof ExactNumber) return Number(value.text);
  return isInputObjectType(type) && isObject(value)
    ? convertFields(value, (name) => type.getFields()[name]?.type)
    : value;
}
