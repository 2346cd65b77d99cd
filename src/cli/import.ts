import { type Command, Option } from 'commander';
import { quote, SetupError } from '../errors.js';
import { readRecords } from '../files/read-records.js';
import { parsePath, parseSinglePath } from '../json/path.js';
import type { Limits } from '../limits.js';
import { checkName, type Draft } from '../store/documents/draft.js';
import type { Store } from '../store/store.js';
import { importDrafts, refreshStatistics, type Tally } from '../store/transfer/import.js';
import { draftsOfRecords } from '../store/transfer/record-drafts.js';
import { restore } from '../store/transfer/restore.js';
import { openInput } from './input-file.js';
import { countOfDocuments, runJob } from './lifecycle.js';
import { type CommonOptions, command, readConfig } from './options.js';

const MODES = { fail: 'FAIL', replace: 'REPLACE', merge: 'MERGE', skip: 'SKIP' } as const;

interface ImportOptions extends CommonOptions {
  readonly collection?: string;
  readonly key?: string;
  readonly tags?: string;
  readonly records?: string;
  readonly lines?: boolean;
  readonly restore?: boolean;
  readonly onConflict: keyof typeof MODES;
}

type Job = (
  store: Store,
  bytes: AsyncIterable<Uint8Array>,
  warn: (message: string) => void,
) => Promise<Tally>;

export function importCommand(): Command {
  return command('import', 'store the records of a JSON file as documents: all of them, or none')
    .argument(
      '[file]',
      'a JSON array, JSON Lines or concatenated values, gzipped or not; - is standard input',
    )
    .option('--collection <name>', 'the collection to fill')
    .option('--key <path>', "where each record has its key (default: new keys, in the file's order)")
    .option('--tags <path>', 'where each record has its tags')
    .option('--records <path>', 'where the file has its list of records')
    .option('--lines', 'take each top-level array as one document, as in a .jsonl file')
    .addOption(
      new Option('--on-conflict <mode>', 'what to do where a key is taken')
        .choices(Object.keys(MODES))
        .default('fail'),
    )
    .addOption(
      new Option('--restore', 'read back what export wrote').conflicts([
        'collection',
        'key',
        'tags',
        'records',
        'lines',
      ]),
    )
    .action(importFile);
}

async function importFile(file: string | undefined, options: ImportOptions): Promise<void> {
  if (file === undefined && process.stdin.isTTY)
    throw new SetupError('Name a file to import, or pipe one in.');
  const config = readConfig(options);
  const job = options.restore ? restoreJob(options, config.limits) : importJob(file, options, config.limits);
  const input = await openInput(file ?? '-');
  const importAll = async (store: Store, stopped: AbortSignal): Promise<Tally> => {
    const warnings: string[] = [];
    const tally = await job(store, input.read(stopped), (message) => warnings.push(message)).finally(
      input.close,
    );
    const { CREATED, UPDATED, UNCHANGED } = tally;
    console.error(
      `Imported ${countOfDocuments(CREATED + UPDATED + UNCHANGED)}: ${CREATED} created, ${UPDATED} updated, ${UNCHANGED} unchanged.`,
    );
    for (const warning of warnings) console.error(warning);
    return tally;
  };
  await runJob(options, config, importAll, refreshStatistics).finally(input.close);
}

function importJob(fileName: string | undefined, options: ImportOptions, limits: Limits): Job {
  if (options.collection === undefined)
    throw new SetupError('Pass --collection NAME, or --restore for a file that export wrote.');
  const onePlace = (flag: string, text?: string) =>
    text === undefined ? undefined : parseSinglePath(text, flag, limits, 'here');
  const mapping = {
    collection: checkName(options.collection, '--collection', limits),
    keyPath: onePlace('--key', options.key),
    tagsPath: options.tags === undefined ? undefined : parsePath(options.tags, '--tags', limits),
  };
  const reading = {
    limits,
    fileName,
    recordsPath: onePlace('--records', options.records),
    oneRecordPerValue: options.lines,
  };
  return async (store, bytes, warn) => {
    let hasTags = false;
    async function* drafts(): AsyncGenerator<Draft[]> {
      for await (const batch of draftsOfRecords(readRecords(bytes, reading), mapping, limits)) {
        hasTags ||= batch.some(({ tags }) => tags.length > 0);
        yield batch;
      }
    }
    const tally = await importDrafts(store, mapping.collection, drafts(), MODES[options.onConflict]);
    // One record may lack tags, but when all do, the path is likely misspelt.
    if (options.tags !== undefined && !hasTags) warn(`No record has tags at ${quote(options.tags)}.`);
    return tally;
  };
}

function restoreJob(options: ImportOptions, limits: Limits): Job {
  const mode = MODES[options.onConflict];
  if (mode === 'MERGE')
    throw new SetupError(
      'A restore gives documents back as they were, so it cannot merge. Use replace or skip.',
    );
  // A line wraps a document with its tags, or a definition with two schemas.
  const envelope = { depth: 2, bytes: limits.documentBytes + limits.listItems * limits.nameBytes };
  return (store, bytes) => restore(store, readRecords(bytes, { limits, envelope }), mode);
}
