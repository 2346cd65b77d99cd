import { createHash } from 'node:crypto';
import type { IncomingMessage } from 'node:http';
import type { Plugin } from 'graphql-yoga';
import { LRUCache } from 'lru-cache';
import { RequestError } from '../errors.js';
import type { RateLimit } from '../monitoring-config.js';
import { subjectOf } from './auth/authentication.js';
import { clientAddress } from './client-address.js';
import { refuse } from './refusal.js';

/** Past this many clients, the one that has been quiet the longest starts afresh. */
const MOST_CLIENTS = 100_000;
const LONGEST_SUBJECT = 100;

/**
 * A token bucket for each client, kept as the time at which it is full again. It comes after the health routes, and
 * after the token is read. A bad token is refused later, and so counts against its address.
 */
export function useRateLimit(settings: RateLimit | undefined): Plugin<object, { req?: IncomingMessage }> {
  if (!settings) return {};
  const { requests, seconds } = settings;
  const interval = (seconds * 1000) / requests;
  const fullAt = new LRUCache<string, number>({ max: MOST_CLIENTS });

  return {
    onRequest(event) {
      const { request, serverContext } = event;
      const subject = subjectOf(request);
      const client =
        subject === undefined
          ? clientAddress(request.headers, serverContext.req?.socket.remoteAddress, settings)
          : `subject ${subject.length > LONGEST_SUBJECT ? createHash('sha256').update(subject).digest('hex') : subject}`;
      const now = performance.now();
      const owed = Math.max((fullAt.get(client) ?? now) - now, 0);
      const wait = owed - (requests - 1) * interval;
      if (wait <= 0) {
        fullAt.set(client, now + owed + interval);
        return;
      }
      const retryAfterSeconds = Math.ceil(wait / 1000);
      const message = `The rate limit is ${requests} requests in ${seconds} s; try again in ${retryAfterSeconds} s.`;
      const error = new RequestError('LIMIT_EXCEEDED', message, {
        limit: 'rateLimit',
        maximum: requests,
        retryAfterSeconds,
      });
      refuse(event, 429, error, { 'retry-after': String(retryAfterSeconds) });
    },
  };
}
