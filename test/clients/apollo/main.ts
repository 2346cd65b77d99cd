import { ApolloClient, gql, HttpLink, InMemoryCache } from '@apollo/client';
import { createApolloClient } from '../../../examples/earthquakes/src/client';

const { url, token } = Object.fromEntries(new URLSearchParams(location.search));

Object.assign(window, {
  gql,
  client: createApolloClient(url, token),
  plainClient: (options) =>
    new ApolloClient({
      link: new HttpLink({ uri: url, headers: { authorization: `Bearer ${token}` }, ...options }),
      cache: new InMemoryCache(),
    }),
});
