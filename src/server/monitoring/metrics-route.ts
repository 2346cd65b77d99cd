import type { Plugin } from 'graphql-yoga';
import { prometheusContentType } from 'prom-client';
import { type ErrorCode, RequestError } from '../../errors.js';
import type { MonitoringConfig } from '../../monitoring-config.js';
import type { Authentication } from '../auth/authentication.js';
import { refuse } from '../refusal.js';
import type { Metrics } from './metrics.js';

const METRICS_ROLE = 'metrics';
const STATUSES: Partial<Record<ErrorCode, number>> = { UNAUTHENTICATED: 401, FORBIDDEN: 403 };

/** `/metrics`, under whatever prefix the handler is mounted. */
export function useMetricsRoute(
  mode: MonitoringConfig['metrics'],
  metrics: Metrics,
  authentication: Authentication,
): Plugin {
  if (mode === 'off') return {};
  const requireReader = async ({ headers }: Request): Promise<void> => {
    const { caller } = await authentication.accessOf(headers.get('authorization'));
    if (caller.isAdmin || caller.roles.includes(METRICS_ROLE)) return;
    const message = `Only the roles ${METRICS_ROLE} and admin may read the metrics.`;
    throw new RequestError(headers.has('authorization') ? 'FORBIDDEN' : 'UNAUTHENTICATED', message);
  };
  const answer = async (request: Request): Promise<string> => {
    if (mode !== 'public') await requireReader(request);
    return metrics.text();
  };
  return {
    onRequest(event) {
      const { request, endResponse, fetchAPI } = event;
      if (request.method !== 'GET' || !/^[^?]*\/metrics(\?|$)/.test(request.url)) return;
      const headers = { 'content-type': prometheusContentType, 'cache-control': 'no-store' };
      return answer(request).then(
        (text) => endResponse(new fetchAPI.Response(text, { headers })),
        (error: unknown) => {
          if (!(error instanceof RequestError)) throw error;
          refuse(event, STATUSES[error.code] ?? 503, error);
        },
      );
    },
  };
}
