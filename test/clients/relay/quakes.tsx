import { graphql, usePaginationFragment } from 'react-relay';
import type { quakes_query$key } from './__generated__/quakes_query.graphql';
import { Quake } from './quake';

export function Quakes({ query }: { query: quakes_query$key }) {
  const { data, loadPrevious, hasPrevious, loadNext, hasNext } = usePaginationFragment(
    graphql`
      fragment quakes_query on Query
      @refetchable(queryName: "quakesPageQuery")
      @argumentDefinitions(
        first: { type: "Int" }
        after: { type: "String" }
        last: { type: "Int" }
        before: { type: "String" }
      ) {
        earthquakes(
          where: { data: { properties: { mag: { gte: 5.4 } } } }
          orderBy: { field: DATA_PROPERTIES_MAG, direction: DESC }
          first: $first
          after: $after
          last: $last
          before: $before
        ) @connection(key: "quakes_earthquakes") {
          edges {
            node {
              id
              ...quake_earthquake
            }
          }
        }
      }
    `,
    query,
  );
  return (
    <>
      <button type="button" disabled={!hasPrevious} onClick={() => loadPrevious(2)}>
        Stronger
      </button>
      {data.earthquakes.edges.map(({ node }) => (
        <Quake key={node.id} earthquake={node} />
      ))}
      <button type="button" disabled={!hasNext} onClick={() => loadNext(2)}>
        Weaker
      </button>
    </>
  );
}
