import { useQuery } from '@apollo/client/react';
import { useEffect, useRef } from 'react';
import type { EarthquakeFilter, QuakeFragment } from './generated/graphql';
import { QUAKES } from './operations';
import { useRefresh } from './use-refresh';

const PAGE = 30;
const LARGEST_PAGE = 1000;
const TIME = new Intl.DateTimeFormat('en', { dateStyle: 'medium', timeStyle: 'short' });

export function QuakeList({ where }: { readonly where: EarthquakeFilter }) {
  const { data, previousData, loading, error, fetchMore } = useQuery(QUAKES, {
    variables: { where, first: PAGE },
    // A list that was cached under another filter has missed the changes since.
    fetchPolicy: 'network-only',
    nextFetchPolicy: 'cache-first',
  });
  const quakes = (data ?? previousData)?.earthquakes;

  // Only the server knows where a change belongs in a filtered list, so ask again for the rows on show.
  useRefresh(!loading, () => {
    const first = Math.min(Math.max(PAGE, quakes?.edges.length ?? 0) + 1, LARGEST_PAGE);
    void fetchMore({ variables: { first } });
  });

  const after = !loading && !error && quakes?.pageInfo.hasNextPage && quakes.pageInfo.endCursor;
  const end = useRef<HTMLParagraphElement>(null);
  useEffect(() => {
    if (!after || !end.current) return;
    const observer = new IntersectionObserver(
      (entries) => entries.some((entry) => entry.isIntersecting) && fetchMore({ variables: { after } }),
      { rootMargin: '400px' },
    );
    observer.observe(end.current);
    return () => observer.disconnect();
  }, [after, fetchMore]);

  return (
    <main>
      {error && <p role="alert">{error.message}</p>}
      {quakes && (
        <h2>
          {quakes.totalCount.toLocaleString('en')} {quakes.totalCount === 1 ? 'event' : 'events'}
        </h2>
      )}
      <ol>
        {quakes?.edges.map(({ node }) => (
          <Quake key={node.id} quake={node} />
        ))}
      </ol>
      <p ref={end} className="end">
        {loading || after ? 'Loading…' : quakes?.totalCount === 0 && 'Nothing matches these filters.'}
      </p>
    </main>
  );
}

function Quake({ quake: { data } }: { readonly quake: QuakeFragment }) {
  const { mag, place, time, type } = data?.properties ?? {};
  const depth = data?.geometry?.coordinates?.[2];
  return (
    <li>
      <b style={{ background: colorOf(mag ?? 0) }}>{mag?.toFixed(1) ?? '?'}</b>
      <div>
        <h3>{place}</h3>
        <p>
          {type}
          {typeof depth === 'number' && ` at a depth of ${depth.toFixed(1)} km`}
        </p>
      </div>
      {time && <time>{TIME.format(Number(time))}</time>}
    </li>
  );
}

/** From pale yellow to red as the magnitude grows. */
function colorOf(mag: number): string {
  return `oklch(${0.96 - mag * 0.035} ${0.03 + mag * 0.024} ${110 - mag * 12})`;
}
