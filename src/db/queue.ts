import type { DatabaseSettings } from './settings.js';
import { Abandoned, Overloaded } from './unavailable.js';

/** One operation, as the queues know it. */
export class Requester {
  /** Once one of its statements is refused the rest are too, since each would wait just as long again. */
  refusal?: Overloaded;
  /** An operation that has begun, and may have written, is not turned away by a full queue. */
  hasBegun = false;
  private running = 0;
  private readonly held = new Set<() => void>();

  /** `share` is how many of its statements may run or queue at once, so that its aliases cannot fill either. */
  constructor(
    private readonly share: number,
    private readonly signal: AbortSignal,
  ) {}

  get hasLeft(): boolean {
    return this.signal.aborted;
  }

  async withinShare<Result>(work: () => Promise<Result>): Promise<Result> {
    if (this.running < this.share) this.running++;
    else await new Promise<void>((resolve) => this.held.add(resolve));
    try {
      return await work();
    } finally {
      const [next] = this.held;
      if (next) this.held.delete(next);
      else this.running--;
      next?.();
    }
  }
}

interface Waiter {
  readonly requester?: Requester;
  readonly since: number;
  resolve(): void;
  reject(error: Error): void;
}

/** Hands out a pool's places, first come first served. */
export class Queue {
  refused = 0;
  private taken = 0;
  private readonly waiters = new Set<Waiter>();

  constructor(private readonly settings: DatabaseSettings) {}

  get length(): number {
    return this.waiters.size;
  }

  get isIdle(): boolean {
    return this.taken === 0;
  }

  /** Returns a promise only if there is a wait. Whoever gets a place must `leave`. */
  enter(requester?: Requester): Promise<void> | undefined {
    if (requester?.hasLeft) throw new Abandoned();
    if (requester?.refusal) throw requester.refusal;
    if (this.taken < this.settings.connections) {
      this.taken++;
      if (requester) requester.hasBegun = true;
      return undefined;
    }
    if (this.length >= this.settings.queueLength && !requester?.hasBegun)
      throw this.refuse('queueLength', requester);
    return new Promise((resolve, reject) => {
      this.waiters.add({ requester, since: performance.now(), resolve, reject });
    });
  }

  leave(): void {
    const [next] = this.waiters;
    if (!next) {
      this.taken--;
      return;
    }
    this.waiters.delete(next);
    if (next.requester) next.requester.hasBegun = true;
    next.resolve();
  }

  /** Sends away those that have waited too long, and those whose client has left. */
  sweep(): void {
    const oldest = performance.now() - this.settings.queueMilliseconds;
    for (const waiter of this.waiters) {
      const { requester, since } = waiter;
      if (since > oldest && !requester?.hasLeft) continue;
      this.waiters.delete(waiter);
      waiter.reject(requester?.hasLeft ? new Abandoned() : this.refuse('queueMilliseconds', requester));
    }
  }

  rejectAll(error: Error): void {
    for (const { reject } of this.waiters) reject(error);
    this.waiters.clear();
  }

  private refuse(setting: 'queueLength' | 'queueMilliseconds', requester?: Requester): Overloaded {
    this.refused++;
    const refusal = new Overloaded(setting, this.settings);
    if (requester) requester.refusal = refusal;
    return refusal;
  }
}
