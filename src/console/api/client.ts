import { parseJson } from '../../json/parse.js';
import { stringifyJson } from '../../json/stringify.js';
import { isObject, type Json, type JsonObject } from '../../json/value.js';
import { endpoint } from './page.js';
import { storedToken } from './token.js';

/** The first error of a response. A server that cannot be reached has the code `UNAVAILABLE`. */
export class ApiError extends Error {
  override readonly name: string = 'ApiError';
  readonly code: string | undefined;

  constructor(
    message: string,
    readonly extensions: JsonObject = {},
  ) {
    super(message);
    this.code = typeof extensions.code === 'string' ? extensions.code : undefined;
  }
}

export function hasCode(error: unknown, code: string): error is ApiError {
  return error instanceof ApiError && error.code === code;
}

/** Fires `unauthenticated` when the server refuses the token, whichever request met the refusal. */
export const refusals = new EventTarget();

export interface RequestOptions {
  readonly signal?: AbortSignal;
  /** Sent in place of the stored token. */
  readonly token?: string;
  /** Returns the data in spite of errors, with null for the fields that failed. */
  readonly partial?: boolean;
}

/**
 * Runs an operation, and returns its `data` or throws an `ApiError`. Numbers keep every digit both ways:
 * one that a JavaScript number would change is an `ExactNumber`.
 */
export async function request<Data>(
  query: string,
  variables: object = {},
  options: RequestOptions = {},
): Promise<Data> {
  const response = await send(query, variables, 'application/json', options);
  return dataOf(await response.text(), response.status, options);
}

export async function send(
  query: string,
  variables: object,
  accept: string,
  options: RequestOptions,
): Promise<Response> {
  const { signal, token = storedToken() } = options;
  try {
    return await fetch(endpoint, {
      method: 'POST',
      headers: {
        accept,
        'content-type': 'application/json',
        ...(token && { authorization: `Bearer ${token}` }),
      },
      body: stringifyJson({ query, variables }),
      signal,
    });
  } catch (error) {
    if (signal?.aborted) throw error;
    throw new ApiError('The server does not answer. Check that it is running.', { code: 'UNAVAILABLE' });
  }
}

export function dataOf<Data>(text: string, status: number, options: RequestOptions = {}): Data {
  const { data, errors } = resultOf(text);
  const [error] = Array.isArray(errors) ? errors : [];
  if (isObject(error) && !(options.partial && isObject(data))) {
    const failure = new ApiError(String(error.message), isObject(error.extensions) ? error.extensions : {});
    if (failure.code === 'UNAUTHENTICATED' && options.token === undefined)
      refusals.dispatchEvent(new Event('unauthenticated'));
    throw failure;
  }
  if (!isObject(data)) {
    throw new ApiError(`The server answered with status ${status}, and no GraphQL.`, { code: 'UNAVAILABLE' });
  }
  // The server holds its answer to the operation, whose shape the caller states.
  return data as Data;
}

function resultOf(text: string): Partial<Record<string, Json>> {
  try {
    const result = parseJson(text);
    return isObject(result) ? result : {};
  } catch {
    return {};
  }
}
