import { badInput } from '../../errors.js';
import { type Json, type JsonObject, member } from '../../json/value.js';
import type { InputField, ObjectType } from '../input-type.js';
import { type Operand, readList, readObject } from '../operands.js';
import type { Scope } from '../scope.js';
import { valueInput, valueUpdate } from './inputs.js';
import { copiedFrom } from './origins.js';
import type { RowView, TypedColumn, ValueType } from './value-type.js';

/** An input with a field for each column, in which each typed column has two: its own, and the untyped one. */
export function withTypedFields(
  type: ObjectType,
  { typedColumns }: RowView,
  typedInput: (type: ValueType) => Pick<Operand<unknown>, 'type'>,
  retype = (field: InputField): InputField => field,
): ObjectType {
  const fieldsFor = ([name, field]: [string, InputField]): [string, InputField][] => {
    const typed = typedColumns.find(({ column }) => column.name === name);
    if (!typed) return [[name, retype(field)]];
    return [
      [name, { description: field.description, type: typedInput(typed.type).type }],
      [typed.untypedName, { description: `\`${name}\` without its type, at any path.`, type: field.type }],
    ];
  };
  return { ...type, fields: () => Object.fromEntries(Object.entries(type.fields()).flatMap(fieldsFor)) };
}

/** A new row whose typed columns are plain JSON. */
export function untypedRow(view: RowView, input: Json, scope: Scope): JsonObject {
  return untypedFields(view, input, scope, (column, typed, untyped) => {
    if (typed === undefined) return untyped;
    if (untyped !== undefined) refuseBoth(column, scope);
    return valueInput(column.type).read(typed, scope.field(column.column.name));
  });
}

/** Changes to a row in which those to a typed column are steps of a `JsonUpdate`: the typed ones first. */
export function untypedUpdate(view: RowView, input: Json, scope: Scope): JsonObject {
  return untypedFields(view, input, scope, (column, typed, untyped) => {
    if (typed === null || untyped === null) {
      if (typed !== undefined && untyped !== undefined && typed !== untyped) refuseBoth(column, scope);
      return null;
    }
    if (typed === undefined && untyped === undefined) return undefined;
    const at = scope.field(column.untypedName);
    return [
      ...(typed === undefined ? [] : valueUpdate(column.type).read(typed, scope.field(column.column.name))),
      ...readList(untyped ?? [], at).map((step, index) =>
        copiedFrom(at.item(index), { ...readObject(step, at) }),
      ),
    ];
  });
}

function untypedFields(
  { typedColumns }: RowView,
  input: Json,
  scope: Scope,
  join: (column: TypedColumn, typed: Json | undefined, untyped: Json | undefined) => Json | undefined,
): JsonObject {
  const given = readObject(input, scope);
  const fields = { ...given };
  for (const typed of typedColumns) {
    const value = join(typed, member(given, typed.column.name), member(given, typed.untypedName));
    delete fields[typed.untypedName];
    if (value !== undefined) fields[typed.column.name] = value;
  }
  return fields;
}

function refuseBoth({ column, untypedName }: TypedColumn, scope: Scope): never {
  throw badInput('value', scope.field(untypedName).at, `expected ${column.name} or ${untypedName}, not both`);
}
