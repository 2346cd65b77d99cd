import type { Requester } from './requester.js';
import type { DatabaseSettings } from './settings.js';
import { Abandoned, Overloaded } from './unavailable.js';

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
