import type { SQL } from 'drizzle-orm';

/** One row as PostgreSQL printed it. Nothing is parsed on the way, so nothing is rounded. */
export type Cells = readonly (string | null)[];

export interface Session {
  query(query: SQL): Promise<Cells[]>;
}

export interface Transaction extends Session {
  /** Runs `copy ... from stdin` with this text as its input. */
  copy(statement: SQL, rows: string): Promise<void>;
}

export interface TransactionOptions {
  /** Lifts the limit on a statement's time. Such work may outlast a client's patience, so it goes on without one. */
  readonly untimed?: boolean;
  /** Reads one state of the database throughout, and writes nothing. */
  readonly snapshot?: boolean;
  /** Runs the work again if PostgreSQL ends it to break a deadlock. */
  readonly repeatable?: boolean;
}
