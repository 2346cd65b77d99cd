import { badInput } from '../../errors.js';
import { describeRecord, type JsonRecord } from '../../files/read-records.js';
import { mismatch, partAt } from '../../json/edit.js';
import { EACH, type Path, type Step } from '../../json/path.js';
import { isNumber, type Json, numberText } from '../../json/value.js';
import type { Limits } from '../../limits.js';
import { type Draft, draftOf } from '../documents/draft.js';

export interface RecordMapping {
  readonly collection: string;
  /** Left out: generated keys, which sort in the order of the records. */
  readonly keyPath?: readonly Step[];
  readonly tagsPath?: Path;
}

export async function* draftsOfRecords(
  batches: AsyncIterable<readonly JsonRecord[]>,
  mapping: RecordMapping,
  limits: Limits,
): AsyncGenerator<Draft[]> {
  for await (const records of batches) yield records.map((record) => draftOfRecord(record, mapping, limits));
}

function draftOfRecord(
  record: JsonRecord,
  { collection, keyPath, tagsPath }: RecordMapping,
  limits: Limits,
): Draft {
  const at = describeRecord(record);
  const data = record.value;
  const asText = (noun: string, path: Path, value: Json | undefined): string => {
    if (typeof value === 'string') return value;
    if (isNumber(value)) return numberText(value);
    throw badInput(noun, at, mismatch('a string or a number', path, value));
  };
  const key = keyPath && asText('key', keyPath, partAt(data, keyPath));
  const tags =
    tagsPath &&
    partsAt(data, tagsPath)
      .flatMap((part) => (Array.isArray(part) ? part : [part]))
      .flatMap((tag) => (tag === null ? [] : asText('tag', tagsPath, tag)));
  return draftOf({ collection, key, data, tags }, { at }, limits);
}

function partsAt(whole: Json, path: Path): Json[] {
  return path.reduce<Json[]>(
    (parts, step) =>
      parts.flatMap((part) => {
        if (step === EACH) return Array.isArray(part) ? part : [];
        const child = partAt(part, [step]);
        return child === undefined ? [] : [child];
      }),
    [whole],
  );
}
