import pg from 'pg';
import { type ErrorCode, RequestError } from '../errors.js';
import type { Limits } from '../limits.js';

export const UNIQUE_VIOLATION = '23505';
export const FOREIGN_KEY_VIOLATION = '23503';

/** By SQLSTATE, or by its class. Stored data never fails a statement, so a data error is the client's. */
const codes: Readonly<Record<string, ErrorCode>> = {
  '22': 'BAD_USER_INPUT',
  '23': 'CONFLICT',
  '25006': 'FORBIDDEN',
  '40': 'CONFLICT',
  '42501': 'FORBIDDEN',
  '53': 'UNAVAILABLE',
  '54': 'LIMIT_EXCEEDED',
  '55000': 'UNAVAILABLE',
  '55P03': 'TIMEOUT',
};
const UNDEFINED_COLUMN_OR_TABLE = ['42703', '42P01'];
const CANCELLED = '57014';

export function isViolation(error: unknown, sqlState: string): error is pg.DatabaseError {
  return error instanceof pg.DatabaseError && error.code === sqlState;
}

/** The error to tell the caller of, or undefined for a fault of ours. */
export function explainFailure(error: unknown, limits: Limits): RequestError | undefined {
  if (error instanceof RequestError) return error;
  if (!(error instanceof pg.DatabaseError) || !error.code) return undefined;
  if (error.code === CANCELLED) {
    const maximum = limits.statementMilliseconds;
    return new RequestError(
      'TIMEOUT',
      `The statement ran past the limit statementMilliseconds, which is ${maximum}.`,
      {
        limit: 'statementMilliseconds',
        maximum,
      },
    );
  }
  if (UNDEFINED_COLUMN_OR_TABLE.includes(error.code)) {
    return new RequestError(
      'UNAVAILABLE',
      `The database has changed since the server started (${error.message}); restart the server.`,
    );
  }
  const code = isBrokenXPath(error) ? 'BAD_USER_INPUT' : (codes[error.code] ?? codes[error.code.slice(0, 2)]);
  return code && new RequestError(code, `PostgreSQL refused the request: ${error.message}.`);
}

/** Before 18, PostgreSQL gives a broken XPath the code of an internal error. */
export function isBrokenXPath(error: pg.DatabaseError): boolean {
  return error.routine === 'xml_ereport' && (error.code === '10608' || error.code === 'XX000');
}
