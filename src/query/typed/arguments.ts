import { formatPath, isSingle, parsePath } from '../../json/path.js';
import { isObject, type Json, type JsonObject } from '../../json/value.js';
import type { InputField, InputType, ObjectType } from '../input-type.js';
import { readList } from '../operands.js';
import type { OrderInput } from '../order.js';
import type { Scope } from '../scope.js';
import { filterOf, refuseNull, untypedFilter } from './filters.js';
import { withTypedFields } from './row-inputs.js';
import type { RowView } from './value-type.js';

/** The view whose rows a filter is about, where the filter is a model's and not a column's. */
export type ViewOfFilter = (filter: ObjectType) => RowView | undefined;

/** The filter of a view's rows: its model's, with typed columns, in related rows too. */
export function rowFilterType(type: ObjectType, viewOf: ViewOfFilter): ObjectType {
  const view = viewOf(type);
  const retyped = (inner: InputType): InputType => {
    if (typeof inner === 'string' || inner.form === 'enum') return inner;
    return inner.form === 'list' ? { ...inner, of: retyped(inner.of) } : rowFilterType(inner, viewOf);
  };
  const retype = (field: InputField): InputField => ({ ...field, type: retyped(field.type) });
  if (!view) {
    const fields = () => Object.entries(type.fields()).map(([name, field]) => [name, retype(field)]);
    return { ...type, fields: () => Object.fromEntries(fields()) };
  }
  const named = {
    ...type,
    name: `${view.name}Filter`,
    description: `Conditions on ${view.name}. All must hold.`,
  };
  return withTypedFields(named, view, filterOf, retype);
}

/** Turns an input of `rowFilterType(type)` into one of `type`. */
export function untypedRowFilter(type: InputType, input: Json, scope: Scope, viewOf: ViewOfFilter): Json {
  if (typeof type === 'string' || type.form === 'enum' || input === null) return input;
  if (type.form === 'list')
    return readList(input, scope).map((item, index) =>
      untypedRowFilter(type.of, item, scope.item(index), viewOf),
    );
  if (!isObject(input)) return input;

  const fields = type.fields();
  const typedColumns = viewOf(type)?.typedColumns ?? [];
  const untyped: JsonObject = {};
  for (const [name, operand] of Object.entries(input)) {
    const at = scope.field(name);
    const typed = typedColumns.find(
      ({ column, untypedName }) => name === column.name || name === untypedName,
    );
    if (!typed) {
      untyped[name] = untypedRowFilter(fields[name]?.type ?? 'JSON', operand, at, viewOf);
      continue;
    }
    refuseNull(operand, at);
    const { name: columnName } = typed.column;
    const earlier = untyped[columnName];
    const filter = name === columnName ? filterOf(typed.type) : untypedFilter;
    untyped[columnName] = [...(Array.isArray(earlier) ? earlier : []), filter.read(operand, at)];
  }
  return untyped;
}

interface Subject {
  readonly field: string;
  readonly path?: Json;
}

/** A named part of a column as that column and a path. The client's own `path` goes on from there. */
export function untypedSubject<Input extends Subject>(view: RowView, input: Input, path: Scope): Input {
  const named = view.paths.get(input.field);
  if (!named) return input;
  const further = parsePath(input.path ?? '', path.at, path.limits);
  return { ...input, field: named.column.name, path: formatPath([...named.path, ...further]) };
}

export function untypedOrder(view: RowView, keys: readonly OrderInput[], scope: Scope): OrderInput[] {
  return keys.map((key, index) => {
    const at = scope.item(index);
    if (!isSingle(view.paths.get(key.field)?.path ?? []))
      throw at.field('field').invalid('field', key.field, 'expected one that is not inside a list');
    return untypedSubject(view, key, at.field('path'));
  });
}
