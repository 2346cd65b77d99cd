import { type ASTNode, BREAK, type GraphQLResolveInfo, Kind, visit } from 'graphql';

/** Whether variables decide which fields are selected. */
export function hasVariableDirectives(nodes: readonly ASTNode[]): boolean {
  let found = false;
  for (const node of nodes) {
    visit(node, {
      Directive(directive) {
        found ||= directive.arguments?.some(({ value }) => value.kind === Kind.VARIABLE) ?? false;
      },
    });
  }
  return found;
}

/** Whether a variable is used anywhere inside the field's selection. */
export function selectionHasVariables({ fieldNodes, fragments }: GraphQLResolveInfo): boolean {
  let found = false;
  const sets = new Set(fieldNodes.map((node) => node.selectionSet));
  for (const set of sets) {
    if (!set) continue;
    visit(set, {
      FragmentSpread: ({ name }) => void sets.add(fragments[name.value]?.selectionSet),
      Variable() {
        found = true;
        return BREAK;
      },
    });
  }
  return found;
}
