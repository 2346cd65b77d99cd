import { codeOf, messageOf } from '../../../errors.js';
import { isObject } from '../../../json/value.js';
import { batchesOf, checkFile, type Input, type Plan } from './batches.js';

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
  let batchSize = Infinity;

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
        const seconds = retryAfter(error);
        if (seconds !== undefined) {
          await pause(seconds, importer.stop);
          continue;
        }
        // The server's limits are its own to set, so smaller batches are tried.
        if (part.length > 1 && ['LIMIT_EXCEEDED', 'TIMEOUT'].includes(codeOf(error) ?? '')) {
          batchSize = Math.ceil(part.length / 2);
          continue;
        }
        if (codeOf(error) === 'UNAVAILABLE') report({ unsure: part.length });
        throw new Error(inWordsOfFile(messageOf(error), part));
      }
    }
  }

  try {
    const total =
      from.total ||
      (await checkFile(plan, importer.stop, (bytesChecked) => report({ phase: 'checking', bytesChecked })));
    report({ phase: 'storing', total });
    for await (const batch of batchesOf(plan, from.stored)) await store(batch);
    return report({ phase: 'done' });
  } catch (error) {
    return report(
      error === importer.stop.reason ? { phase: 'stopped' } : { phase: 'failed', failure: messageOf(error) },
    );
  }
}

/** How long the server's rate limit asks to wait. */
function retryAfter(error: unknown): number | undefined {
  const seconds = isObject(error) && isObject(error.extensions) && error.extensions.retryAfterSeconds;
  return typeof seconds === 'number' ? seconds : undefined;
}

function pause(seconds: number, stop: AbortSignal): Promise<unknown> {
  return new Promise((resolve) => {
    setTimeout(resolve, stop.aborted ? 0 : seconds * 1000);
    stop.addEventListener('abort', resolve, { once: true });
  });
}

/** The server names an input by its place in the batch, and by a key that it may only just have made up. */
function inWordsOfFile(message: string, batch: readonly Input[]): string {
  return message.replace(/inputs\[(\d+)\](?:(\.)| \(key "(?:[^"\\]|\\.)*"\))?/g, (all, index, dot) => {
    const at = batch[index]?.at;
    return at ? `${at}${dot ? ', ' : ''}` : all;
  });
}
