import type { FieldRef, ObjectRef, OutputRef } from '@pothos/core';
import { sql } from 'drizzle-orm';
import type { FieldNode } from 'graphql';
import { type Column, columnSql } from '../query/model.js';
import { matchesOf, readXPath, unescapeMatch } from '../query/xpath.js';
import type { Row } from '../store/rows.js';
import type { Types } from './builder.js';
import type { RowFields } from './row-type.js';
import type { TypeRefs } from './type-refs.js';

interface XmlValue {
  readonly row: Row;
  readonly column: Column;
}

const keys = new WeakMap<FieldNode, Map<Column, object>>();

/** One fragment may select from two columns, so a match is stored under both its node and its column. */
function keyOf(node: FieldNode | undefined, column: Column): object | undefined {
  if (!node) return undefined;
  const byColumn = keys.get(node) ?? new Map<Column, object>();
  const key = byColumn.get(column) ?? {};
  keys.set(node, byColumn.set(column, key));
  return key;
}

function addXmlType(refs: TypeRefs): ObjectRef<Types, XmlValue> {
  const namespacesType = refs.input('StringMap');
  return refs.builder.objectRef<XmlValue>('Xml').implement({
    description: 'An XML document or fragment.',
    fields: (t) => ({
      source: t.string({
        description: 'All of it, as text.',
        resolve: ({ row, column }) => row.text(column),
      }),
      select: t.stringList({
        description:
          'What an XPath finds: text and attributes unescaped, elements as XML. In a fragment it finds nothing.',
        args: {
          xpath: t.arg.string({ required: true, description: 'An XPath 1.0 expression.' }),
          namespaces: t.arg({ type: namespacesType, description: 'The URI of each prefix that it uses.' }),
        },
        resolve({ row, column }, _args, _context, info) {
          const matches: string[] = JSON.parse(row.cell(keyOf(info.fieldNodes[0], column)) ?? '[]');
          return matches.map(unescapeMatch);
        },
      }),
    }),
  });
}

const xmlTypes = new WeakMap<TypeRefs, ObjectRef<Types, XmlValue>>();

export function xmlField(t: RowFields, refs: TypeRefs, column: Column): FieldRef<Types> {
  const type = xmlTypes.get(refs) ?? addXmlType(refs);
  // Pothos cannot tie what may be returned to a nullability that is known only now.
  const loosely: OutputRef<unknown> = type;
  xmlTypes.set(refs, type);
  const isNull = Symbol(column.name);
  return t.field({
    type: loosely,
    nullable: column.nullable,
    description: column.description,
    extensions: {
      select({ projection, compilation, under }) {
        const selection = under(type.name);
        if (selection.has('source')) projection.addColumns([column]);
        projection.add(isNull, sql`${columnSql(column)} is null`);
        for (const node of selection.nodesOf('select')) {
          const xpath = readXPath(selection.argumentsOf(node), (name) => compilation.argument(name));
          projection.add(keyOf(node, column), sql`to_json(${matchesOf(columnSql(column), xpath)}::text[])`);
        }
      },
    },
    resolve: (row) => (row.cell(isNull) === 't' ? null : { row, column }),
  });
}
