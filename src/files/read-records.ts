import { decode } from './decode.js';
import { gunzipIfNeeded } from './gunzip.js';
import { type JsonRecord, type ReadOptions, scanRecords } from './scan-records.js';

export { describeRecord, type JsonRecord } from './scan-records.js';

/**
 * The records of a JSON array, JSON Lines or concatenated values, gzipped or not, in small batches.
 * A fault of the file is a `RequestError`, and may come after any number of batches.
 */
export function readRecords(
  bytes: AsyncIterable<Uint8Array>,
  options: ReadOptions,
): AsyncGenerator<JsonRecord[]> {
  return scanRecords(decode(gunzipIfNeeded(bytes)), options);
}
