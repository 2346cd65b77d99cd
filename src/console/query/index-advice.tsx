import { Button } from '@mantine/core';
import { IconBolt, IconCheck } from '@tabler/icons-react';
import { type UseQueryResult, useMutation, useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { stringifyJson } from '../../json/stringify.js';
import type { Json } from '../../json/value.js';
import { request } from '../api/client.js';
import type { PageQuery } from '../data/page-query.js';
import { askConnection } from '../data/page-query.js';
import { CopyButton } from '../parts/icon-button.js';
import classes from './query.module.css';

interface Suggestion {
  readonly collection: string | null;
  readonly path: string | null;
  readonly kind: string;
  readonly reason: string;
  readonly sql: string;
}

export interface Explanation {
  readonly sql: string;
  readonly parameters: readonly Json[];
  readonly indexes: readonly string[];
  readonly suggestions: readonly Suggestion[];
}

const CREATE_INDEX = 'mutation CreateIndex($input: IndexInput!) { createIndex(input: $input) { name } }';

export function useExplanation({ explain }: PageQuery): UseQueryResult<Explanation> {
  return useQuery({
    queryKey: ['explanation', stringifyJson(explain)],
    queryFn: async ({ signal }) => (await askConnection<{ explain: Explanation }>(explain, signal)).explain,
  });
}

interface Props {
  readonly query: PageQuery;
  /** What is said before each reason. */
  readonly lead?: string;
  readonly onBuilt: () => void;
}

/** The indexes that a view lacks. That of a collection is built here; a table's is its owner's to make. */
export function IndexAdvice({ query, lead, onBuilt }: Props): ReactNode {
  const { data, refetch } = useExplanation(query);
  const build = useMutation({
    mutationFn: ({ collection, path, kind }: Suggestion) =>
      request<{ createIndex: { name: string } }>(CREATE_INDEX, { input: { collection, path, kind } }),
    onSuccess() {
      onBuilt();
      return refetch();
    },
  });
  const suggestions = data?.suggestions ?? [];

  if (build.data && suggestions.length === 0) {
    return (
      <div role="status" className={classes.advice} data-done>
        <IconCheck size={16} aria-hidden />
        <p>
          <b>The index is ready.</b> {build.data.createIndex.name}
        </p>
      </div>
    );
  }
  return suggestions.map((suggestion) => {
    const isOwn = build.variables?.sql === suggestion.sql;
    return (
      <div key={suggestion.sql} role="status" className={classes.advice}>
        <IconBolt size={16} aria-hidden />
        <p>
          {lead && <b>{lead} </b>}
          {isOwn && build.isPending
            ? 'Building the index. Reads and writes go on meanwhile.'
            : suggestion.reason}
          {isOwn && build.error && <b> {build.error.message}</b>}
          {suggestion.collection === null && <code>{suggestion.sql}</code>}
        </p>
        {suggestion.collection === null ? (
          <CopyButton label="Copy the statement" text={() => suggestion.sql} />
        ) : (
          <Button
            size="xs"
            variant="default"
            loading={isOwn && build.isPending}
            onClick={() => build.mutate(suggestion)}
          >
            Build the index
          </Button>
        )}
      </div>
    );
  });
}
