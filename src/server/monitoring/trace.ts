import { randomUUID } from 'node:crypto';
import type { OperationTypeNode } from 'graphql';
import type { ErrorCode } from '../../errors.js';
import type { Logger } from '../../log.js';

export const REQUEST_ID_HEADER = 'x-request-id';

/** Enough for a UUID and for the trace ids of the usual proxies, and safe in a header, a log or a shell's quotes. */
const HARMLESS_ID = /^\w[\w.:=+/-]{0,127}$/;

/** What is learnt about one request while it is served. */
export interface Trace {
  readonly id: string;
  readonly start: number;
  /** Whether it was taken for a GraphQL request, and not for a page, a health route or the metrics. */
  isGraphql: boolean;
  type?: OperationTypeNode;
  name?: string;
  /** That of its first error, unless a later one is internal. */
  code?: ErrorCode | 'INTERNAL_SERVER_ERROR';
}

const traces = new WeakMap<Request, Trace>();

export function traceOf(request: Request): Trace {
  let trace = traces.get(request);
  if (!trace) {
    const given = request.headers.get(REQUEST_ID_HEADER);
    const id = given !== null && HARMLESS_ID.test(given) ? given : randomUUID();
    trace = { id, start: performance.now(), isGraphql: false };
    traces.set(request, trace);
  }
  return trace;
}

/** Puts a request's id on every line. */
export class RequestLogger implements Logger {
  constructor(
    private readonly log: Logger,
    private readonly requestId: string,
  ) {}

  debug(details: object, message: string): void {
    if (this.log.debug) this.log.debug(this.withId(details), message);
    else this.info(details, message);
  }

  info(details: object, message: string): void {
    this.log.info(this.withId(details), message);
  }

  warn(details: object, message: string): void {
    this.log.warn(this.withId(details), message);
  }

  error(details: object, message: string): void {
    this.log.error(this.withId(details), message);
  }

  private withId(details: object): object {
    return { requestId: this.requestId, ...details };
  }
}
