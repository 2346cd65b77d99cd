import { useQuery } from '@apollo/client/react';
import type { EarthquakeField, EarthquakeFilter } from './generated/graphql';
import { FACET } from './operations';
import { useRefresh } from './use-refresh';

interface FacetProps {
  readonly title: string;
  readonly field: EarthquakeField;
  readonly labels?: Readonly<Record<string, string>>;
  readonly where: EarthquakeFilter;
  readonly chosen: string | undefined;
  onChoose(value: string | undefined): void;
}

export function Facet({ title, field, labels = {}, where, chosen, onChoose }: FacetProps) {
  const { data, previousData, loading, refetch } = useQuery(FACET, {
    variables: { where, field },
    fetchPolicy: 'no-cache',
  });
  useRefresh(!loading, refetch);

  const counts = new Map<string, number>();
  for (const { value, count } of (data ?? previousData)?.earthquakes.facet ?? []) {
    if (typeof value === 'string') counts.set(value, count);
  }
  // A choice that matches nothing must stay, or it could not be taken back.
  if (chosen && !counts.has(chosen)) counts.set(chosen, 0);
  const most = Math.max(1, ...counts.values());

  return (
    <fieldset>
      <legend>{title}</legend>
      {[...counts].map(([value, count]) => (
        <button
          key={value}
          type="button"
          aria-pressed={value === chosen}
          style={{ backgroundSize: `${(100 * count) / most}%` }}
          onClick={() => onChoose(value === chosen ? undefined : value)}
        >
          <span className="name">{labels[value] ?? value}</span> <span>{count.toLocaleString('en')}</span>
        </button>
      ))}
    </fieldset>
  );
}
