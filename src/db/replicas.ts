import type pg from 'pg';
import { messageOf } from '../errors.js';
import type { Logger } from '../log.js';
import { Pool, type PoolFigures, type PoolOptions } from './pool.js';
import { causeOf } from './unavailable.js';
import type { Position } from './wal-position.js';
import { type State, Watch } from './watch.js';

/** Ten minutes of looks at a busy primary. Beyond that, a lag is known only roughly. */
const MOST_SAMPLES = 3000;

const IDENTITY = "(select system_identifier from pg_control_system()) || ' ' || current_database()";
const PRIMARY_STATE = `select pg_current_wal_flush_lsn(), ${IDENTITY}`;
const REPLICA_STATE = `select case when pg_is_in_recovery() then pg_last_wal_replay_lsn() end, ${IDENTITY}`;

export interface Replica {
  readonly name: string;
  readonly pool: Pool;
  position: Position;
  lagMilliseconds: number;
  /** `unknown` before the first look. */
  condition: 'unknown' | 'usable' | 'unreachable' | 'lagging' | 'foreign';
}

/** Knows how far each replica has come, and which may be read. */
export class Replicas {
  private readonly replicas: readonly Replica[];
  private readonly primaryWatch: Watch;
  private readonly watches: readonly Watch[];
  private identity: State['identity'];
  /**
   * Where the primary has been, and when it was first seen there. A replica's own figures cannot tell an idle
   * primary from a broken link.
   */
  private samples: { readonly position: Position; readonly at: number }[] = [];
  private turn = 0;

  constructor(
    private readonly options: PoolOptions,
    connections: readonly pg.ClientConfig[],
    private readonly log?: Logger,
  ) {
    this.replicas = connections.map((connection, index) => ({
      name: `replica-${index + 1}`,
      pool: new Pool({ ...options, connection }),
      position: 0n,
      lagMilliseconds: 0,
      condition: 'unknown',
    }));
    this.primaryWatch = new Watch(options, PRIMARY_STATE, (state) => this.notePrimary(state));
    this.watches = this.replicas.map(
      (replica) =>
        new Watch(
          replica.pool.options,
          REPLICA_STATE,
          (state) => this.noteReplica(replica, state),
          (error) => {
            this.noteUnreachable(replica, error);
            // What runs there may never be answered. Cut off, it runs again on the primary.
            replica.pool.cutOff(new Error(messageOf(causeOf(error))));
          },
        ),
    );
  }

  /** Resolves after a first look at each. */
  async start(): Promise<void> {
    await this.primaryWatch.look();
    await Promise.all(this.watches.map((watch) => watch.look()));
  }

  /** The usable ones that have reached this position take turns. */
  choose(atLeast: Position): Replica | undefined {
    const fit = this.replicas.filter(
      ({ condition, position }) => condition === 'usable' && position >= atLeast,
    );
    return fit[this.turn++ % fit.length];
  }

  /** It gets no reads until a look finds it well. */
  noteUnreachable(replica: Replica, error: unknown): void {
    this.change(replica, 'unreachable', `it cannot be reached (${messageOf(causeOf(error))})`);
  }

  figures(): PoolFigures[] {
    return this.replicas.map(({ name, pool, condition, lagMilliseconds }) => ({
      ...pool.figures(name),
      replica: { isUsable: condition === 'usable', lagSeconds: lagMilliseconds / 1000 },
    }));
  }

  async close(): Promise<void> {
    const parts = [this.primaryWatch, ...this.watches, ...this.replicas.map(({ pool }) => pool)];
    await Promise.all(parts.map((part) => part.close()));
  }

  private notePrimary({ position = 0n, identity }: State): void {
    this.identity = identity;
    // After a failover the primary may be behind what the old one had reached.
    this.samples = this.samples.filter(
      (sample) =>
        sample.position <= position && this.replicas.some((replica) => replica.position < sample.position),
    );
    if (this.samples.length >= MOST_SAMPLES) this.samples.splice(1, 1);
    if (this.samples.at(-1)?.position !== position) this.samples.push({ position, at: performance.now() });
  }

  private noteReplica(replica: Replica, { position, identity }: State): void {
    if (this.identity === undefined) return;
    if (position === undefined || identity !== this.identity) {
      this.change(replica, 'foreign', "it is not a streaming replica of the primary's database");
      return;
    }
    const missed = this.samples.find((sample) => sample.position > position);
    replica.position = position;
    replica.lagMilliseconds = missed ? performance.now() - missed.at : 0;
    const allowed = this.options.replicaLagMilliseconds;
    if (replica.lagMilliseconds <= allowed) this.change(replica, 'usable');
    else this.change(replica, 'lagging', `it is more than ${allowed} ms behind the primary`);
  }

  /** A replica is logged by its name, since its URL may hold a password. */
  private change(replica: Replica, condition: Replica['condition'], reason?: string): void {
    if (replica.condition === condition) return;
    replica.condition = condition;
    if (reason) this.log?.warn({ replica: replica.name }, `A replica gets no reads: ${reason}.`);
    else this.log?.info({ replica: replica.name }, 'A replica gets reads.');
  }
}
