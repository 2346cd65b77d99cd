import type { Database } from '../../db/database.js';
import { RequestError } from '../../errors.js';
import { enforce, type Limits } from '../../limits.js';
import type { Projection } from '../../query/projection.js';
import { Images } from './images.js';
import { Listener } from './listener.js';
import type { Interest } from './log.js';
import { Subscriber } from './subscriber.js';

export interface Wish extends Interest {
  readonly collection: string;
  /** The subject of the caller's token. */
  readonly subject?: string;
  /** What to read of each document. Left out: nothing. */
  readonly projection?: Projection;
}

/** Tells this server's subscribers what any server, or plain SQL, has committed. With none, it does nothing. */
export class ChangeFeed {
  /** Each with its subject. */
  private readonly open = new Map<Subscriber, string | undefined>();
  private readonly listeners = new Set<Listener>();
  private readonly images: Images;
  private listener: Listener | undefined;
  private isClosed = false;

  constructor(
    private readonly db: Database,
    private readonly limits: Limits,
  ) {
    this.images = new Images(db, limits);
  }

  get subscribers(): number {
    return this.open.size;
  }

  /** Resolves once every later commit will be told. */
  async subscribe({ collection, subject, projection, ...interest }: Wish): Promise<Subscriber> {
    if (this.isClosed) throw cutOff('The server is stopping');
    enforce(this.limits, 'subscriptions', this.open.size + 1, 'The number of subscriptions on this server');
    if (subject !== undefined) {
      const own = [...this.open.values()].filter((other) => other === subject);
      enforce(this.limits, 'subjectSubscriptions', own.length + 1, 'The number of your subscriptions');
    }
    return new Promise((resolve) => {
      let leaveAudience = (): void => {};
      const subscriber = new Subscriber(
        collection,
        this.limits,
        projection && this.images.readerFor(projection),
        () => {
          this.open.delete(subscriber);
          leaveAudience();
          leaveCollection();
          // One that ends before it has joined starts with its error.
          resolve(subscriber);
        },
      );
      this.open.set(subscriber, subject);
      this.listener ??= this.newListener();
      const leaveCollection = this.listener.watch(
        collection,
        (audience) => {
          if (this.open.has(subscriber)) leaveAudience = audience.add(subscriber, interest);
          resolve(subscriber);
        },
        (error) => subscriber.end(error),
      );
    });
  }

  /** Ends every stream with an error, so that its client knows to subscribe elsewhere. */
  async close(): Promise<void> {
    this.isClosed = true;
    this.listener?.stop();
    await Promise.all([...this.listeners].map(({ stopped }) => stopped));
  }

  private newListener(): Listener {
    const listener = new Listener(this.db, this.limits, (fault) => {
      this.listener = undefined;
      const error = cutOff(this.isClosed ? 'The server is stopping' : 'The server has lost track of changes');
      error.cause = fault;
      for (const subscriber of this.open.keys()) subscriber.end(error);
    });
    this.listeners.add(listener);
    void listener.stopped.then(() => this.listeners.delete(listener));
    return listener;
  }
}

function cutOff(reason: string): RequestError {
  return new RequestError('UNAVAILABLE', `${reason}; subscribe again, and read afresh.`);
}
