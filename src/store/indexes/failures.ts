import pg from 'pg';
import type { Session } from '../../db/database.js';
import { UNIQUE_VIOLATION } from '../../db/failures.js';
import { quote, RequestError } from '../../errors.js';
import { formatPath } from '../../json/path.js';
import { RawJson, showJson } from '../../json/stringify.js';
import { INDEX_PREFIX } from '../../query/indexes/definition.js';
import { type Index, listIndexes } from './catalog.js';

type Named = Omit<Index, 'bytes'>;

export function describeIndex({ name, path, collection, unique }: Named): string {
  return `the ${unique ? 'unique ' : ''}index ${name} on the path ${quote(formatPath(path))} of ${quote(collection)}`;
}

export function duplicateValue({ detail }: pg.DatabaseError): string {
  const value = /\)=\((.*)\)/s.exec(detail ?? '')?.[1];
  return value === undefined ? 'the same value' : `the value ${showJson(new RawJson(value))}`;
}

/** `described` and `subject` are for the message, and `key` is the document's, where that is known. */
export function tooLongFor(
  index: string,
  described: string,
  subject = 'A value is',
  key?: string,
): RequestError {
  return new RequestError(
    'LIMIT_EXCEEDED',
    `${subject} too long for ${described}, whose entries hold about 2,700 bytes.`,
    { index, key },
  );
}

/** Says which path a write to documents failed at, where an index on a path refused it. */
export async function explainIndexFailure(
  session: Session,
  error: unknown,
): Promise<RequestError | undefined> {
  if (
    !(error instanceof pg.DatabaseError) ||
    !error.constraint?.startsWith(INDEX_PREFIX) ||
    error.schema !== 'jsonbql'
  )
    return undefined;
  const index = (await listIndexes(session)).find(({ name }) => name === error.constraint);
  if (!index) return undefined;
  if (error.code !== UNIQUE_VIOLATION) return tooLongFor(index.name, describeIndex(index));
  return new RequestError(
    'CONFLICT',
    `Another document has ${duplicateValue(error)}, which ${describeIndex(index)} forbids.`,
    {
      index: index.name,
      path: formatPath(index.path),
    },
  );
}
