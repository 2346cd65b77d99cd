import type { Plugin } from 'graphql-yoga';
import type { RequestError } from '../errors.js';
import { traceOf } from './monitoring/trace.js';

/** Ends a request with a GraphQL error, before Yoga has taken it for a GraphQL request. */
export function refuse(
  { request, endResponse, fetchAPI }: Parameters<NonNullable<Plugin['onRequest']>>[0],
  status: number,
  { code, message, details }: RequestError,
  headers?: Record<string, string>,
): void {
  traceOf(request).code = code;
  endResponse(
    fetchAPI.Response.json({ errors: [{ message, extensions: { code, ...details } }] }, { status, headers }),
  );
}
