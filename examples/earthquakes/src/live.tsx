import { useMutation, useSubscription } from '@apollo/client/react';
import type { EarthquakeDataInput } from './generated/graphql';
import { CHANGES, REPORT } from './operations';

const VERBS = { CREATED: 'New', UPDATED: 'Revised', DELETED: 'Withdrawn' };

/** The button only writes. What then appears comes through the subscription, in every open tab. */
export function Live() {
  const { data, error: lost } = useSubscription(CHANGES);
  const [report, { error: refused }] = useMutation(REPORT, { errorPolicy: 'all' });
  const change = data?.earthquakeChanged;
  const news = change && `${VERBS[change.kind]}: ${change.document?.data?.properties?.place ?? change.key}`;

  return (
    <div className="live">
      {lost || refused ? (
        <p role="alert">{refused?.message ?? 'Live changes have stopped. Reload the page.'}</p>
      ) : (
        <p role="status">{news ?? 'Watching for changes'}</p>
      )}
      <button type="button" onClick={() => report({ variables: { data: madeUp() } })}>
        Simulate an earthquake
      </button>
    </div>
  );
}

function madeUp(): EarthquakeDataInput {
  const between = (least: number, most: number) => least + Math.random() * (most - least);
  return {
    type: 'Feature',
    geometry: { type: 'Point', coordinates: [-116.67, 33.56, between(1, 20).toFixed(2)] },
    properties: {
      place: `${between(2, 40).toFixed()}km N of Anza, CA (simulated)`,
      mag: between(2, 7).toFixed(1),
      time: Date.now(),
      type: 'earthquake',
      net: 'ci',
    },
  };
}
