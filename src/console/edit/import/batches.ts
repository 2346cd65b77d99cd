import { quote } from '../../../errors.js';
import { describeRecord, type JsonRecord } from '../../../files/scan-records.js';
import { mismatch, partAt } from '../../../json/edit.js';
import type { Step } from '../../../json/path.js';
import { RawJson, stringifyJson } from '../../../json/stringify.js';
import type { Json } from '../../../json/value.js';
import { type Layout, recordsOf } from './layouts.js';
import { asText } from './preview.js';

export interface Plan {
  readonly file: Blob;
  readonly layout: Layout;
  readonly collection: string;
  /** Left out: generated keys. */
  readonly keyPath?: readonly Step[];
  readonly tagsPath?: readonly Step[];
  readonly onConflict: 'SKIP' | 'REPLACE' | 'MERGE';
}

const BATCH_RECORDS = 500;
const BATCH_CHARACTERS = 2_000_000;

/** Returns how many records there are. */
export async function checkFile(
  plan: Plan,
  stop: AbortSignal,
  onRead: (bytes: number) => void,
): Promise<number> {
  const positions = new Map<string, number>();
  let count = 0;
  let isOver = false;
  try {
    // The file is read ahead, and word of that must not follow the end.
    for await (const records of recordsOf(plan.file, plan.layout, (bytes) => isOver || onRead(bytes))) {
      stop.throwIfAborted();
      count += records.length;
      for (const record of records) {
        const { key } = namesOf(record, plan);
        if (key === undefined) continue;
        if (positions.has(key))
          throw new Error(
            `The key ${quote(key)} of ${describeRecord(record)} is also that of record ${positions.get(key)}.`,
          );
        positions.set(key, record.position);
      }
    }
  } finally {
    isOver = true;
  }
  return count;
}

function namesOf(record: JsonRecord, { keyPath, tagsPath }: Plan): { key?: string; tags?: string[] } {
  const text = (noun: string, path: readonly Step[], part: Json | undefined): string => {
    const found = asText(part);
    if (found !== undefined) return found;
    throw new Error(
      `Invalid ${noun} in ${describeRecord(record)}: ${mismatch('a string or a number', path, part)}.`,
    );
  };
  return {
    key: keyPath && text('key', keyPath, partAt(record.value, keyPath)),
    tags:
      tagsPath &&
      [partAt(record.value, tagsPath) ?? []]
        .flat()
        .flatMap((tag) => (tag === null ? [] : text('tag', tagsPath, tag))),
  };
}

export interface Input {
  readonly at: string;
  readonly json: RawJson;
}

export async function* batchesOf(plan: Plan, skipped: number): AsyncGenerator<Input[]> {
  let batch: Input[] = [];
  let characters = 0;
  for await (const records of recordsOf(plan.file, plan.layout)) {
    for (const record of records.filter(({ position }) => position > skipped)) {
      const json = stringifyJson({
        collection: plan.collection,
        ...namesOf(record, plan),
        data: record.value,
      });
      batch.push({ at: describeRecord(record), json: new RawJson(json) });
      characters += json.length;
      if (batch.length < BATCH_RECORDS && characters < BATCH_CHARACTERS) continue;
      yield batch;
      batch = [];
      characters = 0;
    }
  }
  yield batch;
}
