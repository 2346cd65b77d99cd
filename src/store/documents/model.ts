import { sql } from 'drizzle-orm';
import { documents } from '../../db/tables.js';
import { quote } from '../../errors.js';
import { parseJson } from '../../json/parse.js';
import type { Json } from '../../json/value.js';
import { textArrayKind } from '../../query/kinds/array.js';
import { jsonbKind } from '../../query/kinds/json.js';
import { scalarKinds } from '../../query/kinds/scalars.js';
import { textKind } from '../../query/kinds/text.js';
import { type Column, columnNamed, defineModel, type Model } from '../../query/model.js';
import { Projection } from '../../query/projection.js';
import { allRows, narrowed, ownedRows, type RowSet, rowsWith } from '../../query/row-set.js';
import { bind } from '../../query/sql.js';
import type { Row } from '../rows.js';

const nameKind = textKind({ sqlType: 'text', collation: 'bytewise' });

export const documentModel = defineModel({
  name: 'Document',
  table: documents,
  columns: {
    data: { kind: jsonbKind({ hasKeysIndex: true }), description: 'The JSON value.' },
    tags: { kind: textArrayKind, description: 'Labels, in the order in which they were given.' },
    collection: { kind: nameKind, description: 'The name of its collection.' },
    key: { kind: nameKind, description: 'Its name within the collection.' },
    parentKey: { kind: nameKind, description: 'The key of its parent, a document of the same collection.' },
    version: { kind: scalarKinds.int4, description: '1 at first, and one more with each real change.' },
    createdAt: { kind: scalarKinds.timestamptz, description: 'When it was created.' },
    updatedAt: { kind: scalarKinds.timestamptz, description: 'When it last changed.' },
  },
});

export function documentColumn(name: keyof typeof documents.$inferSelect): Column {
  return columnNamed(documentModel, name);
}

export function documentsOf(collection: string): RowSet {
  return { ...rowsWith(documentModel, [documentColumn('collection')], [collection]), collection };
}

/** The documents of the collection that is the owner's first value. */
export const ownCollection: RowSet = ownedRows(documentModel, [documentColumn('collection')]);

export function documentsNamed(names: readonly DocumentName[]): RowSet {
  const collections = bind(
    names.map((name) => name.collection),
    'text[]',
  );
  const keys = bind(
    names.map((name) => name.key),
    'text[]',
  );
  return narrowed(
    allRows(documentModel),
    sql`(t.collection, t.key) in (select * from unnest(${collections}, ${keys}))`,
  );
}

export interface DocumentName {
  readonly collection: string;
  readonly key: string;
}

/** What a client can write. */
export interface Content extends DocumentName {
  readonly data: Json;
  readonly tags: readonly string[];
  readonly parentKey: string | null;
}

export function keyOf({ collection, key }: DocumentName): [collection: string, key: string] {
  return [collection, key];
}

/** One string for a document's name, to key a map. No name can hold U+0000. */
export function nameOf({ collection, key }: DocumentName): string {
  return `${collection}\0${key}`;
}

export function describeDocument({ collection, key }: DocumentName): string {
  return `${quote(key)} in the collection ${quote(collection)}`;
}

export function everyColumn(model: Model = documentModel): Projection {
  return new Projection(model).addColumns(model.columns);
}

/** For a row that was read with `everyColumn`. */
export function contentOf(row: Row): Content {
  const column = (name: string): Column => columnNamed(row.projection.model, name);
  return {
    collection: row.text(column('collection')),
    key: row.text(column('key')),
    data: parseJson(row.text(column('data'))),
    tags: JSON.parse(row.text(column('tags'))),
    parentKey: row.cell(column('parentKey')),
  };
}
