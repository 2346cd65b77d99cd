import { setTimeout as sleep } from 'node:timers/promises';
import { RequestError } from '../errors.js';
import type { Limits } from '../limits.js';

const LARGE_BYTES = 1024 * 1024;
const POLL_MILLISECONDS = 20;

/** Keeps large requests from filling the heap together. One waits as bytes, outside the heap, until there is room to parse it. */
export class LargeBodies {
  private readonly admitted = new Map<Request, number>();

  constructor(private readonly limits: Limits) {}

  /** Returns a promise only for a large body. Its request must be released. */
  admit(request: Request, bytes: number): Promise<void> | undefined {
    return bytes < LARGE_BYTES ? undefined : this.waitForRoom(request, bytes);
  }

  release(request: Request): void {
    this.admitted.delete(request);
  }

  private async waitForRoom(request: Request, bytes: number): Promise<void> {
    const { bodyBytes, statementMilliseconds } = this.limits;
    const deadline = Date.now() + statementMilliseconds;
    while ([...this.admitted.values()].reduce((sum, held) => sum + held, bytes) > bodyBytes) {
      if (Date.now() > deadline || request.signal.aborted)
        throw new RequestError(
          'UNAVAILABLE',
          'The server is busy with other large requests; try again in a moment.',
        );
      await sleep(POLL_MILLISECONDS);
    }
    this.admitted.set(request, bytes);
  }
}
