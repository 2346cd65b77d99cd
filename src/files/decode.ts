import { isUtf8 } from 'node:buffer';
import { type Encoding, encodingOf, HEAD_BYTES, NOT_UTF8, NOT_UTF16 } from './encoding.js';
import { Fault } from './fault.js';
import { refuseOtherFormats } from './other-formats.js';
import { peek } from './peek.js';

interface Decoded {
  readonly utf8: Buffer;
  /** Whether `utf8` stops early, at bytes that are not text. */
  readonly isBroken: boolean;
  /** The first bytes of a character that the next chunk completes. */
  readonly rest: Buffer;
}

/**
 * A file's text as valid UTF-8, in chunks of whole characters. All the text before a bad byte is yielded
 * before the fault is thrown, so that the consumer knows its line.
 */
export function decode(source: AsyncIterable<Uint8Array>): AsyncIterable<Uint8Array> {
  return peek(source, HEAD_BYTES, async function* (head, chunks) {
    const encoding = encodingOf(head);
    refuseOtherFormats(head, new TextDecoder(encoding).decode(head));

    let rest: Buffer = Buffer.alloc(0);
    for await (const chunk of chunks) {
      const bytes = Buffer.concat([rest, chunk]);
      const decoded = encoding === 'utf-8' ? fromUtf8(bytes) : fromUtf16(bytes, encoding);
      yield decoded.utf8;
      if (decoded.isBroken) throw new Fault('text', encoding === 'utf-8' ? NOT_UTF8 : NOT_UTF16);
      rest = decoded.rest;
    }
    if (rest.length > 0) throw new Fault('text', 'the file ends in the middle of a character');
  });
}

function fromUtf8(bytes: Buffer): Decoded {
  const whole = wholeCharacters(bytes);
  const rest = bytes.subarray(whole.length);
  if (isUtf8(whole)) return { utf8: whole, isBroken: false, rest };

  const replaced = Buffer.from(whole.toString());
  const changed = replaced.findIndex((byte, index) => byte !== whole[index]);
  return { utf8: wholeCharacters(whole.subarray(0, changed)), isBroken: true, rest };
}

function wholeCharacters(bytes: Buffer): Buffer {
  for (const [back, leadOfLongerCharacter] of [0xc0, 0xe0, 0xf0].entries()) {
    const index = bytes.length - 1 - back;
    const byte = bytes[index] ?? 0;
    if (byte < 0x80) break;
    if (byte >= leadOfLongerCharacter) return bytes.subarray(0, index);
  }
  return bytes;
}

function fromUtf16(bytes: Buffer, encoding: Encoding): Decoded {
  const units = Buffer.from(bytes.subarray(0, bytes.length - (bytes.length % 2)));
  const all = (encoding === 'utf-16be' ? units.swap16() : units).toString('utf16le');
  const text = /[\ud800-\udbff]/.test(all.slice(-1)) ? all.slice(0, -1) : all;
  const isBroken = !text.isWellFormed();
  const valid = isBroken ? text.slice(0, text.search(/\p{Surrogate}/u)) : text;
  return { utf8: Buffer.from(valid), isBroken, rest: bytes.subarray(text.length * 2) };
}
