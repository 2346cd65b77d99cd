import pg from 'pg';
import { Connection } from './connection.js';
import { Queue } from './queue.js';
import type { Requester } from './requester.js';
import type { DatabaseSettings } from './settings.js';
import { Unreachable } from './unavailable.js';

export interface PoolOptions extends DatabaseSettings {
  readonly connection: pg.ClientConfig;
  readonly statementMilliseconds: number;
  /** How long the server may take to connect, and to answer once a statement's time is up. Default: 5000. */
  readonly patienceMilliseconds?: number;
  /** Called when no connection can be made. When it resolves, one more is tried. */
  readonly revive?: () => Promise<void>;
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

const PATIENCE_MILLISECONDS = 5000;
const SWEEP_MILLISECONDS = 100;

const asText = (text: string): string => text;
const unparsed = { getTypeParser: () => asText };

/** The connections to one server, and the queue for them. */
export class Pool {
  private readonly clients: pg.Pool;
  private readonly queue: Queue;
  private readonly connections = new WeakMap<pg.PoolClient, Connection>();
  private readonly busy = new Set<Connection>();
  private readonly longestSilence: number;
  private sweeper?: NodeJS.Timeout;
  private closing?: Promise<void>;
  private cancelled = 0;
  private answeredAt = Number.NEGATIVE_INFINITY;

  constructor(readonly options: PoolOptions) {
    const { patienceMilliseconds = PATIENCE_MILLISECONDS } = options;
    this.longestSilence = options.statementMilliseconds + patienceMilliseconds;
    this.queue = new Queue(options);
    this.clients = new pg.Pool({
      application_name: 'jsonbql',
      keepAlive: true,
      keepAliveInitialDelayMillis: 30_000,
      ...options.connection,
      max: options.connections,
      connectionTimeoutMillis: patienceMilliseconds,
      types: unparsed,
    });
    // A lost connection fails its next query. Unheard, the event would also end the process.
    this.clients.on('error', () => {});
    this.clients.on('connect', (client) => client.on('error', () => {}));
  }

  /** Whether the server has done some work more lately than the longest that any statement may take. */
  get hasAnsweredLately(): boolean {
    return performance.now() - this.answeredAt < this.longestSilence;
  }

  async use<Result>(
    work: (connection: Connection) => Promise<Result>,
    requester?: Requester,
  ): Promise<Result> {
    const turn = this.queue.enter(requester);
    this.sweeper ??= setInterval(() => this.sweep(), SWEEP_MILLISECONDS);
    if (turn) await turn;
    let connection: Connection | undefined;
    try {
      connection = await this.checkOut();
      connection.requester = requester;
      const result = await work(connection);
      this.answeredAt = performance.now();
      return result;
    } finally {
      if (connection) {
        connection.requester = undefined;
        if (connection.cancelling) await connection.cancelling;
        this.checkIn(connection, connection.isReusable);
      }
      this.queue.leave();
    }
  }

  figures(name: string): PoolFigures {
    const { busy, clients, queue, cancelled } = this;
    const { length: waiting, refused } = queue;
    return { name, busy: busy.size, idle: clients.idleCount, waiting, refused, cancelled };
  }

  /** Fails whatever runs or waits. PostgreSQL rolls it back. */
  cutOff(reason: Error): void {
    this.queue.rejectAll(new Unreachable(reason));
    for (const connection of this.busy) connection.cutOff(reason);
  }

  close(): Promise<void> {
    this.closing ??= this.clients.end();
    this.cutOff(new Error('jsonbql is stopping'));
    return this.closing;
  }

  private async checkOut(): Promise<Connection> {
    const client = await this.clients.connect().catch((error: unknown) => this.connectAgain(error));
    const known = this.connections.get(client);
    const connection = known ?? new Connection(client, this.options.statementMilliseconds);
    this.busy.add(connection);
    if (known && !this.closing) return known;
    try {
      if (this.closing) throw new Error('jsonbql is stopping');
      await connection.setUp();
    } catch (error) {
      this.checkIn(connection, false);
      throw error instanceof Unreachable ? error : new Unreachable(error);
    }
    this.connections.set(client, connection);
    return connection;
  }

  private checkIn(connection: Connection, isReusable: boolean): void {
    this.busy.delete(connection);
    connection.client.release(!isReusable);
  }

  private async connectAgain(failure: unknown): Promise<pg.PoolClient> {
    const { revive } = this.options;
    if (!revive || this.closing) throw new Unreachable(failure);
    await revive();
    return this.clients.connect().catch((error: unknown) => {
      throw new Unreachable(error);
    });
  }

  /**
   * One timer watches all that runs or waits, which spares each statement a timer and a listener of its own. And a
   * quick statement whose client has left ends before it is seen, which saves its connection.
   */
  private sweep(): void {
    this.queue.sweep();
    for (const connection of this.busy) {
      if (connection.silence === undefined) continue;
      // Counted in sweeps, so that a pause of this process is not taken for the server's.
      connection.silence += SWEEP_MILLISECONDS;
      if (connection.silence > this.longestSilence) {
        connection.cutOff(new Error(`no answer within a timeout of ${this.longestSilence} ms`));
      } else if (connection.requester?.hasLeft) {
        if (!connection.cancelling) this.cancelled++;
        connection.cancel();
      }
    }
    if (this.queue.isIdle) {
      clearInterval(this.sweeper);
      this.sweeper = undefined;
    }
  }
}
