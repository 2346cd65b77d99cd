import type { Step } from '../../../json/path.js';
import type { JsonObject } from '../../../json/value.js';
import { ApiError, request } from '../../api/client.js';
import type { RowKey } from '../../api/source.js';
import type { Field, Problem } from '../model/field.js';
import { problemsOf } from '../model/server-problems.js';

/** A document or a table's row, as one object. Only a document has a version. */
export interface Stored {
  readonly value: JsonObject;
  readonly version?: number;
}

/** One record that may or may not exist yet: its form, and how to read and write it. */
export interface Editable {
  readonly noun: 'document' | 'row';
  readonly field: Field;
  /** The member that the JSON editor shows. Left out: the whole record. */
  readonly jsonKey?: string;
  /** The form comes from the data, since there is no schema. */
  readonly isGuessed?: boolean;
  /** Undefined for a new record. */
  readonly stored?: Stored;
  /** The record as it is now, or undefined if it is gone. */
  readAgain(): Promise<Stored | undefined>;
  create(value: JsonObject): Promise<RowKey>;
  /** Sends what differs from `stored`. Throws `VERSION_CONFLICT` if that is out of date. */
  update(stored: Stored, value: JsonObject): Promise<RowKey>;
}

/** The server's refusal of a write, with its place in the record. */
export class Refused extends ApiError {
  constructor(
    error: ApiError,
    readonly problems: readonly Problem[],
  ) {
    super(error.message, error.extensions);
  }
}

/**
 * Runs a mutation whose one field has the alias `row`. Its values go in the variable `input` or `update`.
 * `members` has the record's member for each name by which errors call one.
 */
export async function write(
  mutation: string,
  variables: JsonObject,
  members?: ReadonlyMap<Step, string>,
): Promise<RowKey> {
  try {
    return (await request<{ row: RowKey }>(mutation, variables)).row;
  } catch (error) {
    if (!(error instanceof ApiError)) throw error;
    const problems = problemsOf(error, variables).map(({ path, message }) => ({
      path: path.map((step, depth) => (depth === 0 && members?.get(step)) || step),
      message,
    }));
    throw new Refused(error, problems);
  }
}

export function notFound(noun: Editable['noun']): ApiError {
  return new ApiError(`This ${noun} no longer exists.`, { code: 'NOT_FOUND' });
}
