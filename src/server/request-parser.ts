import { isUtf8 } from 'node:buffer';
import { setImmediate } from 'node:timers/promises';
import { GraphQLError } from 'graphql';
import type { GraphQLParams, Plugin } from 'graphql-yoga';
import { messageOf, RequestError } from '../errors.js';
import { parseRequestJson } from '../json/parse.js';
import { isObject, type Json } from '../json/value.js';
import { type Limits, limitExceeded } from '../limits.js';
import { LargeBodies } from './large-bodies.js';

// Yoga's own parsers round numbers, and accept forms, which any web page may post without asking.

const DISCARD_MILLISECONDS = 10_000;

/** An error that ends the request with this status. With `spec`, a client that wants plain JSON gets 200. */
export function httpError(status: number, error: RequestError, spec = false): GraphQLError {
  return new GraphQLError(error.message, {
    originalError: error,
    extensions: { http: { status, spec } },
  });
}

/** Runs a check of an operation. What it refuses is answered as GraphQL answers a query that is not valid. */
export function asRequestError<Result>(check: () => Result): Result {
  try {
    return check();
  } catch (error) {
    throw error instanceof RequestError ? httpError(400, error, true) : error;
  }
}

function badRequest(message: string, status = 400): GraphQLError {
  return httpError(status, new RequestError('BAD_USER_INPUT', message));
}

export function useExactRequestParser(limits: Limits): Plugin {
  // Each level of a filter may be a list and an object.
  const envelopeDepth = 2 * limits.filterDepth + 16;
  const largeBodies = new LargeBodies(limits);
  const parse = (text: string, subject: string): Json => {
    try {
      return parseRequestJson(text, limits, envelopeDepth);
    } catch (error) {
      throw error instanceof RequestError
        ? httpError(400, error)
        : badRequest(`${subject} is not JSON: ${messageOf(error)}.`);
    }
  };

  const fromUrl = (request: Request): GraphQLParams => {
    const search = searchOf(request);
    const json = (name: string): Json => parse(search.get(name) || 'null', `The parameter ${name}`);
    return toParams({
      query: search.get('query'),
      operationName: search.get('operationName') || null,
      variables: json('variables'),
      extensions: json('extensions'),
    });
  };

  const fromBody = async (request: Request): Promise<GraphQLParams> => {
    if (!/^application\/(graphql\+)?json\s*(;|$)/i.test(request.headers.get('content-type') ?? '')) {
      throw badRequest('Send the request as JSON, with the header Content-Type: application/json.', 415);
    }
    const body = await readBody(request, limits);
    await largeBodies.admit(request, body.length)?.catch((error: RequestError) => {
      throw httpError(503, error);
    });
    return toParams(parse(textOf(body), 'The body'));
  };

  return {
    onRequestParse({ request, setRequestParser }) {
      setRequestParser(request.method === 'GET' ? fromUrl : fromBody);
    },
    onResponse: ({ request }) => largeBodies.release(request),
  };
}

function toParams(body: Json): GraphQLParams {
  if (!isObject(body)) throw badRequest('The body must be one JSON object, with a "query".');
  const { query, operationName = null, variables = null, extensions = null } = body;
  if (typeof query !== 'string') throw badRequest('The request must have a "query" that is a string.');
  if (operationName !== null && typeof operationName !== 'string')
    throw badRequest('"operationName" must be a string.');
  if (variables !== null && !isObject(variables)) throw badRequest('"variables" must be an object.');
  if (extensions !== null && !isObject(extensions)) throw badRequest('"extensions" must be an object.');
  return {
    query,
    operationName: operationName ?? undefined,
    variables: variables ?? undefined,
    extensions: extensions ?? undefined,
  };
}

function searchOf(request: Request): URLSearchParams {
  const { search, searchParams } = new URL(request.url);
  try {
    // `searchParams` would replace such bytes in silence.
    for (const [escapes] of search.matchAll(/(%[0-9a-f]{2})+/gi)) decodeURIComponent(escapes);
  } catch {
    throw badRequest('The URL is not valid UTF-8.');
  }
  return searchParams;
}

async function readBody(request: Request, limits: Limits): Promise<Uint8Array> {
  const tooLarge = (bytes: number): GraphQLError =>
    httpError(413, limitExceeded(limits, 'bodyBytes', bytes, 'The size in bytes of the body'));
  const brokeOff = (): never => {
    throw badRequest('The body broke off before its end.');
  };
  const declared = Number(request.headers.get('content-length'));
  if (declared > limits.bodyBytes) throw tooLarge(declared);
  // HTTP holds a body to its declared length, and reading it whole is much quicker than as a stream.
  const body =
    declared > 0
      ? bytesOf(await request.arrayBuffer().catch(brokeOff))
      : await readChunks(request, limits.bodyBytes, brokeOff);
  if (body.length > limits.bodyBytes) throw tooLarge(body.length);
  if (body.length === 0 && declared > 0) {
    throw new Error('Something else has read the body. Mount jsonbql before any body parser.');
  }
  return body;
}

function textOf(body: Uint8Array): string {
  if (!isUtf8(body)) throw badRequest('The body is not valid UTF-8.');
  const text = Buffer.from(body.buffer, body.byteOffset, body.length).toString();
  return text.startsWith('\uFEFF') ? text.slice(1) : text;
}

/** Yoga's own requests give a Buffer in place of an ArrayBuffer, which need not be copied. */
function bytesOf(body: ArrayBuffer | Uint8Array): Uint8Array {
  return body instanceof Uint8Array ? body : new Uint8Array(body);
}

/** Stops with the chunk that goes past `most` bytes. */
async function readChunks(request: Request, most: number, brokeOff: () => never): Promise<Uint8Array> {
  const chunks: Uint8Array[] = [];
  let bytes = 0;
  // Leaving a `for await` early would destroy the socket, and with it the answer.
  const reader = request.body?.getReader();
  const next = async (): Promise<Uint8Array | undefined> => (await reader?.read().catch(brokeOff))?.value;
  for (let chunk = await next(); chunk; chunk = await next()) {
    chunks.push(chunk);
    bytes += chunk.length;
    if (bytes <= most) continue;
    discardRest(next).catch(() => {});
    break;
  }
  return Buffer.concat(chunks);
}

/** Many clients read no answer until they have sent everything. */
async function discardRest(next: () => Promise<Uint8Array | undefined>): Promise<void> {
  const deadline = Date.now() + DISCARD_MILLISECONDS;
  // The pause lets timers and other requests run, even if the body never has to wait.
  while (Date.now() < deadline && (await next())) await setImmediate();
}
