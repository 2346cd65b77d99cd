import type { IncomingMessage, ServerResponse } from 'node:http';
import type { Duplex } from 'node:stream';
import type { DocumentNode } from 'graphql';
import { createYoga } from 'graphql-yoga';
import { LRUCache } from 'lru-cache';
import type { FullConfig } from '../config.js';
import { LiveSchema } from '../graphql/typed/live-schema.js';
import type { Logger } from '../log.js';
import type { Store } from '../store/store.js';
import { createAuthentication, useAuthentication } from './auth/authentication.js';
import type { VerifyToken } from './auth/tokens.js';
import { useConsole } from './console.js';
import { graphiqlOptions, renderOffline } from './graphiql.js';
import { useHealth } from './health.js';
import { useLiveSchema } from './live-schema.js';
import { createMetrics } from './monitoring/metrics.js';
import { useMetricsRoute } from './monitoring/metrics-route.js';
import { useRequestMonitoring } from './monitoring/requests.js';
import { useOperationGuards } from './operation/guards.js';
import { useQueryLimits } from './operation/query-limits.js';
import { useOperationDatabase } from './operation-database.js';
import { createOrigins, useOriginGuard } from './origins.js';
import { useRateLimit } from './rate-limit.js';
import { useExactRequestParser } from './request-parser.js';
import { useResults } from './results.js';
import { createSockets } from './websocket/sockets.js';

export const DEFAULT_PATH = '/graphql';

export interface App {
  /** A listener for `node:http`, Express and the like. Mount it before any body parser, which would round numbers. */
  handler(request: IncomingMessage, response: ServerResponse): void;
  /** The same for servers that speak the Fetch API. */
  fetch(request: Request): Promise<Response>;
  /** A listener for the `upgrade` event of `node:http`, which serves graphql-ws. */
  upgrade(request: IncomingMessage, socket: Duplex, head: Buffer): void;
  /** Ends every subscription with an error, and closes the WebSockets. Call it before you wait for requests to end. */
  closeStreams(): Promise<void>;
}

export interface AppOptions {
  readonly path?: string;
  readonly graphiql?: boolean;
  readonly console?: boolean;
  /** Opens GraphiQL with examples on the demo data. */
  readonly demo?: boolean;
  /** The address that the server listens on, by which clients may name it. */
  readonly host?: string;
  /** Left out: there is no authentication. */
  readonly verifyToken?: VerifyToken;
}

/** Yoga's own caches count queries and not their size, and a query may hold megabytes of literals. */
function cacheByQuery<Value extends object>(): LRUCache<string, Value> {
  return new LRUCache({
    max: 1000,
    maxSize: 1_000_000,
    maxEntrySize: 100_000,
    sizeCalculation: (_value, query) => query.length + 1,
  });
}

export function createApp(store: Store, config: FullConfig, log: Logger, options: AppOptions = {}): App {
  const { limits } = config;
  const { path = DEFAULT_PATH, graphiql = true, demo = false } = options;
  const authentication = createAuthentication(store, options.verifyToken);
  const origins = createOrigins(config, log, { host: options.host, isOpen: !authentication.isOn });
  const live = new LiveSchema(store);
  const documentCache = cacheByQuery<DocumentNode>();
  const metrics = createMetrics({
    pools: () => store.db.figures(),
    subscriptions: () => store.changes.subscribers,
  });
  const yoga = createYoga({
    schema: live.current,
    graphqlEndpoint: path,
    graphiql: graphiql && graphiqlOptions(demo),
    renderGraphiQL: renderOffline,
    parserAndValidationCache: { documentCache, errorCache: cacheByQuery() },
    // The plugins below do these jobs.
    cors: false,
    logging: false,
    maskedErrors: false,
    multipart: false,
    landingPage: false,
    healthCheckEndpoint: '/health/live',
    plugins: [
      useRequestMonitoring(config.logLevel, log, metrics),
      useOriginGuard(origins),
      useHealth(store.db),
      options.console === false ? {} : useConsole(path, graphiql),
      useAuthentication(store, authentication),
      useRateLimit(config.rateLimit),
      useMetricsRoute(config.metrics, metrics, authentication),
      useExactRequestParser(limits),
      useLiveSchema(live, () => documentCache.clear()),
      useQueryLimits(limits),
      useOperationGuards(limits),
      useOperationDatabase(store, config.database),
      useResults(limits, log),
    ],
  });
  const sockets = createSockets({
    path,
    origins,
    limits,
    fetch: async (url, init, req) => yoga.fetch(url, init, { req }),
  });
  return {
    upgrade: sockets.upgrade,
    async closeStreams() {
      await Promise.all([store.changes.close(), sockets.close()]);
    },
    handler(request, response) {
      // Yoga would throw before any plugin could answer.
      if (URL.canParse(`http://${request.headers.host ?? 'localhost'}`)) void yoga(request, response);
      else response.writeHead(400).end();
    },
    async fetch(request) {
      // Yoga answers with a look-alike, which frameworks that test for a real Response refuse.
      const response = await yoga.fetch(request);
      return new Response(await bodyOf(response), {
        status: response.status,
        headers: [...response.headers],
      });
    },
  };
}

async function bodyOf(response: Response): Promise<BodyInit | null> {
  if (response.status === 204 || response.status === 304) return null;
  if (!response.body || !response.headers.get('content-type')?.startsWith('text/event-stream'))
    return response.arrayBuffer();
  const { body } = response;
  const chunks = body[Symbol.asyncIterator]();
  return new ReadableStream({
    async pull(controller) {
      const { done, value } = await chunks.next();
      if (done) controller.close();
      else controller.enqueue(value);
    },
    cancel: () => body.cancel(),
  });
}
