import { createClient } from 'graphql-ws';
import { Environment, type GraphQLResponse, Network, Observable } from 'relay-runtime';
import { keepBigNumbers } from './big-numbers';

// Relay would take any field named `id` for a global id, even a key inside `data`.
const NODE_TYPES = new Set(['Document', 'Earthquake']);

export function createEnvironment(url: string, token?: string): Environment {
  const credentials: Record<string, string> = token ? { authorization: `Bearer ${token}` } : {};
  const socket = createClient({
    url: url.replace(/^http/, 'ws'),
    connectionParams: credentials,
    jsonMessageReviver: keepBigNumbers,
  });

  return new Environment({
    getDataID: (record, typeName) => (NODE_TYPES.has(typeName) ? record.id : undefined),
    network: Network.create(
      async ({ text }, variables) => {
        const response = await fetch(url, {
          method: 'POST',
          headers: { 'content-type': 'application/json', ...credentials },
          body: JSON.stringify({ query: text, variables }),
        });
        return JSON.parse(await response.text(), keepBigNumbers);
      },
      ({ text }, variables) =>
        Observable.create<GraphQLResponse>((sink) =>
          socket.subscribe(
            { query: text ?? '', variables },
            // The two libraries describe one result with different types.
            { ...sink, next: (result) => sink.next(result as GraphQLResponse) },
          ),
        ),
    ),
  });
}
