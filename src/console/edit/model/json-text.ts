import { Fault } from '../../../files/fault.js';
import { Scanner } from '../../../files/scanner.js';
import { parseJson } from '../../../json/parse.js';
import { stringifyJson } from '../../../json/stringify.js';
import { isObject, type Json } from '../../../json/value.js';

const LONGEST_LINE = 60;

/** Indented, with every digit. A short list of scalars stays on one line. */
export function formatJson(value: Json, indent = ''): string {
  if (!Array.isArray(value) && !isObject(value)) return stringifyJson(value);
  const inner = `${indent}  `;
  const lines = (parts: string[]): string =>
    parts.length === 0 ? '' : `\n${inner}${parts.join(`,\n${inner}`)}\n${indent}`;
  if (isObject(value)) {
    const members = Object.entries(value).map(
      ([key, part]) => `${JSON.stringify(key)}: ${formatJson(part, inner)}`,
    );
    return `{${lines(members)}}`;
  }
  const items = value.map((item) => formatJson(item, inner));
  const line = items.join(', ');
  return `[${line.length <= LONGEST_LINE && !line.includes('\n') ? line : lines(items)}]`;
}

export interface SyntaxFault {
  readonly line: number;
  /** In characters, from 1. */
  readonly column: number;
  readonly problem: string;
}

export function readJson(text: string): { readonly value: Json } | SyntaxFault {
  try {
    return { value: parseJson(text) };
  } catch {
    return locateFault(text);
  }
}

/** Browsers word `JSON.parse`'s errors as they like, and not all give a place. */
function locateFault(text: string): SyntaxFault {
  let values = 0;
  const start = (): 'skip' => {
    if (++values > 1) throw new Fault('syntax', 'expected the end, but found a second value');
    return 'skip';
  };
  const scanner = new Scanner(
    { start, key() {}, leave() {}, take() {} },
    { depth: Infinity, bytes: Infinity },
  );
  const { tokens } = scanner;
  const at = (column: number, reason: string): SyntaxFault => ({
    line: tokens.line,
    column,
    problem: `Line ${tokens.line}, column ${column}: ${reason.replace('the file ends', 'the text ends')}.`,
  });
  try {
    scanner.write(new TextEncoder().encode(text));
    scanner.end();
    return at(tokens.column, 'this cannot be read as JSON');
  } catch (error) {
    if (!(error instanceof Fault)) throw error;
    return at(error.kind === 'unfinished' ? tokens.nextColumn : tokens.column, error.message);
  }
}
