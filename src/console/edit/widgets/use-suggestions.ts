import { useDebouncedValue } from '@mantine/hooks';
import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { useId, useState } from 'react';
import type { Field, Suggestion } from '../model/field.js';

/** Asks only once `start` has been called. A failure means no suggestions, and nothing worse. */
export function useSuggestions(
  { suggest }: Field,
  text: string,
): { suggestions: Suggestion[]; start: () => void } {
  const [isStarted, setStarted] = useState(false);
  const [settled] = useDebouncedValue(text, 150);
  const { data = [] } = useQuery({
    queryKey: ['suggestions', useId(), settled],
    queryFn: ({ signal }) => suggest?.(settled, signal) ?? [],
    enabled: isStarted,
    placeholderData: keepPreviousData,
    staleTime: 'static',
    gcTime: 0,
  });
  return { suggestions: data, start: () => setStarted(true) };
}
