import { graphql, useRefetchableFragment } from 'react-relay';
import type { quake_earthquake$key } from './__generated__/quake_earthquake.graphql';

export function Quake({ earthquake }: { earthquake: quake_earthquake$key }) {
  const [{ key, data }, refetch] = useRefetchableFragment(
    graphql`
      fragment quake_earthquake on Earthquake @refetchable(queryName: "quakeRefetchQuery") {
        key
        data {
          id
          properties {
            status
            updated
          }
        }
      }
    `,
    earthquake,
  );
  return (
    <article>
      <h2>{key}</h2>
      <p>{`${data?.properties?.status} at ${data?.properties?.updated}`}</p>
      <button type="button" onClick={() => refetch({}, { fetchPolicy: 'network-only' })}>
        Refresh
      </button>
    </article>
  );
}
