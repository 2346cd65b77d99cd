import { RequestError } from '../../../errors.js';
import { encodingOf, HEAD_BYTES, NOT_UTF8, NOT_UTF16 } from '../../../files/encoding.js';
import { Fault } from '../../../files/fault.js';
import { refuseOtherFormats } from '../../../files/other-formats.js';

/** Small enough that the page stays responsive while one is scanned. */
const CHUNK_BYTES = 256 * 1024;

/** A file's text as chunks of valid UTF-8, gunzipped if need be. `onRead` hears how much of the file is behind. */
export async function* utf8Of(file: Blob, onRead?: (bytes: number) => void): AsyncGenerator<Uint8Array> {
  const head = await headOf(file);
  const encoding = encodingOf(head);
  refuseOtherFormats(head, new TextDecoder(encoding).decode(head));

  const decoder = new TextDecoder(encoding, { fatal: true });
  const encoder = new TextEncoder();
  for await (const chunk of bytesOf(file, onRead)) {
    const text = attempt(() => decoder.decode(chunk, { stream: true }));
    // The text before a bad byte comes first, so that the reader knows its line.
    yield encoder.encode(text ?? /^\ufffd*[^\ufffd]*/.exec(new TextDecoder(encoding).decode(chunk))?.[0]);
    if (text === undefined) throw new Fault('text', encoding === 'utf-8' ? NOT_UTF8 : NOT_UTF16);
  }
  if (attempt(() => decoder.decode()) === undefined)
    throw new Fault('text', 'the file ends in the middle of a character');
}

function attempt(decode: () => string): string | undefined {
  try {
    return decode();
  } catch {
    return undefined;
  }
}

async function headOf(file: Blob): Promise<Uint8Array> {
  for await (const chunk of bytesOf(file)) return chunk.subarray(0, HEAD_BYTES);
  return new Uint8Array();
}

async function* bytesOf(file: Blob, onRead?: (bytes: number) => void): AsyncGenerator<Uint8Array> {
  const [first, second] = new Uint8Array(await file.slice(0, 2).arrayBuffer());
  const isGzip = first === 0x1f && second === 0x8b;
  let offset = 0;
  const raw = new ReadableStream<Uint8Array<ArrayBuffer>>({
    async pull(controller) {
      if (offset >= file.size) return controller.close();
      controller.enqueue(new Uint8Array(await file.slice(offset, offset + CHUNK_BYTES).arrayBuffer()));
      offset += CHUNK_BYTES;
      onRead?.(Math.min(offset, file.size));
    },
  });
  const reader = (isGzip ? raw.pipeThrough(new DecompressionStream('gzip')) : raw).getReader();
  const refuse = (error: unknown): never => {
    throw isGzip ? new RequestError('BAD_USER_INPUT', 'The gzip file is corrupt or cut short.') : error;
  };
  try {
    for (;;) {
      const { done, value } = await reader.read().catch(refuse);
      if (done) return;
      yield value;
    }
  } finally {
    reader.cancel().catch(() => {});
  }
}
