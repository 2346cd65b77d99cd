import { type ExecutionArgs, getOperationAST } from 'graphql';
import type { Plugin, YogaInitialContext } from 'graphql-yoga';
import type { Context } from '../../graphql/context.js';
import type { Logger, LogLevel } from '../../log.js';
import type { Metrics } from './metrics.js';
import { REQUEST_ID_HEADER, RequestLogger, traceOf } from './trace.js';

const LONGEST_NAME = 100;

interface Starting {
  readonly args: Pick<ExecutionArgs, 'document' | 'operationName'> & {
    contextValue: Context & YogaInitialContext;
  };
  extendContext(extension: Context): void;
}

/** Gives each request an id, and logs and counts it. It must come before any plugin that refuses a request. */
export function useRequestMonitoring(level: LogLevel, log: Logger, metrics: Metrics): Plugin<Context> {
  const onStart = ({ args, extendContext }: Starting): void => {
    const { request, store } = args.contextValue;
    const trace = traceOf(request);
    const operation = getOperationAST(args.document, args.operationName);
    trace.type = operation?.operation;
    trace.name = operation?.name?.value.slice(0, LONGEST_NAME);
    // Passed down and not kept in an AsyncLocalStorage, which would slow every promise of the process.
    extendContext({ store: { ...store, log: new RequestLogger(log, trace.id) } });
  };

  return {
    onRequest({ request }) {
      traceOf(request);
    },
    onExecute: onStart,
    onSubscribe: onStart,
    onResultProcess({ request }) {
      traceOf(request).isGraphql = true;
    },
    onResponse({ request, response: { status, headers } }) {
      const { id, start, isGraphql, type, name, code } = traceOf(request);
      const milliseconds = performance.now() - start;
      headers.set(REQUEST_ID_HEADER, id);
      if (request.headers.has('origin'))
        headers.append('access-control-expose-headers', `${REQUEST_ID_HEADER}, retry-after`);
      metrics.countResponse(status);
      if (isGraphql) metrics.countOperation(type, code, milliseconds / 1000);

      const hasFailed = code !== undefined || (status >= 400 && status !== 404);
      if (level !== 'debug' && !(level === 'info' && hasFailed)) return;
      // The query string and an error's message can hold a client's values, and so are left out.
      const path = new URL(request.url).pathname.slice(0, LONGEST_NAME);
      const details = {
        method: request.method,
        path,
        status,
        type,
        name,
        code,
        milliseconds: Number(milliseconds.toFixed(1)),
      };
      if (hasFailed) new RequestLogger(log, id).info(details, 'A request failed.');
      else new RequestLogger(log, id).debug(details, 'A request was answered.');
    },
  };
}
