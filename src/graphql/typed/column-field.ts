import { type FieldRef, ListRef, type ObjectRef } from '@pothos/core';
import { sql } from 'drizzle-orm';
import { RawJson } from '../../json/stringify.js';
import type { Projection } from '../../query/projection.js';
import { type PickedObject, readPicked } from '../../query/typed/pick.js';
import type { Field, ObjectValue, TypedColumn, ValueType } from '../../query/typed/value-type.js';
import type { Types } from '../builder.js';
import type { RowFields } from '../row-type.js';
import type { TypeRefs } from '../type-refs.js';
import { ColumnPicks } from './column-picks.js';
import { StoredValues, valuesOfField } from './stored-values.js';

/** The field of a typed column. It is nullable, so that no stored value can take its row down. */
export function typedColumnField(t: RowFields, refs: TypeRefs, typed: TypedColumn): FieldRef<Types> {
  const { column, type, isEnforced } = typed;
  const values = new StoredValues(type, true, isEnforced);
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
    resolve(row, _args, context, info) {
      const picks = known.get(row.projection);
      if (!picks) throw new Error(`${column.name} was read but not selected.`);
      const picked = readPicked(row.cell(typed) ?? 'null', type, picks.root);
      // Only a value with a part that does not fit goes through the resolvers of its fields, for their errors.
      const text = values.write(picked, picks.writerFor(info, context.store.settings.limits));
      return text === undefined ? values.resolve(picked) : new RawJson(text);
    },
  });
}

type OutputRef = ReturnType<TypeRefs['output']> | ObjectRef<Types, PickedObject>;

class OutputTypes {
  private readonly objects = new Map<ObjectValue, ObjectRef<Types, PickedObject>>();

  constructor(
    private readonly refs: TypeRefs,
    private readonly isEnforced: boolean,
  ) {}

  of(type: ValueType): OutputRef {
    if (typeof type === 'string' || type.form === 'enum') return this.refs.output(type);
    if (type.form === 'object') return this.objects.get(type) ?? this.addObject(type);
    return new ListRef<Types, unknown>(this.of(type.of), type.nullableItems || !this.isEnforced);
  }

  private addObject(type: ObjectValue): ObjectRef<Types, PickedObject> {
    const ref = this.refs.builder.objectRef<PickedObject>(type.name);
    this.objects.set(type, ref);
    const options = type.fields.map((field) => [field.name, this.optionsOf(field)] as const);
    return ref.implement({
      description: type.description,
      fields: (t) => Object.fromEntries(options.map(([name, field]) => [name, t.field(field)])),
    });
  }

  private optionsOf(field: Field) {
    const values = valuesOfField(field, this.isEnforced);
    return {
      type: this.of(field.type),
      nullable: values.isNullable,
      description: field.description,
      deprecationReason: field.isDeprecated ? 'Its JSON Schema says so.' : undefined,
      resolve: (object: PickedObject) => values.resolve(object.at(object.picks.positionOf(field))),
    };
  }
}
