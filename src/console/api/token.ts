import { endpoint } from './page.js';

/** The token lasts as long as the tab. GraphiQL's page, opened from this tab, reads the same entry. */
const ENTRY = `jsonbql-token:${new URL(endpoint).pathname}`;

/** Empty for a person who chose to go on without one. */
export function storedToken(): string | null {
  return sessionStorage.getItem(ENTRY);
}

export function storeToken(token: string | null): void {
  if (token === null) sessionStorage.removeItem(ENTRY);
  else sessionStorage.setItem(ENTRY, token);
}
