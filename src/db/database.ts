import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { type SQL, sql } from 'drizzle-orm';
import pg from 'pg';
import { from as copyFrom } from 'pg-copy-streams';
import { codeOf, RequestError } from '../errors.js';
import { render, type Statement } from '../query/sql.js';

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
  /** Lifts the limit on a statement's time. */
  readonly untimed?: boolean;
  /** Reads one state of the database throughout, and writes nothing. */
  readonly snapshot?: boolean;
  /** Runs the work again if PostgreSQL ends it to break a deadlock. */
  readonly repeatable?: boolean;
}

export interface PoolFigures {
  /** `primary`, or `replica-1` and so on, in the order of the read URLs. */
  readonly name: string;
  readonly busy: number;
  readonly idle: number;
  /** Statements in the queue for a connection. */
  readonly waiting: number;
  /** Statements turned away since the start, because the queue was full or slow. */
  readonly refused: number;
  /** Statements cancelled since the start, because their client had left. */
  readonly cancelled: number;
  /** For a replica: whether it gets reads, and how far it is behind the primary. */
  readonly replica?: { readonly isUsable: boolean; readonly lagSeconds: number };
}

const CONNECTIONS = 10;
const CONNECT_MILLISECONDS = 10_000;
/** Past this many prepared statements a connection is replaced, which frees their plans. */
const MOST_PREPARED = 200;
const ATTEMPTS = 3;
const DEADLOCK = '40P01';

const asText = (text: string): string => text;
const unparsed = { getTypeParser: () => asText };

export class Database implements Session {
  private readonly pool: pg.Pool;
  /** The statements that each connection has prepared. One through a pooler would lose them, and has no entry. */
  private readonly prepared = new WeakMap<pg.ClientBase, Set<string>>();
  private readonly busy = new Set<pg.PoolClient>();

  constructor(
    private readonly connection: pg.ClientConfig,
    private readonly statementMilliseconds: number,
    connections = CONNECTIONS,
  ) {
    this.pool = new pg.Pool({
      application_name: 'jsonbql',
      ...connection,
      max: connections,
      connectionTimeoutMillis: CONNECT_MILLISECONDS,
      types: unparsed,
      onConnect: async (client) => {
        await client.query(sessionSettings(statementMilliseconds));
        if (await isDirect(client)) this.prepared.set(client, new Set());
      },
    });
    // A lost connection fails its next query. Unheard, the event would also end the process.
    this.pool.on('error', () => {});
    this.pool.on('connect', (client) => client.on('error', () => {}));
  }

  query(query: SQL): Promise<Cells[]> {
    return this.withClient((client) => run(client, query));
  }

  /** For a statement that is rendered already. One with a name is prepared, once on each connection. */
  execute({ name, text, values }: Statement): Promise<Cells[]> {
    return this.withClient((client) => {
      const names = this.prepared.get(client);
      if (name) names?.add(name);
      return send(client, { name: names && name, text, values });
    });
  }

  async transaction<Result>(
    work: (tx: Transaction) => Promise<Result>,
    options: TransactionOptions = {},
  ): Promise<Result> {
    for (let attempt = 1; ; attempt++) {
      try {
        return await this.withClient((client) => inTransaction(client, work, options));
      } catch (error) {
        if (!options.repeatable || codeOf(error) !== DEADLOCK || attempt === ATTEMPTS) throw error;
      }
    }
  }

  /** For long statements that cannot run in a transaction, such as VACUUM. */
  maintain<Result>(work: (session: Session) => Promise<Result>): Promise<Result> {
    return this.withClient(async (client) => {
      await run(client, untimedSettings(false));
      return work({ query: (query) => run(client, query) });
    }, true);
  }

  /** One connection to the primary, outside the queue, for a job that overload must not stall. The caller closes it. */
  apart(): Database {
    return new Database(this.connection, this.statementMilliseconds, 1);
  }

  figures(): PoolFigures[] {
    const { idleCount: idle, waitingCount: waiting } = this.pool;
    return [{ name: 'primary', busy: this.busy.size, idle, waiting, refused: 0, cancelled: 0 }];
  }

