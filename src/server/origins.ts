import { isIP } from 'node:net';
import type { Plugin } from 'graphql-yoga';
import { LRUCache } from 'lru-cache';
import type { FullConfig } from '../config.js';
import { quote } from '../errors.js';
import type { Logger } from '../log.js';

export interface Origins {
  /** Whether any page of another origin may call. */
  readonly areShared: boolean;
  isAllowed(origin: string): boolean;
  /** Why a request with these headers is refused, if it is. */
  refusal(host: string, origin: string | null): string | undefined;
}

/**
 * Keeps other sites' pages away from a server on the user's own machine. CORS alone only hides the answer, and
 * a site that points its own name at 127.0.0.1 is not another origin at all: hence the test of Host.
 * Such a site has no token, so a server with authentication answers to any name unless some are listed.
 */
export function createOrigins(
  { corsOrigins, allowedHosts }: FullConfig,
  log: Logger,
  server: { readonly host?: string; readonly isOpen: boolean },
): Origins {
  const logged = new LRUCache<string, true>({ max: 100 });
  const takesAnyHost = allowedHosts.includes('*') || (!server.isOpen && allowedHosts.length === 0);
  const isAllowed = (origin: string): boolean =>
    corsOrigins.includes(origin.toLowerCase()) || corsOrigins.includes('*');

  const reasonAgainst = (host: string, origin: string | null): string | undefined => {
    const name = host.replace(/:\d*$/, '').replace(/^\[(.*)\]$/, '$1');
    const isOurs =
      isIP(name) !== 0 ||
      /(^|\.)localhost$/.test(name) ||
      allowedHosts.includes(name) ||
      name === server.host?.toLowerCase();
    if (!isOurs && !takesAnyHost)
      return `The host ${quote(name)} is not this server's. To answer to it, add it to allowedHosts in the configuration.`;
    if (origin === null || origin.toLowerCase().replace(/^https?:\/\//, '') === host || isAllowed(origin))
      return undefined;
    const shown = /^[\w+.:/[\]-]{1,200}$/.test(origin) ? origin : quote(origin);
    return `A page at ${shown} may not call this server. To let it, start jsonbql with --cors-origin ${shown}`;
  };

  return {
    areShared: corsOrigins.length > 0,
    isAllowed,
    refusal(host, origin) {
      const message = reasonAgainst(host.toLowerCase(), origin);
      if (message === undefined) return undefined;
      if (!logged.has(message)) log.warn({}, message);
      logged.set(message, true);
      return message;
    },
  };
}

export function useOriginGuard({ areShared, isAllowed, refusal }: Origins): Plugin {
  return {
    onRequest({ request, endResponse, fetchAPI }) {
      const origin = request.headers.get('origin');
      // HTTP/2 and the Fetch API have the host in the URL alone.
      const host = request.headers.get('host') || new URL(request.url).host;
      const message = refusal(host, origin);
      if (message !== undefined) {
        endResponse(
          fetchAPI.Response.json(
            { errors: [{ message, extensions: { code: 'FORBIDDEN' } }] },
            { status: 403 },
          ),
        );
      } else if (request.method === 'OPTIONS') {
        const headers = {
          'access-control-allow-methods': 'GET, POST',
          'access-control-allow-headers':
            request.headers.get('access-control-request-headers') ?? 'content-type',
          'access-control-max-age': '600',
        };
        endResponse(new fetchAPI.Response(null, { status: 204, headers }));
      }
    },
    onResponse({ request, response }) {
      if (!areShared) return;
      const origin = request.headers.get('origin');
      response.headers.append('vary', 'Origin');
      if (origin === null || !isAllowed(origin)) return;
      response.headers.set('access-control-allow-origin', origin);
      response.headers.append('access-control-expose-headers', 'jsonbql-position');
    },
  };
}
