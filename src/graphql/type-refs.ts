import {
  type EnumRef,
  type InputFieldRef,
  InputListRef,
  InputObjectRef,
  ListRef,
  type ObjectRef,
} from '@pothos/core';
import type { Json, JsonObject } from '../json/value.js';
import type { EnumType, InputType, ObjectType, ScalarName } from '../query/input-type.js';
import type { OutputType, RecordType } from '../query/kind.js';
import type { Builder, Types } from './builder.js';
import { addScalar, isCustomScalar } from './scalars.js';

export type InputRef =
  ScalarName | EnumRef<Types, string> | InputObjectRef<Types, JsonObject> | InputListRef<Types, Json[]>;

/** Makes Pothos types from the engine's descriptions of them, each name once. */
export class TypeRefs {
  private readonly enums = new Map<string, EnumRef<Types, string>>();
  private readonly inputs = new Map<string, InputObjectRef<Types, JsonObject>>();

  private readonly records = new Map<string, ObjectRef<Types, Record<string, unknown>>>();
  private readonly scalars = new Set<ScalarName>();

  constructor(readonly builder: Builder) {
    for (const name of ['JSON', 'Path', 'Decimal'] as const) this.scalar(name);
  }

  /** The others are added when a column needs them. */
  private scalar(name: ScalarName): ScalarName {
    if (isCustomScalar(name) && !this.scalars.has(name)) addScalar(this.builder, name);
    this.scalars.add(name);
    return name;
  }

  private record({ name, description, fields }: RecordType): ObjectRef<Types, Record<string, unknown>> {
    const ref =
      this.records.get(name) ??
      this.builder.objectRef<Record<string, unknown>>(name).implement({
        description,
        fields: (t) =>
          Object.fromEntries(
            Object.entries(fields).map(([field, { type, ...options }]) => [
              field,
              t.field({ type: this.output(type), ...options, resolve: (record) => record[field] }),
            ]),
          ),
      });
    this.records.set(name, ref);
    return ref;
  }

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
    if (typeof type === 'string') return this.scalar(type);
    if (type.form === 'enum') return this.enum(type);
    if (type.form === 'object') return this.inputObject(type);
    return new InputListRef<Types, Json[]>(this.input(type.of), !type.nullableItems);
  }

  output(
    type: OutputType,
  ):
    | ScalarName
    | EnumRef<Types, string>
    | ListRef<Types, unknown>
    | ObjectRef<Types, Record<string, unknown>> {
    if (typeof type === 'string') return this.scalar(type);
    if (type.form === 'enum') return this.enum(type);
    if (type.form === 'record') return this.record(type);
    if (type.form === 'xml') throw new Error('XML is a field of its own, since it selects by XPath.');
    return new ListRef<Types, unknown>(this.output(type.of), type.nullableItems ?? false);
  }
}
