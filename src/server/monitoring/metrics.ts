import { Counter, collectDefaultMetrics, Gauge, Histogram, Registry } from 'prom-client';
import type { PoolFigures } from '../../db/database.js';
import type { Trace } from './trace.js';

/** Read at each scrape. */
export interface MetricSources {
  pools(): readonly PoolFigures[];
  subscriptions(): number;
}

/** No label takes a client's text, so the number of series is bounded. */
export interface Metrics {
  countResponse(status: number): void;
  countOperation(type: Trace['type'], code: Trace['code'], seconds: number): void;
  /** In Prometheus's text format. */
  text(): Promise<string>;
}

const SECONDS = [0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10];

let processRegistry: Registry | undefined;

/** Its observers cannot be stopped, so all the apps of a process share them, and they start at the first scrape. */
function processMetrics(): Promise<string> {
  if (!processRegistry) {
    processRegistry = new Registry();
    collectDefaultMetrics({ register: processRegistry });
  }
  return processRegistry.metrics();
}

export function createMetrics(sources: MetricSources): Metrics {
  const registry = new Registry();
  const named = <Label extends string>(name: string, help: string, ...labelNames: Label[]) => ({
    name: `jsonbql_${name}`,
    help,
    labelNames,
    registers: [registry],
  });
  const responses = new Counter(named('responses_total', 'Responses of every route.', 'status'));
  const operations = new Counter(
    named('operations_total', 'GraphQL requests, by their outcome.', 'type', 'code'),
  );
  const durations = new Histogram({
    ...named('operation_duration_seconds', "Time from a GraphQL request's start to its response.", 'type'),
    buckets: SECONDS,
  });
  const subscriptions = new Gauge(named('subscriptions', 'Subscriptions that are open.'));
  const connections = new Gauge(named('pool_connections', 'Connections to PostgreSQL.', 'pool', 'state'));
  const waiting = new Gauge(named('pool_waiting', 'Statements in the queue for a connection.', 'pool'));
  const refused = new Counter(
    named('pool_refused_total', 'Statements that found the queue full or slow.', 'pool'),
  );
  const cancelled = new Counter(named('pool_cancelled_total', 'Statements whose client left.', 'pool'));
  const usable = new Gauge(named('replica_usable', 'Whether a replica gets reads.', 'pool'));
  const lag = new Gauge(named('replica_lag_seconds', 'How far a replica is behind the primary.', 'pool'));

  const readSources = (): void => {
    subscriptions.set(sources.subscriptions());
    // A counter cannot be set.
    refused.reset();
    cancelled.reset();
    for (const { name: pool, replica, ...figures } of sources.pools()) {
      connections.set({ pool, state: 'busy' }, figures.busy);
      connections.set({ pool, state: 'idle' }, figures.idle);
      waiting.set({ pool }, figures.waiting);
      refused.inc({ pool }, figures.refused);
      cancelled.inc({ pool }, figures.cancelled);
      if (!replica) continue;
      usable.set({ pool }, Number(replica.isUsable));
      lag.set({ pool }, replica.lagSeconds);
    }
  };

  return {
    countResponse: (status) => responses.inc({ status }),
    countOperation(knownType, code, seconds) {
      const type = knownType ?? 'unknown';
      operations.inc({ type, code: code ?? 'OK' });
      durations.observe({ type }, seconds);
    },
    async text() {
      readSources();
      return (await Promise.all([registry.metrics(), processMetrics()])).join('\n');
    },
  };
}
