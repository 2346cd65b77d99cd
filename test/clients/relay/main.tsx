import { Suspense } from 'react';
import { createRoot } from 'react-dom/client';
import { commitMutation, graphql, RelayEnvironmentProvider, useLazyLoadQuery } from 'react-relay';
import type { mainMutation } from './__generated__/mainMutation.graphql';
import type { mainQuery } from './__generated__/mainQuery.graphql';
import { useChanges } from './changes';
import { Documents } from './documents';
import { createEnvironment } from './environment';
import { Quakes } from './quakes';

const settings = new URLSearchParams(location.search);
const environment = createEnvironment(settings.get('url') ?? '', settings.get('token') ?? '');

function Page() {
  const query = useLazyLoadQuery<mainQuery>(
    graphql`
      query mainQuery($after: String, $typed: Boolean!) {
        ...quakes_query @arguments(first: 2, after: $after) @include(if: $typed) @alias(as: "typed")
        ...documents_query @arguments(first: 2, after: $after) @skip(if: $typed) @alias(as: "untyped")
      }
    `,
    { after: settings.get('after'), typed: !settings.has('untyped') },
  );
  return (
    <>
      {query.typed && <Quakes query={query.typed} />}
      {query.untyped && <Documents query={query.untyped} />}
    </>
  );
}

function Live() {
  useChanges();
  return null;
}

function setUpdated(key: string, updated: bigint): Promise<mainMutation['response']> {
  return new Promise((onCompleted, onError) =>
    commitMutation<mainMutation>(environment, {
      mutation: graphql`
        mutation mainMutation($key: String!, $updated: Integer!) {
          updateEarthquake(key: $key, update: { data: { properties: { updated: $updated } } }) {
            data {
              properties {
                updated
              }
            }
          }
        }
      `,
      variables: { key, updated },
      onCompleted,
      onError,
    }),
  );
}
Object.assign(window, { setUpdated });

createRoot(document.body.appendChild(document.createElement('div'))).render(
  <RelayEnvironmentProvider environment={environment}>
    <Suspense>
      <Page />
    </Suspense>
    {settings.has('live') && <Live />}
  </RelayEnvironmentProvider>,
);
