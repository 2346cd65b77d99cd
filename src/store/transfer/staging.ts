import { sql } from 'drizzle-orm';
import { jsonb, pgSchema, primaryKey, text } from 'drizzle-orm/pg-core';
import type { Transaction } from '../../db/database.js';
import { bytewiseText, documents } from '../../db/tables.js';
import { plainTextKind } from '../../query/kinds/text.js';
import { defineModel } from '../../query/model.js';
import type { Draft } from '../documents/draft.js';
import { documentColumn } from '../documents/model.js';
import { copyDrafts } from './copy.js';

/** A draft with the fields that only a restore may set. */
export interface StagedDraft extends Draft {
  readonly history?: { readonly version: number; readonly createdAt: string; readonly updatedAt: string };
}

/** Holds a file's documents until the transaction ends. Its key finds a repeat without any memory of ours. */
export const staged = pgSchema('pg_temp').table(
  'staged',
  {
    collection: bytewiseText('collection').notNull(),
    key: bytewiseText('key').notNull(),
    data: jsonb('data').notNull(),
    tags: text('tags').array().notNull(),
    parentKey: bytewiseText('parent_key'),
    origin: text('origin').notNull(),
  },
  (table) => [primaryKey({ columns: [table.collection, table.key] })],
);

export const stagedModel = defineModel({
  name: 'StagedDocument',
  table: staged,
  columns: {
    ...Object.fromEntries(
      (['collection', 'key', 'data', 'tags', 'parentKey'] as const).map((name) => [
        name,
        documentColumn(name),
      ]),
    ),
    origin: { kind: plainTextKind, description: 'Where in the file it stands.' },
  },
});

export const ALL_COLUMNS = sql`collection, key, data, tags, parent_key, version, created_at, updated_at`;

export async function stage(
  tx: Transaction,
  batches: AsyncIterable<readonly StagedDraft[]>,
): Promise<number> {
  await tx.query(
    sql`create temporary table staged (like ${documents}, origin text, primary key (collection, key)) on commit drop`,
  );
  const count = await copyDrafts(tx, batches, {
    table: sql`${staged} (${ALL_COLUMNS}, origin)`,
    moreCells: ({ parentKey, history, at }) => [
      parentKey,
      String(history?.version ?? 1),
      history?.createdAt ?? 'now',
      history?.updatedAt ?? 'now',
      at,
    ],
  });
  await tx.query(sql`analyze ${staged} (collection, key, parent_key)`);
  return count;
}
