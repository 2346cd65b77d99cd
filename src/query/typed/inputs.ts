import { addDecimals, isMultipleOf } from '../../json/decimal.js';
import { isNumber, type Json, type JsonObject, member, numberFromText, setMember } from '../../json/value.js';
import type { InputField, InputType, ObjectType } from '../input-type.js';
import { decimal, type Operand, readObject, spelt, text } from '../operands.js';
import type { Scope } from '../scope.js';
import { DATE, INSTANT_PATTERN } from '../time-patterns.js';
import { madeFrom } from './origins.js';
import {
  type Field,
  isAlwaysThere,
  isObjectValue,
  type LeafName,
  type ObjectValue,
  type ValueType,
} from './value-type.js';

function readNumber(input: Json, scope: Scope): Json {
  const digits = decimal.read(input, scope);
  // The sum is spelt as JSON spells numbers, which ".5" and "+1" are not.
  return isNumber(input) ? input : numberFromText(addDecimals(digits, '0'));
}

const asItIs = (input: Json): Json => input;

const leaves: Readonly<Record<LeafName, Operand<Json>>> = {
  String: text,
  Int: { type: 'Int', read: asItIs },
  Boolean: { type: 'Boolean', read: asItIs },
  JSON: { type: 'JSON', read: asItIs },
  // GraphQL would round a Float on its way in.
  Float: { type: 'Decimal', read: readNumber },
  Integer: {
    type: 'Integer',
    read(input, scope) {
      if (isMultipleOf(decimal.read(input, scope), '1')) return readNumber(input, scope);
      throw scope.invalid('Integer', input, 'expected a whole number');
    },
  },
  Date: spelt('Date', new RegExp(`^${DATE}$`), 'a real date, such as "2026-03-01"'),
  DateTime: spelt('DateTime', new RegExp(INSTANT_PATTERN), 'a real instant, such as "2026-03-01T12:30:00Z"'),
};

/** A whole value as a client gives it, read as the JSON that it stands for. */
export function valueInput(type: ValueType): Operand<Json> {
  return { type: inputTypeOf(type), read: (input, scope) => readValue(type, input, scope) };
}

function inputTypeOf(type: ValueType): InputType {
  if (typeof type === 'string') return leaves[type].type;
  if (type.form === 'enum') return type;
  if (type.form === 'list') return { ...type, of: inputTypeOf(type.of) };
  return objectType(type, 'Input', type.description, (field) => ({
    type: inputTypeOf(field.type),
    required: isAlwaysThere(field) && !needs(field.type, type),
  }));
}

/** GraphQL refuses an input type that needs a value of itself. */
function needs(type: ValueType, wanted: ObjectValue): boolean {
  const reached = new Set([type]);
  for (const next of reached) {
    if (!isObjectValue(next)) continue;
    for (const field of next.fields) if (isAlwaysThere(field)) reached.add(field.type);
  }
  return reached.has(wanted);
}

function objectType(
  { name, fields }: ObjectValue,
  suffix: string,
  description: string,
  toField: (field: Field) => Omit<InputField, 'description'>,
): ObjectType {
  return {
    form: 'object',
    name: name + suffix,
    description,
    fields: () =>
      Object.fromEntries(
        fields.map((field) => [field.name, { description: field.description, ...toField(field) }]),
      ),
  };
}

function readValue(type: ValueType, input: Json, scope: Scope): Json {
  if (input === null) return null;
  if (typeof type === 'string') return leaves[type].read(input, scope);
  if (type.form === 'enum') return input;
  if (type.form === 'list') {
    if (!Array.isArray(input)) throw scope.invalid('value', input, 'expected a list');
    return input.map((item, index) => readValue(type.of, item, scope.item(index)));
  }
  const object: JsonObject = {};
  for (const [field, value] of givenFields(type, input, scope)) {
    if (value === null && !field.allowsNull) continue;
    setMember(object, field.key, readValue(field.type, value, scope.field(field.name)));
  }
  return object;
}

function givenFields({ fields }: ObjectValue, input: Json, scope: Scope): [Field, Json][] {
  const object = readObject(input, scope);
  return fields.flatMap((field) => {
    const value = member(object, field.name);
    return value === undefined ? [] : [[field, value]];
  });
}

const UPDATE =
  'Changes to some keys. One that is left out keeps its value, an object is changed key by key, and a list is replaced. Null stores null where the schema allows that, and else removes the key.';

/** Changes to a value, read as the steps of a `JsonUpdate`. */
export function valueUpdate(type: ValueType): Operand<JsonObject[]> {
  return { type: updateTypeOf(type), read: (input, scope) => stepsOf(type, [], input, scope) };
}

function updateTypeOf(type: ValueType): InputType {
  if (!isObjectValue(type)) return inputTypeOf(type);
  return objectType(type, 'Update', UPDATE, (field) => ({ type: updateTypeOf(field.type) }));
}

function stepsOf(type: ValueType, path: string[], input: Json, scope: Scope): JsonObject[] {
  if (input === null || !isObjectValue(type))
    return [madeFrom(scope, { path, set: readValue(type, input, scope) })];
  const steps = givenFields(type, input, scope).flatMap(([field, value]) => {
    const [inner, at] = [[...path, field.key], scope.field(field.name)];
    return value === null && !field.allowsNull
      ? [madeFrom(at, { path: inner, unset: true })]
      : stepsOf(field.type, inner, value, at);
  });
  // `set` makes a missing parent, but not one that is null. An empty merge makes both.
  return steps.some((step) => 'set' in step) ? [madeFrom(scope, { path, merge: {} }), ...steps] : steps;
}
