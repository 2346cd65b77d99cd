import { setTimeout as sleep } from 'node:timers/promises';
import type { Database } from '../../db/database.js';
import { RequestError } from '../../errors.js';
import type { Limits } from '../../limits.js';
import { Audience, HURRIED_MILLISECONDS } from './audience.js';
import { pruneChanges, releaseLeases, renewLeases, takeLease } from './leases.js';
import { batchesOf, readSince, type Span } from './log.js';

interface Watch {
  readonly audience: Audience;
  readonly leasing: Promise<void>;
  leaseId?: string;
  /** Subscribers, and those on their way. */
  users: number;
}

// NOTIFY is not used to save the polling: it makes commits take turns, and a pooler never delivers it.
const POLL_MILLISECONDS = 50;
const RENEW_MILLISECONDS = 5000;
/** A told change stays in the log for this many renewals, for readers that have yet to fetch its document. */
const KEPT_RENEWALS = 6;
const BATCH_CHANGES = 1000;

/** Follows the change log on connections of its own, from the first subscriber until the last, or until a fault. */
export class Listener {
  /** Resolves once it has given back its leases and its connections. */
  readonly stopped: Promise<void>;
  private readonly connection: Database;
  private readonly hurried: Database;
  private readonly watches = new Map<string, Watch>();
  /** The first snapshot, and then that of each renewal. The log is kept from the oldest on. */
  private readonly kept: string[] = [];
  private readonly joining: (() => void)[] = [];
  private snapshot: string | undefined;
  private renewAt = Date.now() + RENEW_MILLISECONDS;
  private pruning: Promise<void> | undefined;
  private isStopping = false;

  constructor(
    private readonly db: Database,
    private readonly limits: Limits,
    /** Called at once when it will take no more subscribers. */
    private readonly onStop: (fault: unknown) => void,
  ) {
    this.connection = db.apart();
    this.hurried = db.apart({
      statementMilliseconds: Math.min(HURRIED_MILLISECONDS, limits.statementMilliseconds),
    });
    this.stopped = this.follow().then(
      () => this.cleanUp(),
      (fault: unknown) => {
        this.stop(fault);
        return this.cleanUp();
      },
    );
  }

  /**
   * Calls `join` between two reads of the log, once the collection's changes are logged. Whatever commits after
   * that is told to its audience. Returns how to give the collection up.
   */
  watch(collection: string, join: (audience: Audience) => void, fail: (error: unknown) => void): () => void {
    const watch = this.watches.get(collection) ?? this.newWatch(collection);
    watch.users++;
    watch.leasing.then(() => this.joining.push(() => join(watch.audience)), fail);
    return () => {
      watch.users--;
    };
  }

  stop(fault?: unknown): void {
    if (this.isStopping) return;
    this.isStopping = true;
    this.onStop(fault);
  }

  private newWatch(collection: string): Watch {
    const leasing = takeLease(this.db, collection, this.limits.statementMilliseconds).then(
      (id) => {
        watch.leaseId = id;
      },
      (error: unknown) => {
        this.watches.delete(collection);
        throw error;
      },
    );
    const watch: Watch = {
      audience: new Audience({ hurried: this.hurried, patient: this.db }),
      leasing,
      users: 0,
    };
    this.watches.set(collection, watch);
    return watch;
  }

  private async follow(): Promise<void> {
    while (!this.isStopping) {
      const joiners = this.joining.splice(0);
      const { snapshot, spans } = await readSince(this.connection, this.snapshot);
      for (const [collection, own] of spans) await this.tell(collection, own);
      if (this.snapshot === undefined) this.kept.push(snapshot);
      this.snapshot = snapshot;
      for (const join of joiners) join();
      await this.renewIfDue();
      if (this.joining.length === 0) await sleep(POLL_MILLISECONDS);
    }
  }

  private async tell(collection: string, spans: readonly Span[]): Promise<void> {
    const audience = this.watches.get(collection)?.audience;
    if (!audience) return;
    for (const [index, batch] of [...batchesOf(spans, BATCH_CHANGES)].entries()) {
      if (index > 0) await audience.letReadersCatchUp();
      if (this.isStopping) return;
      await audience.tell(batch);
      await this.renewIfDue();
    }
  }

  private async renewIfDue(): Promise<void> {
    if (Date.now() < this.renewAt || this.snapshot === undefined) return;
    this.renewAt = Date.now() + RENEW_MILLISECONDS;
    const unused = [...this.watches].filter(([, { users, leaseId }]) => users === 0 && leaseId);
    for (const [collection] of unused) this.watches.delete(collection);
    if (this.watches.size === 0) this.stop();
    await releaseLeases(this.connection, leasesOf(unused.map(([, watch]) => watch)));

    this.kept.push(this.snapshot);
    const [oldest = this.snapshot] = this.kept;
    if (this.kept.length > KEPT_RENEWALS) this.kept.shift();
    if (!(await renewLeases(this.connection, leasesOf([...this.watches.values()]), oldest)))
      throw new RequestError('UNAVAILABLE', 'The database has stopped logging changes for this server.');
    // Whichever server prunes next makes up for a failure.
    this.pruning ??= pruneChanges(this.db)
      .catch(() => {})
      .finally(() => {
        this.pruning = undefined;
      });
  }

  /** A lease that cannot be given back runs out by itself. */
  private async cleanUp(): Promise<void> {
    await this.pruning;
    await releaseLeases(this.connection, leasesOf([...this.watches.values()]))
      .then(() => pruneChanges(this.connection))
      .catch(() => {});
    await Promise.all([this.connection.close(), this.hurried.close()]);
  }
}

function leasesOf(watches: readonly Watch[]): string[] {
  return watches.flatMap(({ leaseId }) => leaseId ?? []);
}
