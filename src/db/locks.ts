import { createHash } from 'node:crypto';
import { sql } from 'drizzle-orm';
import { bind, integer } from '../query/sql.js';
import type { Session } from './database.js';

/** First halves of advisory lock keys. A transaction takes them in this order, and before any row's lock. */
export const LOCK_SPACES = {
  migrations: 0x6a62_7100,
  /** Shared by writes, exclusive while a collection's rules change. */
  definitions: 0x6a62_7101,
  /** Held while parents change, so that two writes cannot each add half of a loop. */
  trees: 0x6a62_7102,
  /** Held by a connection while it builds or drops an index. */
  indexes: 0x6a62_7103,
  /** Held while a collection's GraphQL types change, so that two collections cannot take one name. */
  typeNames: 0x6a62_7110,
} as const;

/** Holds a lock for each name until the transaction ends. */
export async function takeLocks(
  tx: Session,
  space: number,
  names: readonly string[],
  mode: 'shared' | 'exclusive',
): Promise<void> {
  if (names.length === 0) return;
  // Names share 256 slots, because PostgreSQL's table of locks is small and a batch may name many collections.
  const slots = new Set(
    [...new Set(names)].map((name) => createHash('sha256').update(name).digest().readUInt8()),
  );
  const lock = mode === 'shared' ? sql`pg_advisory_xact_lock_shared` : sql`pg_advisory_xact_lock`;
  const ordered = [...slots].sort((a, b) => a - b);
  await tx.query(
    sql`select ${lock}(${integer(space)}, slot) from unnest(${bind(ordered, 'int4[]')}) as slot`,
  );
}
