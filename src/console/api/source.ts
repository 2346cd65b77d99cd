import type { JsonObject } from '../../json/value.js';

/** Where rows come from. A table's `name` is that of its GraphQL type. */
export interface Source {
  readonly kind: 'collection' | 'table';
  readonly name: string;
}

/** The arguments that find one row: `{ key }` for a document, and a table's key fields with their values. */
export type RowKey = Readonly<JsonObject>;
