import type { JsonType } from '../json/value.js';
import { Fault } from './fault.js';
import { type Closer, type Expected, unexpected } from './syntax-faults.js';
import { type Token, Tokenizer } from './tokenizer.js';

/** To hear of a value's parts, to get its text whole, or to have it only checked. */
export type Interest = 'enter' | 'keep' | 'skip';

export interface Listener {
  start(type: JsonType, line: number): Interest;
  key(name: string): void;
  /** An entered value ends. */
  leave(): void;
  /** A kept value ends. */
  take(text: string, line: number): void;
}

/** A skipped value is no document and may nest more deeply than one, but memory stays bounded. */
const DEEPEST_SKIPPED = 100_000;

/** Checks a stream of JSON values against the grammar, and holds no more than one kept value. */
export class Scanner {
  readonly tokens = new Tokenizer();
  private readonly closers: Closer[] = [];
  private expected: Expected = 'value';
  private interest: Interest = 'enter';
  /** The depth of the value that is being kept or skipped. */
  private interestDepth = 0;

  constructor(
    private readonly listener: Listener,
    private readonly largest: { readonly depth: number; readonly bytes: number },
  ) {}

  write(chunk: Uint8Array): void {
    const { tokens } = this;
    tokens.feed(chunk);
    for (let token = tokens.next(); token; token = tokens.next()) this.accept(token);

    const isWanted = this.interest === 'keep' || (this.interest === 'enter' && this.expected === 'colon');
    if (tokens.isInString && !isWanted) tokens.discard();
    this.checkSize();
  }

  end(): void {
    const last = this.tokens.end();
    if (last) this.accept(last);
    const closer = this.closers.at(-1);
    if (this.tokens.isInString) throw new Fault('unfinished', 'the file ends inside a string');
    if (closer) throw new Fault('unfinished', `the file ends before the closing "${closer}"`);
  }

  private accept(token: Token): void {
    const { expected, closers, tokens } = this;
    switch (token) {
      case '"':
        if (expected === 'key' || expected === 'first key') this.expected = 'colon';
        else this.startValue('string');
        return;
      case 'string':
        if (expected !== 'colon') this.endValue();
        else if (this.interest === 'enter') this.listener.key(JSON.parse(tokens.text()));
        break;
      case ':':
        if (expected !== 'colon') this.fail();
        this.expected = 'value';
        break;
      case ',':
        if (expected !== 'comma') this.fail();
        this.expected = closers.at(-1) === '}' ? 'key' : 'value';
        break;
      case '{':
      case '[':
        this.startValue(token === '{' ? 'object' : 'array');
        this.expected = token === '{' ? 'first key' : 'first value';
        closers.push(token === '{' ? '}' : ']');
        this.checkDepth();
        break;
      case '}':
      case ']':
        if (token !== closers.at(-1)) this.fail();
        if (expected !== 'comma' && expected !== 'first key' && expected !== 'first value') this.fail();
        closers.pop();
        this.endValue();
        break;
      case 'word':
        this.startValue(this.interest === 'enter' ? wordType(tokens.tokenText()) : 'number');
        if (!tokens.isValidWord()) this.fail();
        this.endValue();
        break;
      case 'bom':
        // Joining files leaves their byte-order marks between values and at the starts of lines.
        if (closers.length > 0 && tokens.column > 1) throw unexpected('\ufeff', expected, closers.at(-1));
    }
    if (this.interest !== 'keep') tokens.discard();
  }

  private startValue(type: JsonType): void {
    if (this.expected !== 'value' && this.expected !== 'first value') this.fail();
    if (this.interest !== 'enter') return;
    this.interest = this.listener.start(type, this.tokens.line);
    this.interestDepth = this.closers.length;
  }

  private endValue(): void {
    this.expected = this.closers.length > 0 ? 'comma' : 'value';
    if (this.interest === 'enter') {
      this.listener.leave();
    } else if (this.closers.length === this.interestDepth) {
      if (this.interest === 'keep') {
        this.checkSize();
        this.listener.take(this.tokens.text(), this.tokens.line);
      }
      this.interest = 'enter';
    }
  }

  private checkDepth(): void {
    const deepest = this.interest === 'keep' ? this.largest.depth : DEEPEST_SKIPPED;
    if (this.closers.length - this.interestDepth > deepest) throw new Fault('jsonDepth', 'nesting');
  }

  private checkSize(): void {
    if (this.tokens.size > this.largest.bytes) throw new Fault('documentBytes', 'size in bytes');
  }

  private fail(): never {
    const found = this.tokens.tokenText();
    const closer = this.closers.at(-1);
    // In JSON Lines a missing bracket shows only when a later line begins.
    if (this.interestDepth === 0 && this.interest === 'keep' && this.tokens.column === 1) {
      if (found === '{' || found === '[') {
        throw new Fault('unfinished', `the next record starts before the closing "${closer}"`);
      }
    }
    throw unexpected(found, this.expected, closer);
  }
}

function wordType(word: string): JsonType {
  if (word === 'null') return 'null';
  return word === 'true' || word === 'false' ? 'boolean' : 'number';
}
