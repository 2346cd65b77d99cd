import {
  type FieldNode,
  type FragmentDefinitionNode,
  type GraphQLNamedType,
  type GraphQLSchema,
  getArgumentValues,
  getNamedType,
  isCompositeType,
  isUnionType,
  Kind,
  type OperationDefinitionNode,
  type SelectionNode,
  type SelectionSetNode,
  type ValueNode,
} from 'graphql';
import { stringifyJson } from '../../json/stringify.js';
import { enforce, type Limits } from '../../limits.js';
import { isIncluded } from './included.js';

export interface Operation {
  readonly schema: GraphQLSchema;
  readonly operation: OperationDefinitionNode;
  readonly fragments: ReadonlyMap<string, FragmentDefinitionNode>;
  readonly variables: Readonly<Record<string, unknown>>;
}

interface Size {
  readonly rows: number;
  readonly depth: number;
  /** How often each variable is used. */
  readonly uses: ReadonlyMap<string, number>;
}

const NOTHING: Size = { rows: 0, depth: 0, uses: new Map() };

/** Reckons the most rows that an operation can return, and its depth. Aliases and fragments count in full. */
export function enforceSize({ schema, operation, fragments, variables }: Operation, limits: Limits): void {
  // Fragments that spread one another twice would otherwise take exponential time to measure.
  const fragmentSizes = new Map<string, Size>();

  const ofSet = (set: SelectionSetNode, type: GraphQLNamedType | null | undefined, pageSize: number): Size =>
    together(
      set.selections
        .filter((node) => isIncluded(node, variables))
        .map((node) => ofSelection(node, type, pageSize)),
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
    const own = together((node.arguments ?? []).map(({ value }) => ofValue(value)));
    if (!node.selectionSet) return { ...own, depth: 1 };
    const { rows: rowsOf, pageSize: pageSizeOf } = field.extensions;
    const args = rowsOf || pageSizeOf ? getArgumentValues(field, node, variables) : {};
    // A page past its own limit is refused later, with the better message.
    const pageSize = Math.max(0, Math.min(pageSizeOf?.(args) ?? 0, limits.pageSize));
    const inner = ofSet(node.selectionSet, getNamedType(field.type), pageSize);
    const rows = Math.max(0, rowsOf?.(args, inherited) ?? 0);
    return {
      rows: rowsOf ? rows * (1 + inner.rows) : inner.rows,
      depth: inner.depth + 1,
      uses: together([own, inner]).uses,
    };
  };

  const { rows, depth, uses } = ofSet(operation.selectionSet, schema.getRootType(operation.operation), 0);
  enforce(limits, 'selectionDepth', depth, 'The depth of the selection');
  enforce(limits, 'operationRows', rows, 'The number of rows that the page sizes allow');
  // Each use is sent to PostgreSQL anew, so a small body could otherwise fill the memory.
  const repeatedBytes = [...uses]
    .filter(([, count]) => count > 1)
    .reduce((sum, [name, count]) => sum + count * Buffer.byteLength(stringifyJson(variables[name])), 0);
  enforce(limits, 'bodyBytes', repeatedBytes, 'The size in bytes of the variables, counted at each use,');
}

function ofValue(node: ValueNode): Size {
  if (node.kind === Kind.VARIABLE) return { ...NOTHING, uses: new Map([[node.name.value, 1]]) };
  if (node.kind === Kind.LIST) return together(node.values.map(ofValue));
  return node.kind === Kind.OBJECT ? together(node.fields.map(({ value }) => ofValue(value))) : NOTHING;
}

function together(sizes: readonly Size[]): Size {
  const total = { rows: 0, depth: 0, uses: new Map<string, number>() };
  for (const { rows, depth, uses } of sizes) {
    total.rows += rows;
    total.depth = Math.max(total.depth, depth);
    for (const [name, count] of uses) total.uses.set(name, (total.uses.get(name) ?? 0) + count);
  }
  return total;
}
