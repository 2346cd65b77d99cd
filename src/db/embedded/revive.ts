import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '../../errors.js';
import type { Logger } from '../../log.js';
import type { EmbeddedDatabase } from './embedded.js';

/** Recovery can take minutes, and a request should not wait for that. */
const WAIT_MS = 3000;
/** So that a PostgreSQL that cannot start, as on a full disk, is not started for every request. */
const REST_MS = 5000;

/** Returns what to call when no connection can be made. All who call it meanwhile share one attempt. */
export function reviver(embedded: EmbeddedDatabase, log?: Logger): () => Promise<void> {
  let wait: Promise<void> | undefined;
  let restsUntil = 0;
  const attempt = async (): Promise<void> => {
    try {
      if (await embedded.revive())
        log?.warn({}, 'The embedded PostgreSQL had stopped, and is running again.');
    } catch (error) {
      restsUntil = performance.now() + REST_MS;
      log?.error({ reason: messageOf(error) }, 'The embedded PostgreSQL has stopped, and does not start.');
    } finally {
      wait = undefined;
    }
  };
  return async () => {
    if (performance.now() < restsUntil) return;
    wait ??= Promise.race([attempt(), sleep(WAIT_MS, undefined, { ref: false })]);
    await wait;
  };
}
