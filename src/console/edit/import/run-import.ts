import { codeOf, messageOf, quote } from '../../../errors.js';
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

type Outcome = 'CREATED' | 'UPDATED' | 'UNCHANGED';

export interface Progress {
  /** The whole file is checked before any of it is stored. */
  readonly phase: 'checking' | 'storing' | 'done' | 'stopped' | 'failed';
  readonly bytesChecked: number;
  readonly total: number;
  /** How many records, from the first on, the server has taken. */
  readonly stored: number;
  readonly tally: Readonly<Record<Outcome, number>>;
  readonly failure?: string;
  /** How many records after those were sent and got no answer, so that they may be stored or not. */
  readonly unsure?: number;
}

export interface Importer {
  readonly request: <Data>(query: string, variables: object) => Promise<Data>;
  readonly onProgress: (progress: Progress) => void;
  /** The batch that is under way still ends, so that the count is exact. */
  readonly stop: AbortSignal;
}

export const NOT_STARTED: Progress = {
  phase: 'checking',
  bytesChecked: 0,
  total: 0,
  stored: 0,
  tally: { CREATED: 0, UPDATED: 0, UNCHANGED: 0 },
};

const BATCH_RECORDS = 500;
const BATCH_CHARACTERS = 2_000_000;
const UPSERT = `mutation ($inputs: [DocumentInput!]!, $onConflict: OnConflict!) {
  upsertDocuments(inputs: $inputs, onConflict: $onConflict) { outcome }
}`;

/** Stores a file in batches, each all or nothing. Pass the progress of a stopped import to go on with it. */
export async function runImport(plan: Plan, importer: Importer, from = NOT_STARTED): Promise<Progress> {
  let progress = from;
  const report = (change: Partial<Progress>): Progress => {
    progress = { ...progress, ...change };
    importer.onProgress(progress);
    return progress;
  };
  let batchSize = BATCH_RECORDS;

  async function store(batch: readonly Input[]): Promise<void> {
    for (let done = 0; done < batch.length; ) {
      importer.stop.throwIfAborted();
      const part = batch.slice(done, done + batchSize);
      try {
        const { upsertDocuments } = await importer.request<{ upsertDocuments: { outcome: Outcome }[] }>(
          UPSERT,
          {
            inputs: part.map(({ json }) => json),
            onConflict: plan.onConflict,
          },
        );
        const tally = { ...progress.tally };
        for (const { outcome } of upsertDocuments) tally[outcome]++;
        report({ tally, stored: progress.stored + part.length });
        done += part.length;
      } catch (error) {
        // The server's limits are its own to set, so smaller batches are tried.
        if (part.length > 1 && ['LIMIT_EXCEEDED', 'TIMEOUT'].includes(codeOf(error) ?? '')) {
          batchSize = Math.ceil(part.length / 2);
          continue;
        }
        if (codeOf(error) === 'UNAVAILABLE') report({ unsure: part.length });
        throw new Error(
          messageOf(error).replace(/inputs\[(\d+)\](\.)?/g, (all, index, dot) => {
            const at = part[index]?.at;
            return at ? `${at}${dot ? ', ' : ''}` : all;
          }),
        );
      }
    }
  }

  try {
    const total =
      from.total ||
      (await check(plan, importer.stop, (bytesChecked) => report({ phase: 'checking', bytesChecked })));
    report({ phase: 'storing', total });
    for await (const batch of batchesOf(plan, from.stored)) await store(batch);
    return report({ phase: 'done' });
  } catch (error) {
    return report(
      error === importer.stop.reason ? { phase: 'stopped' } : { phase: 'failed', failure: messageOf(error) },
    );
  }
}

/** Returns how many records there are. */
async function check(plan: Plan, stop: AbortSignal, onRead: (bytes: number) => void): Promise<number> {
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

interface Input {
  readonly at: string;
  readonly json: RawJson;
}

async function* batchesOf(plan: Plan, skipped: number): AsyncGenerator<Input[]> {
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
