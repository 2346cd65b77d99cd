import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { stringifyJson } from '../../json/stringify.js';
import { request } from '../api/client.js';
import type { Operation } from './operation.js';
import { askConnection, connectionQuery, type Listing } from './page-query.js';

let lastInLine: Promise<unknown> = Promise.resolve();

/** A summary holds until a change or a refresh says otherwise: another order does not count it again. */
export const SUMMARY_CACHE = { staleTime: Number.POSITIVE_INFINITY, gcTime: 20_000 };

/** Facets read every match. They take turns, so that the grid always finds a free connection. */
export function askInTurn<Data>({ query, variables }: Operation, signal: AbortSignal): Promise<Data> {
  const answer = lastInLine.then(() => request<Data>(query, variables, { signal }));
  lastInLine = answer.catch(() => {});
  return answer;
}

export interface Count {
  readonly value: number;
  readonly isExact: boolean;
}

/** The estimate at once, and the true count once it is `enabled` and has come. */
export function useCount({ dataset, where }: Listing, enabled: boolean): Count | undefined {
  const estimateQuery = connectionQuery('Estimate', { dataset, where }, () => 'count: estimatedCount');
  const totalQuery = connectionQuery('Count', { dataset, where }, () => 'count: totalCount');
  const estimate = useQuery({
    queryKey: ['estimate', stringifyJson(estimateQuery)],
    queryFn: ({ signal }) => askConnection<{ count: number }>(estimateQuery, signal),
    placeholderData: keepPreviousData,
  });
  const total = useQuery({
    queryKey: ['summary', stringifyJson(totalQuery)],
    queryFn: ({ signal }) => askConnection<{ count: number }>(totalQuery, signal),
    enabled,
    ...SUMMARY_CACHE,
  });
  if (total.data) return { value: total.data.count, isExact: total.isFetching || !total.isStale };
  return estimate.data && { value: estimate.data.count, isExact: false };
}
