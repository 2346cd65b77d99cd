import {
  bigint,
  boolean,
  customType,
  index,
  integer,
  jsonb,
  pgSchema,
  primaryKey,
  text,
  timestamp,
  uuid,
} from 'drizzle-orm/pg-core';
import { bytewiseText } from './tables.js';

// The migration adds what Drizzle cannot say: that both tables are unlogged, and the triggers that fill the log.

const schema = pgSchema('jsonbql');
const transactionId = customType<{ data: string }>({ dataType: () => 'xid8' });
const instant = { withTimezone: true, mode: 'string' } as const;

/** A server's claim to hear of one collection. Without one that is current, nothing is logged. */
export const listeners = schema.table('listeners', {
  id: uuid('id').primaryKey(),
  collection: bytewiseText('collection').notNull(),
  expiresAt: timestamp('expires_at', instant).notNull(),
  /** The oldest transaction whose changes it may still read. */
  needsFrom: transactionId('needs_from').notNull(),
});

/** Documents as they were before and after each change, under the same column names, so that filters apply. */
export const changes = schema.table(
  'changes',
  {
    statement: bigint('statement', { mode: 'bigint' }).notNull(),
    /** The document's place among those that the statement changed, by collection and key. */
    number: integer('number').notNull(),
    isAfter: boolean('is_after').notNull(),
    xid: transactionId('xid').notNull(),
    collection: bytewiseText('collection').notNull(),
    key: bytewiseText('key').notNull(),
    data: jsonb('data').notNull(),
    tags: text('tags').array().notNull(),
    parentKey: bytewiseText('parent_key'),
    version: integer('version').notNull(),
    createdAt: timestamp('created_at', instant).notNull(),
    updatedAt: timestamp('updated_at', instant).notNull(),
  },
  (table) => [
    primaryKey({ name: 'changes_pkey', columns: [table.statement, table.number, table.isAfter] }),
    index('changes_xid').on(table.xid),
  ],
);
