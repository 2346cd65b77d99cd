import { ApolloProvider } from '@apollo/client/react';
import { createRoot } from 'react-dom/client';
import { App } from './app';
import { createApolloClient } from './client';
import './style.css';

// Vite passes /graphql on to jsonbql.
const client = createApolloClient(`${location.origin}/graphql`);

createRoot(document.body.appendChild(document.createElement('div'))).render(
  <ApolloProvider client={client}>
    <App />
  </ApolloProvider>,
);
