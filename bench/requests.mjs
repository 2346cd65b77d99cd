import { COLLECTION } from './dataset.mjs';

const SELECTION = '{ nodes { key createdAt data } pageInfo { hasNextPage endCursor } }';
const JSONBQL_ORDERS = { time: 'CREATED_AT', key: 'KEY' };
const POSTGRAPHILE_ORDERS = { time: 'CREATED_AT_DESC, PRIMARY_KEY_DESC', key: 'PRIMARY_KEY_DESC' };

const containment = ({ path, value }) =>
  path.split('.').reduceRight((inner, key) => ({ [key]: inner }), value);

/** The body that asks each server for the same filtered page, in descending `order`. */
export const filteredPage = {
  jsonbql: (filter, { order, first }) => ({
    query: `query ($collection: String!, $path: Path!, $value: JSON!, $first: Int!) {
      documents(collection: $collection, where: { data: { path: $path, equals: $value } },
        orderBy: { field: ${JSONBQL_ORDERS[order]}, direction: DESC }, first: $first) ${SELECTION} }`,
    variables: { collection: COLLECTION, ...filter, first },
  }),
  postgraphile: (filter, { order, first }) => ({
    query: `query ($collection: String!, $contains: JSON!, $first: Int!) {
      documents: allDocuments(condition: { collection: $collection }, filter: { data: { contains: $contains } },
        orderBy: [${POSTGRAPHILE_ORDERS[order]}], first: $first) ${SELECTION} }`,
    variables: { collection: COLLECTION, contains: containment(filter), first },
  }),
  floor: (filter, { order, first }) => ({
    collection: COLLECTION,
    contains: containment(filter),
    order,
    first,
  }),
};

/** A page of 20 from jsonbql. `variables` holds `orderBy`, and may hold `where` and `after`. */
export function orderedPage(variables) {
  return {
    query: `query ($collection: String!, $where: DocumentFilter, $orderBy: [DocumentOrder!], $after: String) {
      documents(collection: $collection, where: $where, orderBy: $orderBy, first: 20, after: $after) ${SELECTION} }`,
    variables: { collection: COLLECTION, ...variables },
  };
}

export function createIndex(path) {
  return {
    query: 'mutation ($input: IndexInput!) { createIndex(input: $input) { name } }',
    variables: { input: { collection: COLLECTION, path } },
  };
}

/** Sends a request once. The result holds its answer's `data`, and is what `drive` repeats. */
export async function ask(url, request, moreHeaders) {
  const body = JSON.stringify(request);
  const headers = {
    'content-type': 'application/json',
    accept: '*/*',
    'accept-encoding': 'identity',
    ...moreHeaders,
  };
  const response = await fetch(url, { method: 'POST', headers, body });
  const text = await response.text();
  const { data, errors } = response.ok ? JSON.parse(text) : {};
  if (!data || errors) throw new Error(`${url} answered ${response.status}: ${text.slice(0, 500)}`);
  return { url, headers, body, data, answerBytes: Buffer.byteLength(text) };
}

export async function askEach(url, requests) {
  const exchanges = [];
  for (const request of requests) exchanges.push(await ask(url, request));
  return exchanges;
}
