import {
  type GraphQLNamedType,
  type GraphQLType,
  getNamedType,
  getNullableType,
  isInputObjectType,
  isInterfaceType,
  isListType,
  isObjectType,
  Kind,
  OperationTypeNode,
  type SelectionSetNode,
  typeFromAST,
  type ValueNode,
} from 'graphql';
import { badInput } from '../../errors.js';
import { appendStep } from '../../json/path.js';
import { isIncluded } from './included.js';
import type { Operation } from './size.js';

// graphql-js drops a field whose variable was not sent, and puts null in a list. For an operator that is right.
// Inside a JSON literal it turns `{owner: $o}` into `{}`, which every object contains.

const IN_LITERAL = 'part of a literal cannot be left out';
const AS_PATH = 'a write would take that for the whole value';

export function requireVariablesSent({ schema, operation, fragments, variables }: Operation): void {
  const isSent = (name: string): boolean => Object.hasOwn(variables, name);
  if ((operation.variableDefinitions ?? []).every(({ variable }) => isSent(variable.name.value))) return;
  const isWrite = operation.operation === OperationTypeNode.MUTATION;

  /** `neededBecause` is set where the value cannot be left out. Inside a scalar's literal there is no `type`. */
  const check = (
    node: ValueNode,
    type: GraphQLType | null | undefined,
    at: string,
    neededBecause?: string,
  ): void => {
    const expected = getNullableType(type);
    if (node.kind === Kind.VARIABLE) {
      if (neededBecause && !isSent(node.name.value)) {
        throw badInput(`variable $${node.name.value}`, at, `it was not sent, and ${neededBecause}`);
      }
    } else if (node.kind === Kind.LIST) {
      const itemType = isListType(expected) ? expected.ofType : undefined;
      for (const [index, item] of node.values.entries())
        check(item, itemType, appendStep(at, index), IN_LITERAL);
    } else if (isListType(expected)) {
      check(node, expected.ofType, appendStep(at, 0));
    } else if (node.kind === Kind.OBJECT) {
      for (const { name, value } of node.fields) {
        const field = isInputObjectType(expected) ? expected.getFields()[name.value] : undefined;
        const asField = isWrite && getNamedType(field?.type)?.name === 'Path' ? AS_PATH : undefined;
        check(value, field?.type, appendStep(at, name.value), field ? asField : IN_LITERAL);
      }
    }
  };

  const reached = new Set<string>();
  const checkSet = (set: SelectionSetNode | undefined, parent: GraphQLNamedType | null | undefined): void => {
    for (const node of set?.selections.filter((selection) => isIncluded(selection, variables)) ?? []) {
      if (node.kind === Kind.FIELD) {
        const field =
          isObjectType(parent) || isInterfaceType(parent) ? parent.getFields()[node.name.value] : undefined;
        for (const { name, value } of node.arguments ?? []) {
          check(value, field?.args.find((arg) => arg.name === name.value)?.type, name.value);
        }
        checkSet(node.selectionSet, getNamedType(field?.type));
      } else if (node.kind === Kind.INLINE_FRAGMENT) {
        checkSet(node.selectionSet, node.typeCondition ? typeFromAST(schema, node.typeCondition) : parent);
      } else if (!reached.has(node.name.value)) {
        reached.add(node.name.value);
        const fragment = fragments.get(node.name.value);
        checkSet(fragment?.selectionSet, fragment && typeFromAST(schema, fragment.typeCondition));
      }
    }
  };
  checkSet(operation.selectionSet, schema.getRootType(operation.operation));
}
