import { Fault } from './fault.js';
import { isJsonWord } from './words.js';

/** A string is two tokens, `"` and `string`, so that its use is known before its bytes arrive. */
export type Token = '{' | '}' | '[' | ']' | ',' | ':' | '"' | 'string' | 'word' | 'bom';

const TAB = 0x09;
const LINE_FEED = 0x0a;
const CARRIAGE_RETURN = 0x0d;
const SPACE = 0x20;
const QUOTE = 0x22;
const BACKSLASH = 0x5c;
const PUNCTUATION = byteTable((character) =>
  (['{', '}', '[', ']', ',', ':', '"'] as const).find((token) => token === character),
);
const IS_WORD_BYTE = byteTable((character) => /[-+.\w]/.test(character));
const IS_SHORT_ESCAPE = byteTable((character) => '"\\/bfnrt'.includes(character));
const IS_HEX_DIGIT = byteTable((character) => /[0-9a-f]/i.test(character));
const utf8 = new TextDecoder('utf-8', { ignoreBOM: true });

/** Splits chunks of UTF-8 into JSON tokens, and collects their text without the white space between. */
export class Tokenizer {
  line = 1;
  /** Where the latest token, or the fault in a string, stands on its line. */
  column = 1;

  private chunk: Uint8Array = new Uint8Array(0);
  private index = 0;
  /** An index of the chunk, moved up by the bytes that take no column. */
  private lineStart = 0;
  private lastCarriageReturn = Number.NEGATIVE_INFINITY;
  private inside: 'nothing' | 'string' | 'word' = 'nothing';
  /** Bytes read of the current escape. */
  private escapeLength = 0;

  private collected = new Uint8Array(0);
  private length = 0;
  private tokenStart = 0;
  private escapeOverhead = 0;

  /** The fewest bytes that the collected text can take when stored: an escape counts as one. */
  get size(): number {
    return this.length - this.escapeOverhead;
  }

  get nextColumn(): number {
    return this.index - this.lineStart + 1;
  }

  get isInString(): boolean {
    return this.inside === 'string';
  }

  text(): string {
    return utf8.decode(this.collected.subarray(0, this.length));
  }

  tokenText(): string {
    return utf8.decode(this.collected.subarray(this.tokenStart, this.length));
  }

  isValidWord(): boolean {
    return isJsonWord(this.collected, this.tokenStart, this.length);
  }

  discard(): void {
    this.length = this.tokenStart = this.escapeOverhead = 0;
  }

  feed(chunk: Uint8Array): void {
    this.lineStart -= this.chunk.length;
    this.lastCarriageReturn -= this.chunk.length;
    this.chunk = chunk;
    this.index = 0;
    const needed = this.length + chunk.length;
    if (needed <= this.collected.length) return;
    const larger = new Uint8Array(needed * 2);
    larger.set(this.collected);
    this.collected = larger;
  }

  /** The next token, or nothing once the chunk is used up. */
  next(): Token | undefined {
    if (this.inside === 'string') return this.readString();
    if (this.inside === 'word') return this.readWord();

    const byte = this.skipWhiteSpace();
    if (byte === undefined) return undefined;
    this.column = this.nextColumn;
    this.tokenStart = this.length;
    if (byte === 0xef && this.chunk[this.index + 1] === 0xbb && this.chunk[this.index + 2] === 0xbf) {
      this.index += 3;
      this.lineStart += 3;
      return 'bom';
    }
    this.collected[this.length++] = byte;
    this.index++;
    const punctuation = PUNCTUATION[byte];
    if (punctuation === undefined) return this.readWord();
    if (byte === QUOTE) this.inside = 'string';
    return punctuation;
  }

  /** The word that the end of the file completes, if any. */
  end(): Token | undefined {
    return this.inside === 'word' ? 'word' : undefined;
  }

  private skipWhiteSpace(): number | undefined {
    const { chunk } = this;
    for (; this.index < chunk.length; this.index++) {
      const byte = chunk[this.index];
      if (byte === SPACE || byte === TAB) continue;
      if (byte !== LINE_FEED && byte !== CARRIAGE_RETURN) return byte;
      if (byte === CARRIAGE_RETURN || this.lastCarriageReturn !== this.index - 1) this.line++;
      if (byte === CARRIAGE_RETURN) this.lastCarriageReturn = this.index;
      this.lineStart = this.index + 1;
    }
    return undefined;
  }

  /** A number, a literal, or whatever stands where one might. */
  private readWord(): Token | undefined {
    const { chunk, collected } = this;
    let { index, length } = this;
    for (; index < chunk.length; index++) {
      const byte = chunk[index] ?? 0;
      if (!IS_WORD_BYTE[byte] && !isContinuation(byte)) break;
      collected[length++] = byte;
    }
    this.index = index;
    this.length = length;
    this.inside = index < chunk.length ? 'nothing' : 'word';
    return index < chunk.length ? 'word' : undefined;
  }

  private readString(): Token | undefined {
    const { chunk, collected } = this;
    let { index, length } = this;
    while (index < chunk.length) {
      const byte = chunk[index++] ?? 0;
      collected[length++] = byte;
      if (byte < SPACE) this.failInString(index - 1, controlCharacterFault(byte));
      else if (this.escapeLength > 0) this.readEscape(byte, index - 1);
      else if (byte === BACKSLASH) this.escapeLength = 1;
      else if (isContinuation(byte)) this.lineStart++;
      else if (byte === QUOTE) {
        this.inside = 'nothing';
        break;
      }
    }
    this.index = index;
    this.length = length;
    return this.inside === 'nothing' ? 'string' : undefined;
  }

  private readEscape(byte: number, index: number): void {
    const isFirst = this.escapeLength === 1;
    if (!(isFirst ? IS_SHORT_ESCAPE[byte] || byte === 0x75 : IS_HEX_DIGIT[byte])) {
      this.failInString(index - this.escapeLength, 'JSON has no such escape; write a backslash as \\\\');
    }
    const isLast = isFirst ? IS_SHORT_ESCAPE[byte] : this.escapeLength === '\\u000'.length;
    this.escapeLength = isLast ? 0 : this.escapeLength + 1;
    this.escapeOverhead++;
  }

  private failInString(index: number, reason: string): never {
    this.column = index - this.lineStart + 1;
    throw new Fault('syntax', reason);
  }
}

function controlCharacterFault(byte: number): string {
  if (byte === LINE_FEED || byte === CARRIAGE_RETURN) return 'the line ends inside a string';
  return `a control character in a string must be written as ${JSON.stringify(String.fromCharCode(byte)).slice(1, -1)}`;
}

function isContinuation(byte: number): boolean {
  return (byte & 0xc0) === 0x80;
}

function byteTable<Entry>(entryFor: (character: string) => Entry): readonly Entry[] {
  return Array.from({ length: 256 }, (_, byte) => entryFor(String.fromCharCode(byte)));
}
