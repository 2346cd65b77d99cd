import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { stringifyJson } from '../../json/stringify.js';
import { type Dataset, sourceId } from './dataset.js';
import type { Operation } from './operation.js';
import { askConnection, connectionQuery, type Listing } from './page-query.js';

const lastInLine = new Map<string, Promise<unknown>>();

/**
 * Counts and facets read every match. They take turns, so that the grid always finds a free connection and a free
 * core. One that has started is awaited even when nobody wants it, since PostgreSQL goes on with it anyway.
 */
export function askInTurn<Answer>(
  dataset: Dataset,
  operation: Operation,
  signal: AbortSignal,
): Promise<Answer> {
  const line = sourceId(dataset.source);
  const answer = (lastInLine.get(line) ?? Promise.resolve()).then(() => {
    signal.throwIfAborted();
    return askConnection<Answer>(operation);
  });
  lastInLine.set(
    line,
    answer.catch(() => {}),
  );
  return answer;
}

export interface Count {
  readonly value: number;
  readonly isExact: boolean;
}

/** The estimate at once, and the true count when its turn has come. */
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
    queryFn: ({ signal }) => askInTurn<{ count: number }>(dataset, totalQuery, signal),
    enabled,
  });
  if (total.data && !total.isError) return { value: total.data.count, isExact: true };
  return estimate.data && { value: estimate.data.count, isExact: false };
}
