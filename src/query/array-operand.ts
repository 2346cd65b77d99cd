import type { Json } from '../json/value.js';
import type { InputType } from './input-type.js';
import type { ScalarKind } from './kind.js';
import { type Operand, readList } from './operands.js';
import type { Scope } from './scope.js';

/** Text as the literals of arrays and hstore spell it. */
export function quoted(text: string): string {
  return `"${text.replace(/["\\]/g, '\\$&')}"`;
}

/** PostgreSQL's text for a list of strings. */
export function arrayLiteral(elements: readonly string[]): string {
  return `{${elements.map(quoted).join(',')}}`;
}

/** A whole array, as lists inside one another. */
export function arrayOperand(
  element: ScalarKind,
  dimensions: number,
  nullableItems: boolean,
): Operand<string> {
  let type: InputType = element.operand.type;
  for (let level = 0; level < dimensions; level++) type = { form: 'list', of: type, nullableItems };
  return {
    type,
    read(whole, wholeScope) {
      const lengths: number[] = [];
      const read = (input: Json, level: number, scope: Scope): string => {
        if (level === dimensions) return input === null ? 'NULL' : quoted(element.operand.read(input, scope));
        const items = readList(input, scope);
        lengths[level] ??= items.length;
        if (items.length !== lengths[level] || (level > 0 && items.length === 0)) {
          throw scope.invalid(
            'list',
            input,
            `an array must be rectangular, so expected ${lengths[level] || 'some'} items`,
          );
        }
        return `{${items.map((item, index) => read(item, level + 1, scope.item(index))).join(',')}}`;
      };
      return read(whole, 0, wholeScope);
    },
  };
}
