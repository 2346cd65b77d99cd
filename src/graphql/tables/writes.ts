import type { ObjectRef } from '@pothos/core';
import type { Json } from '../../json/value.js';
import type { InputField, ObjectType } from '../../query/input-type.js';
import { valueInput, valueUpdate } from '../../query/typed/inputs.js';
import { withOrigins } from '../../query/typed/origins.js';
import { untypedRow, untypedUpdate, withTypedFields } from '../../query/typed/row-inputs.js';
import type { Row } from '../../store/rows.js';
import { compileAssignments } from '../../store/tables/assignments.js';
import type { Table, TableColumn } from '../../store/tables/table.js';
import { deleteRow, insertRow, updateRow } from '../../store/tables/write.js';
import type { Types } from '../builder.js';
import { argument, compile } from '../context.js';
import { projectionOf } from '../selection.js';
import type { TypeRefs } from '../type-refs.js';
import { keyArgs, readKey } from './reads.js';

/** GraphQL has no empty input type, so there is none for no columns. */
function inputOf(
  name: string,
  description: string,
  columns: readonly TableColumn[],
  toField: (column: TableColumn) => Omit<InputField, 'description'>,
): ObjectType | undefined {
  const fields = columns.map(
    (target) => [target.column.name, { description: target.column.description, ...toField(target) }] as const,
  );
  return fields.length > 0
    ? { form: 'object', name, description, fields: () => Object.fromEntries(fields) }
    : undefined;
}

export function addTableWrites(refs: TypeRefs, table: Table, row: ObjectRef<Types, Row>): void {
  const { model, view } = table;
  const { name } = model;
  const writable = table.columns.filter(({ catalog }) => catalog.isWritable);
  const input = inputOf(
    `${name}Input`,
    `A new ${name}. A column that is left out takes its default.`,
    writable,
    ({ column, hasDefault }) => ({
      type: column.kind.operand.type,
      required: !column.nullable && !hasDefault,
    }),
  );
  const update = inputOf(
    `${name}Update`,
    `Changes to a row of ${name}. A column that is left out keeps its value, and null stores SQL NULL.`,
    writable.filter(({ column }) => !model.primaryKey.includes(column)),
    ({ column: { kind } }) => ({ type: (kind.update ?? kind.operand).type }),
  );
  // A key column may itself be called "update".
  const updateArg = model.primaryKey.some((column) => column.name === 'update') ? 'changes' : 'update';

  refs.builder.mutationFields((t) => ({
    [`create${name}`]: t.field({
      type: row,
      description: `Inserts a row of ${name}.`,
      args: input
        ? {
            input: t.arg({
              type: refs.input(withTypedFields(input, view, valueInput)),
              required: true,
              description: 'Its columns.',
            }),
          }
        : {},
      async resolve(_root, args: { input?: Json }, context, info) {
        const [assignments, projection] = await compile(context, (compilation) => {
          const scope = compilation.argument('input');
          return [
            compileAssignments(table, untypedRow(view, args.input ?? {}, scope), scope, false),
            projectionOf(model, info, compilation),
          ] as const;
        });
        return insertRow(context.store, table, assignments, projection);
      },
    }),
    ...(update && {
      [`update${name}`]: t.field({
        type: row,
        description: `Changes the ${name} with this key.`,
        args: {
          ...keyArgs(t.arg, refs, model),
          [updateArg]: t.arg({
            type: refs.input(withTypedFields(update, view, valueUpdate)),
            required: true,
            description: 'The changes.',
          }),
        },
        resolve(_root, args, context, info) {
          const scope = argument(context, updateArg);
          const changes = untypedUpdate(view, args[updateArg] ?? null, scope);
          return withOrigins({ [updateArg]: changes }, async () => {
            const [assignments, key, projection] = await compile(
              context,
              (compilation) =>
                [
                  compileAssignments(table, changes, compilation.argument(updateArg), true),
                  readKey(model, args, compilation),
                  projectionOf(model, info, compilation),
                ] as const,
            );
            return updateRow(context.store, table, key, assignments, projection);
          });
        },
      }),
    }),
    [`delete${name}`]: t.field({
      type: row,
      nullable: true,
      description: `Deletes the ${name} with this key, and returns it as it was, or null if there was none.`,
      args: keyArgs(t.arg, refs, model),
      async resolve(_root, args, context, info) {
        const [key, projection] = await compile(
          context,
          (compilation) =>
            [readKey(model, args, compilation), projectionOf(model, info, compilation)] as const,
        );
        return deleteRow(context.store, table, key, projection);
      },
    }),
  }));
}
