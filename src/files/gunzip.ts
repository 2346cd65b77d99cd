import { createGunzip, type Gunzip } from 'node:zlib';
import { codeOf, messageOf, RequestError } from '../errors.js';
import { peek } from './peek.js';

/** The bytes inside a gzip file, or any other file as it is. */
export function gunzipIfNeeded(source: AsyncIterable<Uint8Array>): AsyncIterable<Uint8Array> {
  return peek(source, 2, (head, all) => (head[0] === 0x1f && head[1] === 0x8b ? gunzip(all) : all));
}

/** Not a `pipeline`, which reads ahead: a source cannot be released while it waits on a silent pipe. */
async function* gunzip(chunks: AsyncIterable<Uint8Array>): AsyncIterable<Uint8Array> {
  const inflater = createGunzip({ chunkSize: 64 * 1024 });
  let received = 0;
  try {
    for await (const chunk of chunks) {
      const start = received;
      received += chunk.length;
      if (inflater.bytesWritten === start) yield* inflate(inflater, chunk);
      // zlib takes a zero after a member for padding, and would drop whatever follows without a word.
      const unread = chunk.subarray(Math.max(0, inflater.bytesWritten - start));
      if (unread.some((byte) => byte !== 0)) throw corrupt('other bytes follow the compressed data');
    }
    yield* inflater.end();
  } catch (error) {
    if (error !== inflater.errored) throw error;
    if (codeOf(error) !== 'Z_BUF_ERROR') throw corrupt(messageOf(error));
    throw new RequestError('BAD_USER_INPUT', 'The gzip file is cut short: copy or download it again.');
  } finally {
    inflater.destroy();
  }
}

/** What one chunk inflates to, a piece at a time, as it may be a thousand times larger. */
async function* inflate(inflater: Gunzip, chunk: Uint8Array): AsyncIterable<Uint8Array> {
  let isConsumed = false;
  let resume = (): void => {};
  const wake = (): void => resume();
  inflater.on('readable', wake).on('error', wake);
  inflater.write(chunk, () => {
    isConsumed = true;
    wake();
  });
  for (;;) {
    if (inflater.errored) throw inflater.errored;
    const piece: Buffer | null = inflater.read();
    if (piece) yield piece;
    else if (isConsumed) break;
    else {
      await new Promise<void>((resolve) => {
        resume = resolve;
      });
    }
  }
  inflater.off('readable', wake).off('error', wake);
}

function corrupt(cause: string): RequestError {
  return new RequestError('BAD_USER_INPUT', `The gzip file is corrupt: ${cause}.`);
}
