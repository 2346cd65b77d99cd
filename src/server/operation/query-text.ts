import {
  type DocumentNode,
  type FragmentDefinitionNode,
  Kind,
  Lexer,
  parse,
  type SelectionSetNode,
  Source,
  TokenKind,
} from 'graphql';
import { enforce, type Limits } from '../../limits.js';

// The parser and the validator recurse, and some of the validator's rules are quadratic or worse. So a query's
// text is measured before they run. The limits that need the schema and the variables come later.

/** To locate an error, graphql-js reads the text up to it, for each node that the error names. */
const MOST_LOCATED = { characters: 100_000, lines: 5000 };

export function parseWithinLimits(query: string | Source, limits: Limits): DocumentNode {
  const source = typeof query === 'string' ? new Source(query) : query;
  const lines = enforceTokens(source, limits);
  const noLocation = source.body.length > MOST_LOCATED.characters || lines > MOST_LOCATED.lines;
  const document = parse(source, { noLocation });
  enforceFields(document, limits);
  return document;
}

function enforceNesting(depth: number, limits: Limits): void {
  const allowed = limits.jsonDepth + 2 * limits.filterDepth + 2 * limits.selectionDepth;
  if (depth > allowed) enforce(limits, 'jsonDepth', depth, 'The nesting of the query');
}

/** Returns the number of lines. */
function enforceTokens(source: Source, limits: Limits): number {
  const lexer = new Lexer(source);
  let depth = 0;
  let tokens = 0;
  for (let { kind } = lexer.advance(); kind !== TokenKind.EOF; { kind } = lexer.advance()) {
    enforce(limits, 'queryTokens', ++tokens, "The number of the query's tokens so far");
    if (kind === TokenKind.BRACE_L || kind === TokenKind.BRACKET_L) enforceNesting(++depth, limits);
    if (kind === TokenKind.BRACE_R || kind === TokenKind.BRACKET_R) depth--;
  }
  return lexer.line;
}

/** A key of the response, how often the query asks for it, and the keys inside it. */
interface Place {
  repeats: number;
  readonly inside: Map<string, Place>;
}

const newPlace = (): Place => ({ repeats: 0, inside: new Map() });

/** Walks the query with its fragments written out. Those that no operation spreads are validated too, so they count. */
function enforceFields({ definitions }: DocumentNode, limits: Limits): void {
  const fragments = definitions.filter((node) => node.kind === Kind.FRAGMENT_DEFINITION);
  const byName = new Map(fragments.map((node) => [node.name.value, node]));
  const reached = new Set<FragmentDefinitionNode>();
  const open = new Set<FragmentDefinitionNode>();
  let fields = 0;

  const spread = (fragment: FragmentDefinitionNode | undefined, place: Place, depth: number): void => {
    // A cycle ends here, and is for the validator to report.
    if (!fragment || open.has(fragment)) return;
    reached.add(fragment);
    open.add(fragment);
    walk(fragment.selectionSet, place, depth);
    open.delete(fragment);
  };

  const walk = ({ selections }: SelectionSetNode, place: Place, depth: number): void => {
    enforceNesting(depth, limits);
    for (const node of selections) {
      enforce(limits, 'queryFields', ++fields, "The number of the query's fields and fragments so far");
      if (node.kind === Kind.FRAGMENT_SPREAD) {
        spread(byName.get(node.name.value), place, depth + 1);
      } else if (node.kind === Kind.INLINE_FRAGMENT) {
        walk(node.selectionSet, place, depth + 1);
      } else {
        const key = (node.alias ?? node.name).value;
        const own = place.inside.get(key) ?? newPlace();
        place.inside.set(key, own);
        enforce(limits, 'fieldRepeats', ++own.repeats, 'The number of times that one field is selected');
        if (node.selectionSet) walk(node.selectionSet, own, depth + 1);
      }
    }
  };

  for (const node of definitions)
    if (node.kind === Kind.OPERATION_DEFINITION) walk(node.selectionSet, newPlace(), 1);
  for (const fragment of fragments) if (!reached.has(fragment)) spread(fragment, newPlace(), 1);
}
