import { type UseQueryResult, useQuery } from '@tanstack/react-query';
import { useMemo } from 'react';
import { stringifyJson } from '../../json/stringify.js';
import type { Json, JsonObject } from '../../json/value.js';
import { hasCode, request } from '../api/client.js';
import { type Dataset, keyOf, rowId, selectionOf, sourceId } from './dataset.js';
import { block, QueryWriter } from './operation.js';
import { withAllowedSize } from './page-limit.js';
import { CHEAP_TO_SCAN, type KnownPath, Profile, readPath, type Sample } from './profile.js';

const FIRST_LOOK = 3;
const SAMPLE_ROWS = 100;
const SAMPLE_BYTES = 500_000;
const SHAPE =
  'query Shape($name: String!) { collection(name: $name) { shape(sample: 300) { path share examples } } }';

/** The server's `shape` looks at every key, so the grid of a large collection does not wait for it. */
export function useProfile(
  dataset: Dataset,
): Pick<UseQueryResult, 'error' | 'refetch'> & { profile?: Profile } {
  const id = sourceId(dataset.source);
  const { data, error, refetch } = useQuery({
    queryKey: ['profile', id],
    async queryFn({ signal }) {
      const glance = await loadEnds(dataset, FIRST_LOOK, signal);
      const [sample, paths] = await Promise.all([
        widen(dataset, glance, signal),
        glance.isWhole || glance.size > CHEAP_TO_SCAN ? [] : loadShape(dataset, signal),
      ]);
      return new Profile(dataset, sample, paths);
    },
    staleTime: 60_000,
  });
  const { data: latePaths } = useQuery({
    queryKey: ['shape', id],
    queryFn: ({ signal }) => loadShape(dataset, signal),
    enabled: data !== undefined && data.sample.size > CHEAP_TO_SCAN,
    staleTime: 60_000,
  });
  const profile = useMemo(
    () => (data && latePaths?.length ? new Profile(data.dataset, data.sample, latePaths) : data),
    [data, latePaths],
  );
  return { profile, error, refetch };
}

/** Rows from both ends of the key. */
async function loadEnds(dataset: Dataset, count: number, signal: AbortSignal): Promise<Sample> {
  const writer = new QueryWriter();
  const nodes = block('nodes', dataset.columns.map(selectionOf));
  const end = (name: string): string =>
    `${name}: ${writer.call(dataset.listField, { ...dataset.rootArguments, [name]: count })}`;
  const { query } = writer.query('Sample', [
    block(end('first'), ['estimatedCount', nodes]),
    block(end('last'), [nodes]),
  ]);
  const { first, last } = await request<{
    first: { nodes: JsonObject[]; estimatedCount: number };
    last: { nodes: JsonObject[] };
    // A column that cannot be read must not keep the others from being shown.
  }>(query, {}, { signal, partial: true });
  const rows = new Map(
    [...first.nodes, ...last.nodes].map((row) => [rowId(dataset.source, keyOf(dataset, row)), row]),
  );
  return { rows: [...rows.values()], isWhole: rows.size < 2 * count, size: first.estimatedCount };
}

/** A first look tells how many rows can be taken without moving megabytes. */
async function widen(dataset: Dataset, glance: Sample, signal: AbortSignal): Promise<Sample> {
  const affordable = Math.floor((FIRST_LOOK * SAMPLE_BYTES) / stringifyJson(glance.rows).length);
  if (glance.isWhole || affordable <= FIRST_LOOK) return glance;
  return withAllowedSize(Math.min(affordable, SAMPLE_ROWS), (count) =>
    loadEnds(dataset, count, signal),
  ).catch(ifTooMuch(glance));
}

/** The server's sample is spread over the whole collection, and so finds paths that the two ends lack. */
function loadShape(
  { source: { kind, name } }: Dataset,
  signal: AbortSignal,
): Promise<KnownPath[]> | KnownPath[] {
  if (kind !== 'collection') return [];
  type Answer = { collection: { shape: { path: string; share: number; examples: Json[] }[] } | null };
  return request<Answer>(SHAPE, { name }, { signal }).then(
    ({ collection }) =>
      (collection?.shape ?? []).map((known) => ({ ...known, path: readPath(known.path) ?? [] })),
    ifTooMuch([]),
  );
}

function ifTooMuch<Value>(fallback: Value): (error: unknown) => Value {
  return (error) => {
    if (hasCode(error, 'LIMIT_EXCEEDED') || hasCode(error, 'TIMEOUT')) return fallback;
    throw error;
  };
}
