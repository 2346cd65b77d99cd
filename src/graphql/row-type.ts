import type { FieldRef, InterfaceRef, ObjectFieldBuilder, ObjectRef } from '@pothos/core';
import type { GraphQLFieldExtensions } from 'graphql';
import { RawJson } from '../json/stringify.js';
import { selectPart } from '../query/jsonb/part.js';
import { type Column, columnSql } from '../query/model.js';
import type { RowView } from '../query/typed/value-type.js';
import type { Row } from '../store/rows.js';
import type { Types } from './builder.js';
import type { Context } from './context.js';
import { ID_DESCRIPTION, idOf } from './node.js';
import type { TypeRefs } from './type-refs.js';
import { typedColumnField } from './typed/column-field.js';
import { xmlField } from './xml-type.js';

export type RowFields = ObjectFieldBuilder<Types, Row>;

/** The extensions of a field that reads these columns of its row. */
export function selecting(columns: readonly Column[]): GraphQLFieldExtensions<Row, Context> {
  return { select: ({ projection }) => projection.addColumns(columns) };
}

/** The object type of a view, with its id and a field for each column: two for one that is typed. */
export function addRowType(
  refs: TypeRefs,
  node: InterfaceRef<Types, Row>,
  view: RowView,
  description: string,
): ObjectRef<Types, Row> {
  const { model, typedColumns } = view;
  const fieldsOf = (t: RowFields, column: Column): [string, FieldRef<Types>][] => {
    const typed = typedColumns.find((candidate) => candidate.column === column);
    if (!typed) return [[column.name, columnField(t, refs, column)]];
    return [
      [column.name, typed.type === 'JSON' ? jsonField(t, column) : typedColumnField(t, refs, typed)],
      [typed.untypedName, jsonField(t, column)],
    ];
  };
  return refs.builder.objectRef<Row>(view.name).implement({
    description,
    interfaces: [node],
    fields: (t) => ({
      id: t.id({
        description: ID_DESCRIPTION,
        extensions: selecting(model.primaryKey),
        resolve: (row) => idOf(view, row),
      }),
      ...Object.fromEntries(model.columns.flatMap((column) => fieldsOf(t, column))),
    }),
  });
}

function columnField(t: RowFields, refs: TypeRefs, column: Column): FieldRef<Types> {
  const { output } = column.kind;
  if (output === 'JSON') return jsonField(t, column);
  if (typeof output === 'object' && output.form === 'xml') return xmlField(t, refs, column);
  const writeText = (row: Row): string | undefined => {
    const cell = row.cell(column);
    return cell === null ? undefined : JSON.stringify(column.kind.decode(cell));
  };
  return t.field({
    type: refs.output(output),
    nullable: column.nullable,
    description: column.description,
    extensions: {
      ...selecting([column]),
      write: output === 'String' || output === 'DateTime' ? writeText : undefined,
    },
    resolve(row) {
      const cell = row.cell(column);
      return cell === null ? null : column.kind.decode(cell);
    },
  });
}

function jsonField(t: RowFields, column: Column): FieldRef<Types> {
  const isWhole = (args: object): boolean =>
    Object.values(args).every((value) => value === null || value === undefined);
  return t.field({
    type: 'JSON',
    nullable: true,
    description: `${column.description} Only the part that is asked for leaves the database.`,
    args: {
      path: t.arg({ type: 'Path', description: 'The part to return. With `[*]`, the list of matches.' }),
      jsonPath: t.arg.string({
        description: 'An SQL/JSON path. Returns the list of its matches, starting at `path`.',
      }),
      default: t.arg({ type: 'JSON', description: 'Stands in for a part that is missing or null.' }),
    },
    extensions: {
      write: (row) => row.cell(column) ?? 'null',
      select({ projection, compilation, node, args }) {
        if (isWhole(args)) return projection.addColumns([column]);
        projection.add(node, selectPart(column.kind.toJsonb(columnSql(column)), args, compilation));
      },
    },
    resolve(row, args, _context, info) {
      const cell = row.cell(isWhole(args) ? column : info.fieldNodes[0]);
      return cell === null || cell === 'null' ? null : new RawJson(cell);
    },
  });
}
