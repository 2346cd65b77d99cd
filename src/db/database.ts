import { type SQL, sql } from 'drizzle-orm';
import { codeOf, RequestError } from '../errors.js';
import type { Limits } from '../limits.js';
import { render, type Statement } from '../query/sql.js';
import type { Connection } from './connection.js';
import { Pool, type PoolFigures, type PoolOptions } from './pool.js';
import type { Replica, Replicas } from './replicas.js';
import { Requester } from './requester.js';
import type { Cells, Session, Transaction, TransactionOptions } from './session.js';
import { defaultDatabaseSettings } from './settings.js';
import { isCrowding, Unreachable } from './unavailable.js';
import { LAST_POSITION, type Position, parsePosition } from './wal-position.js';

export type { PoolFigures } from './pool.js';
export type { Cells, Session, Transaction } from './session.js';

export type Health = 'ok' | 'read-only' | 'unavailable';

/** What a database shares with those that are bound to operations. */
interface Servers {
  readonly primary: Pool;
  readonly replicas?: Replicas;
  /** Closed with it. */
  readonly apart: Set<Database>;
  readonly onClose?: () => void;
  isClosed?: boolean;
}

/** What belongs to one operation. */
interface Binding {
  readonly requester: Requester;
  /** One for all its statements, so that none sees an earlier state than the last did. */
  replica?: Replica;
}

const ATTEMPTS = 3;
const DEADLOCK = '40P01';
/** A conflict with recovery, a migration that is not replayed yet, or what only a primary can do. */
const REPLICA_CANNOT = /^(40|42703|42P01|25006|0A000|55000)/;
/** The part of a pool that one operation may hold. */
const OPERATION_SHARE = 0.4;
const PROBE_MILLISECONDS = 1000;
/** The settings for requests may allow no queue at all. */
const APART = { ...defaultDatabaseSettings, connections: 1 };

export class Database implements Session {
  static open(options: PoolOptions, replicas?: Replicas): Database {
    return new Database({ primary: new Pool(options), replicas, apart: new Set() });
  }

  private constructor(
    private readonly servers: Servers,
    private readonly binding?: Binding,
  ) {}

  query(query: SQL): Promise<Cells[]> {
    return this.use((connection) => connection.execute(render(query)));
  }

  /** For a statement that is rendered already. One with a name is prepared, once on each connection. */
  execute(statement: Statement): Promise<Cells[]> {
    return this.use((connection) => connection.execute(statement));
  }

  async transaction<Result>(
    work: (tx: Transaction) => Promise<Result>,
    options: TransactionOptions = {},
  ): Promise<Result> {
    const db = options.untimed ? this.shared : this;
    for (let attempt = 1; ; attempt++) {
      try {
        return await db.use((connection) => connection.transaction(work, options));
      } catch (error) {
        if (!options.repeatable || codeOf(error) !== DEADLOCK || attempt === ATTEMPTS) throw error;
      }
    }
  }

  /** For long statements that cannot run in a transaction, such as VACUUM. Behind a pooler they share no session. */
  async maintain<Result>(work: (session: Session) => Promise<Result>): Promise<Result> {
    const db = this.apart();
    try {
      return await db.use((connection) => connection.maintain(work));
    } catch (error) {
      if (!(error instanceof Unreachable && isCrowding(error))) throw error;
      throw new RequestError(
        'UNAVAILABLE',
        'The database or its pooler has no connection to spare. Building or dropping an index needs two at once.',
      );
    } finally {
      await db.close();
    }
  }

  /**
   * The database as one operation uses it: within a fair share of the pool, and cancelled when `signal` aborts.
   * With `readAt`, the operation only reads, from a replica that has reached that position if there is one.
   */
  forOperation(signal: AbortSignal, limits: Limits, readAt?: Position): Database {
    const { primary, replicas } = this.servers;
    const share = Math.max(2, Math.floor(primary.options.connections * OPERATION_SHARE));
    const replica = readAt === undefined ? undefined : replicas?.choose(readAt);
    return new Database(this.servers, { requester: new Requester(share, signal, limits), replica });
  }

  /** The primary, bound to no operation: for work that outlives one, or that several wait for. */
  get shared(): Database {
    return this.binding ? new Database(this.servers) : this;
  }

  /** One connection to the primary, outside the queue, for a job that overload must not stall. The caller closes it. */
  apart(changes: Partial<PoolOptions> = {}): Database {
    const { primary, apart, isClosed } = this.servers;
    const db: Database = new Database({
      primary: new Pool({ ...primary.options, ...APART, ...changes }),
      apart: new Set(),
      onClose: () => apart.delete(db),
    });
    apart.add(db);
    if (isClosed) void db.close();
    return db;
  }

  get hasReplicas(): boolean {
    return this.servers.replicas !== undefined;
  }

  /** A position that includes every commit so far. If the primary cannot say, one that no replica reaches. */
  async position(): Promise<Position> {
    // The insert position may lie just past a page's header, where no replay ends, so it is the last resort.
    const rows = await this.query(sql`select case current_setting('synchronous_commit')
      when 'off' then pg_current_wal_insert_lsn() else pg_current_wal_flush_lsn() end`).catch(() => []);
    return parsePosition(rows[0]?.[0]) ?? LAST_POSITION;
  }

  /** Returns a function that tells what can be served now. It asks outside the queue, since busy is not dead. */
  watchHealth(): () => Promise<Health> {
    const { primary, replicas } = this.servers;
    const probe = this.apart({
      statementMilliseconds: PROBE_MILLISECONDS,
      patienceMilliseconds: 2 * PROBE_MILLISECONDS,
    });
    const look = async (): Promise<Health> => {
      try {
        await probe.query(sql`select`);
        return 'ok';
      } catch (error) {
        // A pooler, or PostgreSQL itself, may have no room for the probe while it serves the pool.
        if (isCrowding(error) && primary.hasAnsweredLately) return 'ok';
        return replicas?.choose(0n) ? 'read-only' : 'unavailable';
      } finally {
        looking = undefined;
      }
    };
    let looking: Promise<Health> | undefined;
    return () => (looking ??= look());
  }

  figures(): PoolFigures[] {
    const { primary, replicas } = this.servers;
    return [primary.figures('primary'), ...(replicas?.figures() ?? [])];
  }

  /** Cuts off whatever still runs, which PostgreSQL then rolls back. */
  async close(): Promise<void> {
    const { primary, replicas, apart, onClose } = this.servers;
    this.servers.isClosed = true;
    await Promise.all([primary, replicas, ...apart].map((part) => part?.close()));
    onClose?.();
  }

  private use<Result>(work: (connection: Connection) => Promise<Result>): Promise<Result> {
    const { binding, servers } = this;
    if (!binding) return servers.primary.use(work);
    const { requester } = binding;
    return requester.withinShare(() => {
      const { replica } = binding;
      if (!replica) return servers.primary.use(work, requester);
      return replica.pool.use(work, requester).catch((error: unknown) => {
        // A replica's overload is not passed on, since the writes on the primary would be next.
        if (error instanceof Unreachable) servers.replicas?.noteUnreachable(replica, error);
        else if (!REPLICA_CANNOT.test(codeOf(error) ?? '')) throw error;
        binding.replica = undefined;
        return servers.primary.use(work, requester);
      });
    });
  }
}
