import { type ExecutionResult, GraphQLError } from 'graphql';
import { mapAsyncIterator, type Plugin } from 'graphql-yoga';
import { explainFailure } from '../db/failures.js';
import { RequestError } from '../errors.js';
import { stringifyJson } from '../json/stringify.js';
import type { Limits } from '../limits.js';
import type { Logger } from '../log.js';
import { createFailureLog } from './monitoring/failures.js';
import { type Trace, traceOf } from './monitoring/trace.js';

type Stringify = typeof stringifyJson;

/** GraphQL's own messages quote a wrong variable whole. */
const LONGEST_MESSAGE = 2000;

/** Gives every error a code, hides faults of ours, and splices PostgreSQL's JSON into the response. */
export function useResults(limits: Limits, log: Logger): Plugin {
  const recordFailure = createFailureLog(log);
  const present = (error: GraphQLError, trace: Trace): GraphQLError => {
    let cause: Error = error;
    while (cause instanceof GraphQLError && cause.originalError) cause = cause.originalError;
    const known =
      cause instanceof GraphQLError
        ? new RequestError('BAD_USER_INPUT', error.message)
        : explainFailure(cause, limits);
    recordFailure(trace, cause, known, error.path);

    const { nodes, source, positions, path } = error;
    const extensions = known
      ? { code: known.code, ...known.details }
      : { code: 'INTERNAL_SERVER_ERROR', unexpected: true, requestId: trace.id };
    const message = shortened(known?.message ?? `Unexpected error in request ${trace.id}.`);
    return new GraphQLError(message, {
      nodes,
      source,
      positions,
      path,
      extensions: { ...extensions, http: error.extensions.http },
    });
  };

  const finish = (
    result: ExecutionResult,
    trace: Trace,
    stringify: Stringify,
  ): ExecutionResult & { stringify: Stringify } => ({
    ...result,
    ...(result.errors && { errors: result.errors.map((error) => present(error, trace)) }),
    stringify,
  });

  return {
    onResultProcess({ request, result, resultProcessor, setResult }) {
      if (Array.isArray(result)) return;
      const trace = traceOf(request);
      if (!(Symbol.asyncIterator in result)) {
        const mayBeEvent = request.headers.get('accept')?.includes('text/event-stream');
        setResult(finish(result, trace, mayBeEvent ? stringifyOnOneLine : stringifyJson));
      } else if (resultProcessor) {
        setResult(mapAsyncIterator(result, (event) => finish(event, trace, stringifyOnOneLine)));
      } else {
        // Yoga answers 406, and would leave the stream open.
        void result[Symbol.asyncIterator]().return?.();
      }
    },
  };
}

/** A `json` column keeps its line breaks, which would cut a server-sent event short. In JSON they are only space. */
function stringifyOnOneLine(value: unknown): string {
  return stringifyJson(value).replace(/[\r\n]/g, ' ');
}

function shortened(message: string): string {
  const half = LONGEST_MESSAGE / 2;
  return message.length > LONGEST_MESSAGE
    ? `${message.slice(0, half)} … ${message.slice(-half)}`.toWellFormed()
    : message;
}