  /** Cuts off whatever still runs, which PostgreSQL then rolls back. */
  async close(): Promise<void> {
    const ended = this.pool.end();
    await Promise.all([...this.busy].map((client) => client.end()));
    await ended;
  }

  private async withClient<Result>(
    work: (client: pg.PoolClient) => Promise<Result>,
    discard = false,
  ): Promise<Result> {
    const client = await this.pool.connect().catch((error: unknown) => {
      throw unavailable(error);
    });
    this.busy.add(client);
    let isLost = false;
    try {
      return await work(client);
    } catch (error) {
      isLost = codeOf(error) === 'UNAVAILABLE';
      throw error;
    } finally {
      this.busy.delete(client);
      client.release(discard || isLost || (this.prepared.get(client)?.size ?? 0) > MOST_PREPARED);
    }
  }
}

/** With citext off the search path, `=` would silently compare it as plain text. */
const EXTENSIONS_ON_PATH = `select set_config('search_path', concat_ws(', ', nullif(current_setting('search_path'), ''),
  string_agg(distinct extnamespace::regnamespace::text, ', ')), false)
  from pg_catalog.pg_extension where extname in ('citext', 'hstore', 'pg_trgm')`;

/**
 * Cursors and output rely on how values print. JIT compiling costs a page far more than it saves.
 * Every search of a GIN index reads all of its pending list, so requests keep that short.
 */
function sessionSettings(statementMilliseconds: number): string {
  return `set timezone = 'UTC'; set datestyle = 'ISO, YMD'; set extra_float_digits = 1; set jit = off;
    set standard_conforming_strings = on; set gin_pending_list_limit = '256kB'; set client_min_messages = error;
    set default_transaction_isolation = 'read committed'; set statement_timeout = ${statementMilliseconds};
    ${EXTENSIONS_ON_PATH}`;
}

/** With no time limit, only a look at the socket ends a statement whose client is gone. Windows cannot look. */
function untimedSettings(isLocal: boolean): SQL {
  return sql`select set_config('statement_timeout', '0', ${isLocal}), set_config('gin_pending_list_limit', '4MB', ${isLocal}),
    case when version() !~* 'windows|visual c|msvc|mingw'
    then set_config('client_connection_check_interval', '1s', ${isLocal}) end`;
}

/** A pooler makes up the process id that it gives its client. */
async function isDirect(client: pg.ClientBase): Promise<boolean> {
  const { rows } = await client.query<{ pid: string }>('select pg_backend_pid() as pid');
  return 'processID' in client && String(client.processID) === rows[0]?.pid;
}

function run(client: pg.ClientBase, query: SQL): Promise<Cells[]> {
  return send(client, render(query));
}

async function send(client: pg.ClientBase, statement: Statement): Promise<Cells[]> {
  try {
    return (await client.query<(string | null)[]>({ ...statement, rowMode: 'array' })).rows;
  } catch (error) {
    throw classify(error);
  }
}

async function inTransaction<Result>(
  client: pg.ClientBase,
  work: (tx: Transaction) => Promise<Result>,
  { untimed, snapshot }: TransactionOptions,
): Promise<Result> {
  try {
    await run(client, snapshot ? sql`begin isolation level repeatable read read only` : sql`begin`);
    if (untimed) await run(client, untimedSettings(true));
    const result = await work({
      query: (query) => run(client, query),
      copy: (statement, rows) =>
        pipeline(Readable.from([Buffer.from(rows)]), client.query(copyFrom(render(statement).text))).catch(
          (error: unknown) => {
            throw classify(error);
          },
        ),
    });
    await run(client, sql`commit`);
    return result;
  } catch (error) {
    if (codeOf(error) !== 'UNAVAILABLE') await run(client, sql`rollback`);
    throw error;
  }
}

/** A statement's own error stays as it is. Anything else means that the connection is gone. */
function classify(error: unknown): unknown {
  const endsConnection = !(error instanceof pg.DatabaseError) || /^(08|57P)/.test(error.code ?? '');
  return endsConnection ? unavailable(error) : error;
}

function unavailable(cause: unknown): RequestError {
  const error = new RequestError('UNAVAILABLE', 'The database cannot be reached; try again in a moment.');
  error.cause = cause;
  return error;
}
