export type ErrorCode =
  | 'BAD_USER_INPUT'
  | 'VALIDATION_FAILED'
  | 'NOT_FOUND'
  | 'CONFLICT'
  | 'VERSION_CONFLICT'
  | 'LIMIT_EXCEEDED'
  | 'TIMEOUT'
  | 'UNAVAILABLE'
  | 'UNAUTHENTICATED'
  | 'FORBIDDEN';

/** A failure that the caller is told about. `details` go to a GraphQL error's `extensions`. */
export class RequestError extends Error {
  override readonly name: string = 'RequestError';

  constructor(
    readonly code: ErrorCode,
    message: string,
    readonly details: Readonly<Record<string, unknown>> = {},
  ) {
    super(message);
  }
}

/** A failure that the person running jsonbql can mend. Its message is one line that says how. */
export class SetupError extends Error {
  override readonly name: string = 'SetupError';
}

/** `Invalid <subject> at <at>: <reason>.`, where `at` is the input's path, such as `where.data[0].path`. */
export function badInput(subject: string, at: string, reason: string): RequestError {
  return new RequestError('BAD_USER_INPUT', `Invalid ${subject} at ${at}: ${reason}.`, { inputPath: at });
}

const QUOTED_CHARACTERS = 80;

/** Quotes a user's text for a message: on one line, and short. */
export function quote(text: string): string {
  return JSON.stringify(text.length > QUOTED_CHARACTERS ? `${text.slice(0, QUOTED_CHARACTERS)}…` : text);
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The `code` of a Node.js system error or a PostgreSQL error. */
export function codeOf(error: unknown): string | undefined {
  return error instanceof Error && 'code' in error && typeof error.code === 'string' ? error.code : undefined;
}
