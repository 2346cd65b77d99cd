import type { RequestError } from '../errors.js';
import { type Limits, limitExceeded } from '../limits.js';

/** Rows carry the protocol's framing and their sort values, which a response need not. */
const SLACK_BYTES = 1024 * 1024;

/** One operation, as the queues know it. */
export class Requester {
  /** Once one of its statements is refused the rest are too, since each would fare the same. */
  refusal?: RequestError;
  /** An operation that has begun, and may have written, is not turned away by a full queue. */
  hasBegun = false;
  private running = 0;
  private bytes = 0;
  private readonly held = new Set<() => void>();

  /** `share` is how many of its statements may run or queue at once, so that its aliases cannot fill either. */
  constructor(
    private readonly share: number,
    private readonly signal: AbortSignal,
    private readonly limits: Limits,
  ) {}

  get hasLeft(): boolean {
    return this.signal.aborted;
  }

  /** Counts the rows that its statements are gathering, which could fill the heap before any response is measured. */
  hold(bytes: number): RequestError | undefined {
    this.bytes += bytes;
    if (this.bytes <= this.limits.responseBytes + SLACK_BYTES) return undefined;
    this.refusal ??= limitExceeded(
      this.limits,
      'responseBytes',
      this.bytes,
      'The size in bytes of the rows so far',
    );
    return this.refusal;
  }

  release(bytes: number): void {
    this.bytes -= bytes;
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
