import {
  type ASTNode,
  type DocumentNode,
  type GraphQLSchema,
  getNamedType,
  isScalarType,
  Kind,
  type OperationDefinitionNode,
  OperationTypeNode,
  TypeInfo,
  visit,
  visitWithTypeInfo,
} from 'graphql';
import { badInput } from '../../errors.js';
import { appendStep } from '../../json/path.js';

// graphql-js drops a field whose variable was not sent, and puts null in a list. For an operator that is right.
// Inside a JSON literal it turns `{owner: $o}` into `{}`, which every object contains.

interface Use {
  readonly variable: string;
  readonly at: string;
  readonly reason: string;
}

const knownUses = new WeakMap<OperationDefinitionNode, readonly Use[]>();

export function requireVariablesSent(
  schema: GraphQLSchema,
  document: DocumentNode,
  operation: OperationDefinitionNode,
  variables: Readonly<Record<string, unknown>>,
): void {
  const uses = knownUses.get(operation) ?? findUses(schema, document, operation);
  knownUses.set(operation, uses);
  const unsent = uses.find(({ variable }) => !Object.hasOwn(variables, variable));
  if (unsent)
    throw badInput(`variable $${unsent.variable}`, unsent.at, `it was not sent, and ${unsent.reason}`);
}

function findUses(schema: GraphQLSchema, document: DocumentNode, operation: OperationDefinitionNode): Use[] {
  const uses: Use[] = [];
  const reached = new Set<ASTNode>([operation]);
  for (const definition of reached) {
    const types = new TypeInfo(schema);
    const trail: (string | number)[] = [];
    let literalDepth = 0;
    const isOpaque = (): boolean => isScalarType(getNamedType(types.getInputType()));
    const named = {
      enter: (node: { name: { value: string } }): void => void trail.push(node.name.value),
      leave: (): void => void trail.pop(),
    };
    visit(
      definition,
      visitWithTypeInfo(types, {
        VariableDefinition: () => false,
        FragmentSpread({ name }) {
          const fragment = document.definitions.find(
            (node) => node.kind === Kind.FRAGMENT_DEFINITION && node.name.value === name.value,
          );
          if (fragment) reached.add(fragment);
        },
        Argument: named,
        ObjectField: named,
        ObjectValue: {
          enter(_node, key) {
            if (typeof key === 'number') trail.push(key);
            if (literalDepth > 0 || isOpaque()) literalDepth++;
          },
          leave(_node, key) {
            if (typeof key === 'number') trail.pop();
            if (literalDepth > 0) literalDepth--;
          },
        },
        Variable({ name }, key) {
          const inList = typeof key === 'number';
          const use = {
            variable: name.value,
            at: [...trail, ...(inList ? [key] : [])].reduce<string>(appendStep, ''),
          };
          if (inList || literalDepth > 0) {
            uses.push({ ...use, reason: 'part of a literal cannot be left out' });
          } else if (
            operation.operation === OperationTypeNode.MUTATION &&
            trail.length > 1 &&
            trail.at(-1) === 'path'
          ) {
            uses.push({ ...use, reason: 'a write would take that for the whole value' });
          }
        },
      }),
    );
  }
  return uses;
}
