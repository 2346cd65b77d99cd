import { RequestError } from './errors.js';

const MEGABYTE = 1024 * 1024;

export const defaultLimits = {
  /** Bytes of an HTTP request's body. */
  bodyBytes: 32 * MEGABYTE,
  /** Values in a request's JSON. Parsed, a small one takes twenty times its bytes. */
  bodyValues: 1_000_000,
  /** Bytes of a query's text. */
  queryBytes: MEGABYTE,
  /** Names, values and punctuation marks of a query. */
  queryTokens: 100_000,
  /** Fields and fragments of a query, with each fragment written out wherever it is spread. */
  queryFields: 10_000,
  /** Times that a query selects one field at one place in the response. */
  fieldRepeats: 500,
  /** Bytes of one JSON value, without white space and with its numbers written out. */
  documentBytes: 16 * MEGABYTE,
  /** Arrays and objects inside one another, and steps of a path. */
  jsonDepth: 200,
  /** Digits of a number, written out without an exponent. */
  numberDigits: 1000,
  /** Bytes of a collection's name, a key or a tag. */
  nameBytes: 512,
  /** Rows of one page, and buckets of one facet. */
  pageSize: 1000,
  /** Rows of one operation, reckoned from its page sizes before it runs. */
  operationRows: 100_000,
  /** Fields of one operation that go to the database. Each alias counts. */
  operationQueries: 200,
  /** Fields of one response, over all its rows. */
  responseFields: 2_000_000,
  /** Bytes of one response. */
  responseBytes: 128 * MEGABYTE,
  /** Fields inside one another, introspection aside. */
  selectionDepth: 20,
  /** Filters inside one another. */
  filterDepth: 32,
  /** Operators in one filter. */
  filterConditions: 1000,
  /** Items of a list operand or a batch. */
  listItems: 10_000,
  /** Keys of one order. */
  sortKeys: 8,
  /** Milliseconds that one SQL statement of a request may run. */
  statementMilliseconds: 10_000,
  /** Changes that a subscriber may fall behind by. */
  pendingChanges: 20_000,
  /** Subscriptions that are open at once on one server. */
  subscriptions: 10_000,
  /** Those of them whose tokens have one subject. */
  subjectSubscriptions: 1000,
};

export type Limits = Readonly<typeof defaultLimits>;
export type LimitName = keyof Limits;

/** `subject` says what was counted, such as "The number of rows". */
export function limitExceeded(
  limits: Limits,
  limit: LimitName,
  found: number,
  subject: string,
  at?: string,
): RequestError {
  const place = at === undefined ? '' : ` at ${at}`;
  return new RequestError(
    'LIMIT_EXCEEDED',
    `${subject}${place} is ${found}, but the limit ${limit} is ${limits[limit]}.`,
    { limit, maximum: limits[limit], found, ...(at !== undefined && { inputPath: at }) },
  );
}

export function enforce(limits: Limits, limit: LimitName, found: number, subject: string, at?: string): void {
  if (found > limits[limit]) throw limitExceeded(limits, limit, found, subject, at);
}
