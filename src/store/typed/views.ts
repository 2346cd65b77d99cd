import { EACH, formatPath, type Path } from '../../json/path.js';
import type { Model } from '../../query/model.js';
import {
  isObjectValue,
  itemTypeOf,
  type NamedPath,
  type RowView,
  type TypedColumn,
  type ValueType,
} from '../../query/typed/value-type.js';
import { constantCase } from '../tables/names.js';
import { TYPE_LIMITS } from './from-schema.js';
import type { GivenNames } from './given-names.js';

export function untypedNameOf(columnName: string): string {
  return `${columnName}Json`;
}

/** The rows of a model with types on some columns, and a name for each of their parts. */
export function typedView(
  name: string,
  model: Model,
  typedColumns: readonly TypedColumn[],
  names: GivenNames,
): RowView {
  for (const column of model.columns) names.give('paths', column.name, constantCase(column.name));
  const paths = new Map<string, NamedPath>();
  for (const { column, type } of typedColumns) {
    for (const { path, words } of leavesOf(type)) {
      const wanted = [column.name, ...words].map((word) => constantCase(word).replace(/^_/, '')).join('_');
      const name = names.give('paths', formatPath([column.name, ...path]), wanted.replace(/^\d/, '_$&'));
      paths.set(name, { column, path });
    }
  }
  return { name, model, typedColumns, paths };
}

interface Reached {
  readonly type: ValueType;
  readonly path: Path;
  readonly words: readonly string[];
  readonly within: readonly ValueType[];
}

/** Level by level, and not into a type from inside itself. */
function leavesOf(root: ValueType): Reached[] {
  const reached: Reached[] = [{ type: root, path: [], words: [], within: [] }];
  for (const { type, path, words, within } of reached) {
    if (typeof type === 'string' || !isObjectValue(itemTypeOf(type)) || within.includes(type)) continue;
    if (type.form === 'list') reached.push({ type: type.of, path: [...path, EACH], words, within });
    // Definitions that each use the next one twice have more paths than any enum could hold.
    if (type.form !== 'object' || reached.length > 2 * TYPE_LIMITS.fields) continue;
    for (const { key, name, type: inner } of type.fields)
      reached.push({ type: inner, path: [...path, key], words: [...words, name], within: [...within, type] });
  }
  return reached.filter(({ type, path }) => path.length > 0 && !isObjectValue(itemTypeOf(type)));
}

const VALUE_SUFFIXES = ['', 'Filter', 'Input', 'Update'].concat(
  Array.from({ length: TYPE_LIMITS.lists }, (_, index) => 'List'.repeat(index + 1)).flatMap((lists) => [
    `${lists}Filter`,
    `${lists}At`,
  ]),
);

/** The names that a column's objects and enums and their inputs may need. */
export function valueTypeNames(column: TypedColumn): string[] {
  const reached = new Set([itemTypeOf(column.type)]);
  for (const type of reached) {
    if (isObjectValue(type)) for (const field of type.fields) reached.add(itemTypeOf(field.type));
  }
  return [...reached].flatMap((type) =>
    typeof type === 'string' ? [] : VALUE_SUFFIXES.map((suffix) => type.name + suffix),
  );
}
