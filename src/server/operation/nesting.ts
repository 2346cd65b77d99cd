import {
  type FragmentDefinitionNode,
  Kind,
  Lexer,
  type SelectionNode,
  type SelectionSetNode,
  type Source,
  TokenKind,
} from 'graphql';
import { enforce, type Limits } from '../../limits.js';

// The parser and the validator recurse, so nesting is bounded before they run. The exact limits come later.

function enforceNesting(depth: number, limits: Limits): void {
  const allowed = limits.jsonDepth + 2 * limits.filterDepth + 2 * limits.selectionDepth;
  if (depth > allowed) enforce(limits, 'jsonDepth', depth, 'The nesting of the query');
}

export function enforceBracketNesting(source: Source, limits: Limits): void {
  const lexer = new Lexer(source);
  let depth = 0;
  let deepest = 0;
  for (let { kind } = lexer.advance(); kind !== TokenKind.EOF; { kind } = lexer.advance()) {
    if (kind === TokenKind.BRACE_L || kind === TokenKind.BRACKET_L) deepest = Math.max(deepest, ++depth);
    if (kind === TokenKind.BRACE_R || kind === TokenKind.BRACKET_R) depth--;
  }
  enforceNesting(deepest, limits);
}

/** Fragments that spread one another nest without a bracket to show for it. */
export function enforceFragmentNesting(
  fragments: ReadonlyMap<string, FragmentDefinitionNode>,
  limits: Limits,
): void {
  const heights = new Map<SelectionSetNode, number>();
  const setOf = (node: SelectionNode): SelectionSetNode | undefined =>
    (node.kind === Kind.FRAGMENT_SPREAD ? fragments.get(node.name.value) : node)?.selectionSet;

  const heightOf = (set: SelectionSetNode | undefined, depth: number): number => {
    if (!set) return 0;
    const known = heights.get(set);
    enforceNesting(depth + (known ?? 1), limits);
    if (known !== undefined) return known;
    // A cycle ends here, and is for the validator to report.
    heights.set(set, 0);
    const height =
      1 + set.selections.reduce((most, node) => Math.max(most, heightOf(setOf(node), depth + 1)), 0);
    heights.set(set, height);
    return height;
  };
  for (const { selectionSet } of fragments.values()) heightOf(selectionSet, 0);
}
