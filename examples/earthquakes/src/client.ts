import { ApolloClient, ApolloLink, InMemoryCache } from '@apollo/client';
import { GraphQLWsLink } from '@apollo/client/link/subscriptions';
import { relayStylePagination } from '@apollo/client/utilities';
import { print } from 'graphql';
import { createClient } from 'graphql-ws';
import { fromFetch } from 'rxjs/fetch';
import { keepBigNumbers } from './big-numbers';

export function createApolloClient(url: string, token?: string): ApolloClient {
  const credentials: Record<string, string> = token ? { authorization: `Bearer ${token}` } : {};

  // HttpLink works too, but it has no place for a reviver, and so rounds big numbers.
  const http = new ApolloLink(({ query, variables, operationName }) =>
    fromFetch(url, {
      method: 'POST',
      headers: { 'content-type': 'application/json', ...credentials },
      body: JSON.stringify({ query: print(query), variables, operationName }),
      selector: async (response) => JSON.parse(await response.text(), keepBigNumbers),
    }),
  );
  const socket = new GraphQLWsLink(
    createClient({
      url: url.replace(/^http/, 'ws'),
      connectionParams: credentials,
      jsonMessageReviver: keepBigNumbers,
    }),
  );

  // An object inside `data` is a part of its document, even if it has a key named `id`.
  const part = { keyFields: false, merge: true } as const;

  return new ApolloClient({
    link: ApolloLink.split(({ operationType }) => operationType === 'subscription', socket, http),
    cache: new InMemoryCache({
      possibleTypes: { Node: ['Document', 'Earthquake'] },
      typePolicies: {
        Query: {
          fields: {
            earthquakes: relayStylePagination(['where', 'orderBy']),
            documents: relayStylePagination(['collection', 'where', 'orderBy']),
          },
        },
        EarthquakeData: part,
        EarthquakeDataProperties: part,
        EarthquakeDataGeometry: part,
      },
    }),
  });
}
