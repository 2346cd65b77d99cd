import { type EnumRef, type InputFieldRef, InputListRef, InputObjectRef, ListRef } from '@pothos/core';
import type { Json, JsonObject } from '../json/value.js';
import type { EnumType, InputType, ObjectType, ScalarName } from '../query/input-type.js';
import type { OutputType } from '../query/kind.js';
import type { Builder, Types } from './builder.js';

type InputRef =
  ScalarName | EnumRef<Types, string> | InputObjectRef<Types, JsonObject> | InputListRef<Types, Json[]>;

/** Makes Pothos types from the engine's descriptions of them, each name once. */
export class TypeRefs {
  private readonly enums = new Map<string, EnumRef<Types, string>>();
  private readonly inputs = new Map<string, InputObjectRef<Types, JsonObject>>();

  constructor(readonly builder: Builder) {}

  enum({ name, description, values }: EnumType): EnumRef<Types, string> {
    const ref = this.enums.get(name) ?? this.builder.enumType(name, { description, values });
    this.enums.set(name, ref);
    return ref;
  }

  inputObject({ name, description, fields }: ObjectType): InputObjectRef<Types, JsonObject> {
    const known = this.inputs.get(name);
    if (known) return known;
    const ref = new InputObjectRef<Types, JsonObject>(name);
    this.inputs.set(name, ref);
    const resolved = Object.entries(fields()).map(([field, config]) => ({
      field,
      config,
      type: this.input(config.type),
    }));
    // Seen as a loose record here, since Pothos types a field that may be left out as undefined.
    this.builder.inputType<
      InputObjectRef<Types, Record<string, unknown>>,
      Record<string, InputFieldRef<Types, unknown>>
    >(ref, {
      description,
      fields: (t) =>
        Object.fromEntries(
          resolved.map(({ field, config: { description, required = false, defaultValue }, type }) => [
            field,
            t.field({ type, description, required, defaultValue }),
          ]),
        ),
    });
    return ref;
  }

  input(type: InputType): InputRef {
    if (typeof type === 'string') return type;
    if (type.form === 'enum') return this.enum(type);
    if (type.form === 'object') return this.inputObject(type);
    return new InputListRef<Types, Json[]>(this.input(type.of), !type.nullableItems);
  }

  output(type: OutputType): ScalarName | EnumRef<Types, string> | ListRef<Types, unknown> {
    if (typeof type === 'string') return type;
    if (type.form === 'enum') return this.enum(type);
    return new ListRef<Types, unknown>(this.output(type.of), type.nullableItems ?? false);
  }
}
