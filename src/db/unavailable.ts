import { codeOf, messageOf, RequestError } from '../errors.js';
import type { DatabaseSettings } from './settings.js';

/** No connection could be made, or one was lost. */
export class Unreachable extends RequestError {
  constructor(cause: unknown) {
    super('UNAVAILABLE', 'The database cannot be reached; try again in a moment.');
    this.cause = cause;
  }
}

/** The client has left, so nobody reads this. */
export class Abandoned extends RequestError {
  constructor() {
    super('UNAVAILABLE', 'The request was cancelled, because its client left.');
  }
}

export class Overloaded extends RequestError {
  constructor(setting: 'queueLength' | 'queueMilliseconds', settings: DatabaseSettings) {
    const [limit, maximum] = [`database.${setting}`, settings[setting]];
    super(
      'UNAVAILABLE',
      `The server is overloaded: the queue for a connection is past the limit ${limit}, which is ${maximum}; try again in a moment.`,
      { limit, maximum },
    );
  }
}

/** What the driver or the system said. */
export function causeOf(error: unknown): unknown {
  const cause = error instanceof Unreachable ? error.cause : error;
  return cause instanceof AggregateError ? cause.errors[0] : cause;
}

const TOO_MANY_CONNECTIONS = '53300';

/** Whether a server that is merely busy could fail in this way. pg and PgBouncer give these no code of their own. */
export function isCrowding(error: unknown): boolean {
  const cause = causeOf(error);
  return codeOf(cause) === TOO_MANY_CONNECTIONS || /timeout|no more connections/.test(messageOf(cause));
}
