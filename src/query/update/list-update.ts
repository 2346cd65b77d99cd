import { badInput, type RequestError } from '../../errors.js';
import type { Json } from '../../json/value.js';
import { listType, type ObjectType } from '../input-type.js';
import type { ScalarKind } from '../kind.js';
import { listOf, type Operand, readField, readObject } from '../operands.js';
import type { Scope } from '../scope.js';

export function listUpdateType({ name, operand }: ScalarKind): ObjectType {
  const type = listType(operand.type);
  return {
    form: 'object',
    name: `${name}ArrayUpdate`,
    description: `Changes to an array of ${name}, applied in the order set, add, remove.`,
    fields: () => ({
      set: { type, description: 'Replaces the whole array.' },
      setWithNulls: {
        type: { ...type, nullableItems: true },
        description: 'In place of `set`, for a column of your own whose elements may be null.',
      },
      add: { type, description: 'Appends those that are not there yet.' },
      remove: { type, description: 'Removes every element that equals one of these.' },
    }),
  };
}

export interface ListUpdate {
  readonly set?: readonly string[];
  readonly add: readonly string[];
  readonly remove: readonly string[];
}

export function readListUpdate(element: Operand<string>, input: Json, scope: Scope): ListUpdate {
  const update = readObject(input, scope);
  const read = (name: string): string[] | undefined => readField(update, name, listOf(element), scope);
  const [set, setWithNulls] = [read('set'), read('setWithNulls')];
  if (set && setWithNulls) throw bothSets(scope);
  return { set: set ?? setWithNulls, add: read('add') ?? [], remove: read('remove') ?? [] };
}

export function bothSets(scope: Scope): RequestError {
  return badInput('update', scope.at, 'expected set or setWithNulls, not both');
}

export function applyListUpdate(list: readonly string[], { set = list, add, remove }: ListUpdate): string[] {
  const present = new Set(set);
  const removed = new Set(remove);
  return [...set, ...[...new Set(add)].filter((item) => !present.has(item))].filter(
    (item) => !removed.has(item),
  );
}
