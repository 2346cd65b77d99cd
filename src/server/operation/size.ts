import {
  type FieldNode,
  type FragmentDefinitionNode,
  GraphQLIncludeDirective,
  type GraphQLNamedType,
  type GraphQLSchema,
  GraphQLSkipDirective,
  getArgumentValues,
  getDirectiveValues,
  getNamedType,
  isCompositeType,
  isUnionType,
  Kind,
  type OperationDefinitionNode,
  type SelectionNode,
  type SelectionSetNode,
} from 'graphql';
import { enforce, type Limits } from '../../limits.js';

export interface Operation {
  readonly schema: GraphQLSchema;
  readonly operation: OperationDefinitionNode;
  readonly fragments: ReadonlyMap<string, FragmentDefinitionNode>;
  readonly variables: Readonly<Record<string, unknown>>;
}

interface Size {
  readonly rows: number;
  readonly depth: number;
}

const NOTHING: Size = { rows: 0, depth: 0 };

/** Reckons the most rows that an operation can return, and its depth. Aliases and fragments count in full. */
export function enforceSize({ schema, operation, fragments, variables }: Operation, limits: Limits): void {
  // Fragments that spread one another twice would otherwise take exponential time to measure.
  const fragmentSizes = new Map<string, Size>();

  const isIncluded = (node: SelectionNode): boolean =>
    getDirectiveValues(GraphQLSkipDirective, node, variables)?.if !== true &&
    getDirectiveValues(GraphQLIncludeDirective, node, variables)?.if !== false;

  const ofSet = (set: SelectionSetNode, type: GraphQLNamedType | null | undefined, pageSize: number): Size =>
    set.selections
      .filter(isIncluded)
      .map((node) => ofSelection(node, type, pageSize))
      .reduce(
        (sum, size) => ({ rows: sum.rows + size.rows, depth: Math.max(sum.depth, size.depth) }),
        NOTHING,
      );

  const ofSelection = (
    node: SelectionNode,
    type: GraphQLNamedType | null | undefined,
    pageSize: number,
  ): Size => {
    if (node.kind === Kind.FIELD) return ofField(node, type, pageSize);
    if (node.kind === Kind.INLINE_FRAGMENT) {
      return ofSet(
        node.selectionSet,
        node.typeCondition ? schema.getType(node.typeCondition.name.value) : type,
        pageSize,
      );
    }
    const key = `${node.name.value} ${pageSize}`;
    const fragment = fragments.get(node.name.value);
    if (!fragment) return NOTHING;
    const size =
      fragmentSizes.get(key) ??
      ofSet(fragment.selectionSet, schema.getType(fragment.typeCondition.name.value), pageSize);
    fragmentSizes.set(key, size);
    return size;
  };

  const ofField = (node: FieldNode, parent: GraphQLNamedType | null | undefined, inherited: number): Size => {
    // Introspection's fields are not among these, and so are free.
    const field =
      isCompositeType(parent) && !isUnionType(parent) ? parent.getFields()[node.name.value] : undefined;
    if (!field) return NOTHING;
    if (!node.selectionSet) return { rows: 0, depth: 1 };
    const { rows: rowsOf, pageSize: pageSizeOf } = field.extensions;
    const args = rowsOf || pageSizeOf ? getArgumentValues(field, node, variables) : {};
    // A page past its own limit is refused later, with the better message.
    const pageSize = Math.max(0, Math.min(pageSizeOf?.(args) ?? 0, limits.pageSize));
    const inner = ofSet(node.selectionSet, getNamedType(field.type), pageSize);
    const rows = Math.max(0, rowsOf?.(args, inherited) ?? 0);
    return { rows: rowsOf ? rows * (1 + inner.rows) : inner.rows, depth: inner.depth + 1 };
  };

  const { rows, depth } = ofSet(operation.selectionSet, schema.getRootType(operation.operation), 0);
  enforce(limits, 'selectionDepth', depth, 'The depth of the selection');
  enforce(limits, 'operationRows', rows, 'The number of rows that the page sizes allow');
}
