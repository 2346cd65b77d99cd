import type { GraphQLError } from 'graphql';
import pg from 'pg';
import { Abandoned } from '../../db/unavailable.js';
import { codeOf, type RequestError } from '../../errors.js';
import type { Logger } from '../../log.js';
import { RequestLogger, type Trace } from './trace.js';

/** `known` is what the client is told, and undefined for a fault of ours. */
type RecordFailure = (
  trace: Trace,
  cause: Error,
  known: RequestError | undefined,
  path: GraphQLError['path'],
) => void;

/** An outage or an overload fails every request alike. */
const WARNING_MILLISECONDS = 1000;

/** Notes a request's outcome, and logs the causes that are the operator's business. */
export function createFailureLog(log: Logger): RecordFailure {
  /** One failed statement is the cause of an error in each of its rows. */
  const loggedFor = new WeakMap<Error, Trace>();
  let quietUntil = 0;
  return (trace, cause, known, path) => {
    trace.code = known ? (trace.code ?? known.code) : 'INTERNAL_SERVER_ERROR';
    if (!known && loggedFor.get(cause) !== trace) {
      loggedFor.set(cause, trace);
      new RequestLogger(log, trace.id).error(
        { err: withoutData(cause), path },
        'A request met an internal error.',
      );
    } else if (
      known?.code === 'UNAVAILABLE' &&
      !(known instanceof Abandoned) &&
      performance.now() >= quietUntil
    ) {
      quietUntil = performance.now() + WARNING_MILLISECONDS;
      new RequestLogger(log, trace.id).warn({ reason: String(known.cause ?? cause) }, known.message);
    }
  };
}

/**
 * An error that is fit for a log: its kind, code and stack. PostgreSQL's detail and context quote rows and parameters,
 * and so can a trigger's own message, or that of `JSON.parse`.
 */
function withoutData(error: Error): Error {
  const mayQuote =
    error instanceof SyntaxError ||
    (error instanceof pg.DatabaseError && error.routine === 'exec_stmt_raise');
  const copy = new Error(mayQuote ? 'The message is left out, since it may quote data.' : error.message);
  const frames = error.stack?.slice(error.stack.indexOf(error.message) + error.message.length) ?? '';
  copy.stack = `${error.constructor.name}: ${copy.message}${frames}`;
  return Object.assign(copy, { code: codeOf(error) });
}
