import type { GraphQLError } from 'graphql';
import type { Plugin } from 'graphql-yoga';
import { startProcessorClock, withDeadline } from '../../deadline.js';
import { RequestError } from '../../errors.js';
import { enforce, type Limits, limitExceeded } from '../../limits.js';
import { asRequestError } from '../request-parser.js';
import { parseWithinLimits } from './query-text.js';

const TOO_COMPLEX =
  'The query repeats fields or variables too often to be validated; repeat fewer, or split it.';

/** Bounds the work of parsing and validating a query. Both are cached, so a query that repeats pays only once. */
export function useQueryLimits(limits: Limits): Plugin {
  const tooSlow = (spent: number): Error =>
    limitExceeded(limits, 'validationMilliseconds', spent, 'The time spent on validating the query');
  return {
    onParse({ params: { source }, setParseFn }) {
      const bytes = Buffer.byteLength(typeof source === 'string' ? source : source.body);
      asRequestError(() => enforce(limits, 'queryBytes', bytes, 'The size in bytes of the query'));
      setParseFn((query) => asRequestError(() => parseWithinLimits(query, limits)));
    },
    // The counts refuse what is known to be slow, at no cost. The deadline stops whatever they miss.
    onValidate({ validateFn, setValidationFn }) {
      setValidationFn((...args) =>
        asRequestError(() => {
          const validate = (): readonly GraphQLError[] => validateFn(...args);
          const errors = withDeadline(limits.validationMilliseconds, validate, startProcessorClock, tooSlow);
          if (gaveUp(errors)) throw new RequestError('LIMIT_EXCEEDED', TOO_COMPLEX);
          return errors;
        }),
      );
    },
  };
}

/** This is all that graphql-js says when it runs out of its own budget of work. */
function gaveUp(errors: readonly GraphQLError[]): boolean {
  return errors.at(-1)?.message === 'Validation aborted.';
}
