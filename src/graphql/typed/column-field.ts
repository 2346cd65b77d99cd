import { type FieldRef, ListRef, type ObjectRef } from '@pothos/core';
import { sql } from 'drizzle-orm';
import { parseJson } from '../../json/parse.js';
import { RawJson } from '../../json/stringify.js';
import { type JsonObject, member } from '../../json/value.js';
import type { Projection } from '../../query/projection.js';
import {
  type Field,
  isAlwaysThere,
  type ObjectValue,
  type TypedColumn,
  type ValueType,
} from '../../query/typed/value-type.js';
import type { Types } from '../builder.js';
import type { RowFields } from '../row-type.js';
import type { TypeRefs } from '../type-refs.js';
import { ColumnPicks } from './column-picks.js';
import { storedValueReader } from './stored-values.js';

/** The field of a typed column. It is nullable, so that no stored value can take its row down. */
export function typedColumnField(t: RowFields, refs: TypeRefs, typed: TypedColumn): FieldRef<Types> {
  const { column, type, isEnforced } = typed;
  const read = storedValueReader(type, true, isEnforced);
  const known = new WeakMap<Projection, ColumnPicks>();
  return t.field({
    type: new OutputTypes(refs, isEnforced).of(type),
    nullable: true,
    description: `${column.description} Only the parts that are selected leave the database.`,
    extensions: {
      select({ projection, compilation, under }) {
        const picks = known.get(projection) ?? new ColumnPicks(typed);
        known.set(projection, picks);
        projection.add(typed, sql`${picks}`);
        picks.add(under, compilation.settings.limits);
      },
    },
    resolve(row, _args, _context, info) {
      const cell = row.text(typed);
      return known.get(row.projection)?.isResponse(cell, info) ? new RawJson(cell) : read(parseJson(cell));
    },
  });
}

type OutputRef = ReturnType<TypeRefs['output']> | ObjectRef<Types, JsonObject>;

class OutputTypes {
  private readonly objects = new Map<ObjectValue, ObjectRef<Types, JsonObject>>();

  constructor(
    private readonly refs: TypeRefs,
    private readonly isEnforced: boolean,
  ) {}

  of(type: ValueType): OutputRef {
    if (typeof type === 'string' || type.form === 'enum') return this.refs.output(type);
    if (type.form === 'object') return this.objects.get(type) ?? this.addObject(type);
    return new ListRef<Types, unknown>(this.of(type.of), type.nullableItems || !this.isEnforced);
  }

  private addObject(type: ObjectValue): ObjectRef<Types, JsonObject> {
    const ref = this.refs.builder.objectRef<JsonObject>(type.name);
    this.objects.set(type, ref);
    const options = type.fields.map((field) => [field.name, this.optionsOf(field)] as const);
    return ref.implement({
      description: type.description,
      fields: (t) => Object.fromEntries(options.map(([name, field]) => [name, t.field(field)])),
    });
  }

  private optionsOf(field: Field) {
    const nullable = !this.isEnforced || !isAlwaysThere(field);
    const read = storedValueReader(field.type, nullable, this.isEnforced);
    return {
      type: this.of(field.type),
      nullable,
      description: field.description,
      deprecationReason: field.isDeprecated ? 'Its JSON Schema says so.' : undefined,
      resolve: (object: JsonObject) => read(member(object, field.name) ?? null),
    };
  }
}
