import { graphql, useSubscription } from 'react-relay';

const CHANGES = {
  variables: {},
  subscription: graphql`
    subscription changesSubscription {
      earthquakeChanged {
        document {
          ...quake_earthquake
        }
      }
    }
  `,
};

/** Relay finds each changed document in its store by id, and renders what shows it again. */
export function useChanges(): void {
  useSubscription(CHANGES);
}
