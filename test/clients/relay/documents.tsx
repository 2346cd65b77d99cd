import { graphql, usePaginationFragment, useRefetchableFragment } from 'react-relay';
import type { documents_document$key } from './__generated__/documents_document.graphql';
import type { documents_query$key } from './__generated__/documents_query.graphql';

/** The untyped twin of Quakes. */
export function Documents({ query }: { query: documents_query$key }) {
  const { data, loadPrevious, hasPrevious, loadNext, hasNext } = usePaginationFragment(
    graphql`
      fragment documents_query on Query
      @refetchable(queryName: "documentsPageQuery")
      @argumentDefinitions(
        first: { type: "Int" }
        after: { type: "String" }
        last: { type: "Int" }
        before: { type: "String" }
      ) {
        documents(
          collection: "earthquakes"
          where: { data: { path: "properties.mag", gte: 5.4 } }
          orderBy: { path: "properties.mag", direction: DESC }
          first: $first
          after: $after
          last: $last
          before: $before
        ) @connection(key: "documents_documents") {
          edges {
            node {
              id
              ...documents_document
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
      {data.documents.edges.map(({ node }) => (
        <Document key={node.id} document={node} />
      ))}
      <button type="button" disabled={!hasNext} onClick={() => loadNext(2)}>
        Weaker
      </button>
    </>
  );
}

function Document({ document }: { document: documents_document$key }) {
  const [{ key, status, updated }, refetch] = useRefetchableFragment(
    graphql`
      fragment documents_document on Document @refetchable(queryName: "documentsRefetchQuery") {
        key
        status: data(path: "properties.status")
        updated: data(path: "properties.updated")
      }
    `,
    document,
  );
  return (
    <article>
      <h2>{key}</h2>
      <p>{`${status} at ${updated}`}</p>
      <button type="button" onClick={() => refetch({}, { fetchPolicy: 'network-only' })}>
        Refresh
      </button>
    </article>
  );
}
