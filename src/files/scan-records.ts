import { RequestError } from '../errors.js';
import type { Step } from '../json/path.js';
import type { Json } from '../json/value.js';
import type { Limits } from '../limits.js';
import { Fault } from './fault.js';
import { RecordCollector } from './record-collector.js';
import { Scanner } from './scanner.js';
import type { Tokenizer } from './tokenizer.js';

export interface JsonRecord {
  readonly value: Json;
  /** The line where the record starts, from 1. */
  readonly line: number;
  /** Its ordinal among the records, from 1. */
  readonly position: number;
}

export interface ReadOptions {
  readonly limits: Limits;
  /** In a file named .jsonl or .ndjson, a line that holds an array is one record. */
  readonly fileName?: string;
  /** The list at this path, in each top-level value, holds the records. */
  readonly recordsPath?: readonly Step[];
  /** As if the name ended in .jsonl. */
  readonly oneRecordPerValue?: boolean;
  /** Room beyond the limits, for export lines that wrap a document. */
  readonly envelope?: { depth: number; bytes: number };
}

/** The records in chunks of valid UTF-8. It needs nothing of Node.js, so the console's import uses it too. */
export async function* scanRecords(
  utf8: AsyncIterable<Uint8Array>,
  options: ReadOptions,
): AsyncGenerator<JsonRecord[]> {
  const { limits, envelope = { depth: 0, bytes: 0 } } = options;
  const collector = new RecordCollector(options);
  const scanner = new Scanner(collector, {
    depth: limits.jsonDepth + envelope.depth,
    bytes: limits.documentBytes + envelope.bytes,
  });
  const batches = (): JsonRecord[][] => [collector.drain()].filter((batch) => batch.length > 0);
  try {
    for await (const chunk of utf8) {
      scanner.write(chunk);
      yield* batches();
    }
    scanner.end();
    yield* batches();
  } catch (error) {
    throw error instanceof Fault ? locate(error, collector, scanner.tokens, limits) : error;
  }
}

export function describeRecord(record: Pick<JsonRecord, 'line' | 'position'>): string {
  return `record ${record.position} (line ${record.line})`;
}

function locate(fault: Fault, collector: RecordCollector, tokens: Tokenizer, limits: Limits): RequestError {
  const { kind, message } = fault;
  const { latest } = collector;
  const record = latest.position === 0 ? '' : ` ${latest.isOpen ? 'in' : 'after'} ${describeRecord(latest)}`;
  const at = (column: number): string =>
    latest.isOpen && latest.line === tokens.line
      ? `${record} at column ${column}`
      : `${record} at line ${tokens.line}, column ${column}`;
  const invalid = (subject: string): RequestError =>
    new RequestError('BAD_USER_INPUT', `Invalid ${subject}: ${message}.`);

  if (kind === 'text') return invalid(`text${at(tokens.nextColumn)}`);
  if (kind === 'syntax') return invalid(`JSON${at(tokens.column)}`);
  if (kind === 'unfinished') return invalid(`JSON${record}`);

  const subject = latest.isOpen ? describeRecord(latest) : `the JSON on line ${tokens.line}`;
  const advice =
    kind === 'documentBytes' && latest.isOpen && collector.mayBeInWrapper
      ? ' If a list inside it holds the records, name that list with --records.'
      : '';
  return new RequestError(
    'LIMIT_EXCEEDED',
    `The ${message} of ${subject} is over the limit ${kind}, which is ${limits[kind]}.${advice}`,
    { limit: kind, maximum: limits[kind] },
  );
}
