import type { Plugin } from 'graphql-yoga';
import { RequestError } from '../../errors.js';
import { enforce, type Limits } from '../../limits.js';
import { asRequestError } from '../request-parser.js';
import { parseWithinLimits } from './query-text.js';

const TOO_COMPLEX =
  'The query repeats fields or variables too often to be validated; repeat fewer, or split it.';

/** Bounds the work of parsing and validating a query. Both are cached, so a query that repeats pays only once. */
export function useQueryLimits(limits: Limits): Plugin {
  return {
    onParse({ params: { source }, setParseFn }) {
      const bytes = Buffer.byteLength(typeof source === 'string' ? source : source.body);
      asRequestError(() => enforce(limits, 'queryBytes', bytes, 'The size in bytes of the query'));
      setParseFn((query) => asRequestError(() => parseWithinLimits(query, limits)));
    },
    onValidate:
      () =>
      ({ result }) =>
        asRequestError(() => {
          if (gaveUp(result)) throw new RequestError('LIMIT_EXCEEDED', TOO_COMPLEX);
        }),
  };
}

/** This is all that graphql-js says when it runs out of its own budget of work. */
function gaveUp(errors: readonly Error[]): boolean {
  return errors.at(-1)?.message === 'Validation aborted.';
}
