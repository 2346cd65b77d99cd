import { sql } from 'drizzle-orm';
import {
  customType,
  foreignKey,
  index,
  integer,
  json,
  jsonb,
  pgSchema,
  primaryKey,
  text,
  timestamp,
} from 'drizzle-orm/pg-core';
import { keysOrSelf } from '../query/jsonb/access.js';

// Not exported, so that drizzle-kit leaves its creation to the migrator, whose journal lives in it.
const schema = pgSchema('jsonbql');

/** Sorts by code point, so that no upgrade of a locale library reorders the index. */
export const bytewiseText = customType<{ data: string }>({ dataType: () => 'text COLLATE "C"' });

const instant = { withTimezone: true, mode: 'string' } as const;

// The migration adds what Drizzle cannot say: the order in which the indexes are made, and a planner setting.
export const documents = schema.table(
  'documents',
  {
    collection: bytewiseText('collection').notNull(),
    key: bytewiseText('key').notNull(),
    data: jsonb('data').notNull(),
    tags: text('tags').array().notNull().default(sql`'{}'`),
    parentKey: bytewiseText('parent_key'),
    version: integer('version').notNull().default(1),
    createdAt: timestamp('created_at', instant).notNull().defaultNow(),
    updatedAt: timestamp('updated_at', instant).notNull().defaultNow(),
  },
  (table) => [
    primaryKey({ name: 'documents_pkey', columns: [table.collection, table.key] }),
    foreignKey({
      name: 'documents_parent_fkey',
      columns: [table.collection, table.parentKey],
      foreignColumns: [table.collection, table.key],
    }),
    // One jsonb_ops index could do the work of these two, but it forgets which key a value belongs to:
    // `{"gift": true}` would recheck every document that has a "gift" and any `true`.
    index('documents_data_gin').using('gin', table.data.op('jsonb_path_ops')),
    index('documents_data_keys_gin').using('gin', keysOrSelf(sql`"data"`)),
    index('documents_tags_gin').using('gin', table.tags),
    index('documents_created_at').on(table.collection, table.createdAt, table.key),
    index('documents_parent')
      .on(table.collection, table.parentKey, table.key)
      .where(sql`"parent_key" is not null`),
  ],
);

/** Definitions. A collection needs none. Schemas are `json`, which keeps their properties in order. */
export const collections = schema.table('collections', {
  name: bytewiseText('name').primaryKey(),
  description: text('description'),
  dataSchema: json('data_schema'),
  tagsSchema: json('tags_schema'),
  typeName: bytewiseText('type_name').unique('collections_type_name_key'),
  /** What the GraphQL types come from while there is no `dataSchema`. */
  inferredSchema: json('inferred_schema'),
  /** The names that types, fields and enum values were given, so that a later key cannot take one. */
  givenNames: json('given_names'),
});
