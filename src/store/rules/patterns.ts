import type { Format } from 'ajv';
import { RequestError } from '../../errors.js';
import { withDeadline } from './deadline.js';

// A JSON Schema's patterns are JavaScript's, which can backtrack for ever on a short text. An engine that cannot
// would refuse the lookarounds that real schemas use. So their time is bounded, and that of formats with it.

const PATTERN_MILLISECONDS = 500;

let isBounded = false;
let finishedMilliseconds = 0;
let runningSince: number | undefined;

function timed(test: (text: string) => boolean): (text: string) => boolean {
  return (text) => {
    const start = performance.now();
    runningSince = start;
    const matches = test(text);
    runningSince = undefined;
    finishedMilliseconds += performance.now() - start;
    return matches;
  };
}

function startPatternClock(): () => number {
  finishedMilliseconds = 0;
  runningSince = undefined;
  return () => finishedMilliseconds + (runningSince === undefined ? 0 : performance.now() - runningSince);
}

/** For Ajv's option `code.regExp`. Ajv tells patterns apart by their `toString`. */
export const timedRegExp = Object.assign(
  (pattern: string, flags: string) => {
    const regExp = new RegExp(pattern, flags);
    return { test: timed((text) => regExp.test(text)), toString: () => regExp.toString() };
  },
  { code: 'timedRegExp' },
);

export function timedFormat(format: Format): Format {
  if (format instanceof RegExp) return timed((text) => format.test(text));
  return typeof format === 'function' ? timed(format) : format;
}

/** Runs checks that change nothing. All the patterns and formats that they try share one allowance of time. */
export function withBoundedPatterns<Result>(check: () => Result): Result {
  if (isBounded) return check();
  isBounded = true;
  try {
    return withDeadline(PATTERN_MILLISECONDS, check, startPatternClock, tooSlow);
  } finally {
    isBounded = false;
  }
}

function tooSlow(found: number): RequestError {
  return new RequestError(
    'LIMIT_EXCEEDED',
    `The JSON Schema's patterns ran for ${found} milliseconds on this data, but may take ${PATTERN_MILLISECONDS}.`,
    { maximum: PATTERN_MILLISECONDS, found },
  );
}
