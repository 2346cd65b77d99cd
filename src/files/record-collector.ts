import { RequestError } from '../errors.js';
import { parseJson } from '../json/parse.js';
import type { JsonType } from '../json/value.js';
import { ListFinder } from './list-finder.js';
import type { JsonRecord, ReadOptions } from './scan-records.js';
import type { Interest, Listener } from './scanner.js';

const JSON_LINES_NAME = /\.(jsonl|ndjson)(\.gz)?$/i;

/** Decides which of a file's values are its records, and parses them. */
export class RecordCollector implements Listener {
  /** The record that is being read or, if it is not open, the one before. */
  latest = { position: 0, line: 0, isOpen: false };

  private readonly records: JsonRecord[] = [];
  private topLevelType: JsonType | undefined;
  private readonly list: ListFinder;
  private readonly isJsonLines: boolean;

  constructor(private readonly options: ReadOptions) {
    this.list = new ListFinder(options.recordsPath ?? []);
    this.isJsonLines = options.oneRecordPerValue || JSON_LINES_NAME.test(options.fileName ?? '');
  }

  /** Whether the open record may be only a wrapper around the real ones. */
  get mayBeInWrapper(): boolean {
    return !this.list.isInsideValue && (this.topLevelType === 'object' || this.topLevelType === 'array');
  }

  drain(): JsonRecord[] {
    return this.records.splice(0);
  }

  start(type: JsonType, line: number): Interest {
    const isPlainTopLevel = !this.list.isInsideValue && !this.options.recordsPath;
    const interest = isPlainTopLevel ? this.startTopLevel(type, line) : this.list.start(type, line);
    if (interest === 'keep') this.latest = { position: this.latest.position + 1, line, isOpen: true };
    return interest;
  }

  key(name: string): void {
    this.list.key(name);
  }

  leave(): void {
    this.list.leave();
  }

  take(text: string, lastLine: number): void {
    const { line, position } = this.latest;
    if (this.isJsonLines && this.topLevelType === 'array' && lastLine > line) {
      throw new RequestError(
        'BAD_USER_INPUT',
        `The array on line ${line} spans several lines, which JSON Lines does not allow: pass --records '' to import its elements, or put it on one line to import it as one document.`,
      );
    }
    this.records.push({ value: parseJson(text), line, position });
    this.latest.isOpen = false;
  }

  private startTopLevel(type: JsonType, line: number): Interest {
    const previous = this.topLevelType;
    this.topLevelType = type;
    if (this.isJsonLines || (type !== 'array' && previous !== 'array')) return 'keep';
    if (previous === undefined) return this.list.start(type, line);
    // Pages of records and documents that are arrays look alike, so the user has to say which it is.
    throw new RequestError(
      'BAD_USER_INPUT',
      `The file holds an array beside other top-level values (see line ${line}): pass --lines, or name it .jsonl, to import each value as one document, or pass --records '' to import the elements of several arrays.`,
    );
  }
}
