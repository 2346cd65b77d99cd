import { messageOf } from '../../../errors.js';
import { Fault } from '../../../files/fault.js';
import { type JsonRecord, scanRecords } from '../../../files/scan-records.js';
import { type Interest, type Listener, Scanner } from '../../../files/scanner.js';
import type { Step } from '../../../json/path.js';
import type { JsonType } from '../../../json/value.js';
import { defaultLimits } from '../../../limits.js';
import { utf8Of } from './file-text.js';

/** Where a file has its records: in the list at this path, or with none, one in each top-level value. */
export interface Layout {
  readonly path?: readonly Step[];
}

const DEEPEST_LIST = 4;
const MOST_LISTS = 20;
/** The server has its own limits, which may be set higher than the default ones. These only protect the tab. */
const LIMITS = { ...defaultLimits, documentBytes: 256 * 1024 * 1024, jsonDepth: 2000 };

export async function* recordsOf(
  file: Blob,
  { path }: Layout,
  onRead?: (bytes: number) => void,
): AsyncGenerator<JsonRecord[]> {
  try {
    yield* scanRecords(utf8Of(file, onRead), { limits: LIMITS, recordsPath: path, oneRecordPerValue: !path });
  } catch (error) {
    // The reader's advice is for the command line.
    throw new Error(
      messageOf(error)
        .replace(/: pass --.*/, ': choose another way to read the records.')
        .replace(' --records ', ' '),
    );
  }
}

/** Counts the objects in each list near the top of a file's first value. */
class ListSurvey implements Listener {
  readonly lists: { path: Step[]; objects: number }[] = [];
  readonly topLevel: JsonType[] = [];
  private readonly trail: (string | undefined)[] = [];
  private isInList = false;

  get isSettled(): boolean {
    return this.topLevel.length > 1 || this.topLevel[0] === 'array';
  }

  start(type: JsonType): Interest {
    const list = this.lists.at(-1);
    if (this.isInList && list && type === 'object') list.objects++;
    if (this.trail.length === 0) this.topLevel.push(type);
    if (this.isInList || this.isSettled || this.trail.length > DEEPEST_LIST) return 'skip';
    this.isInList = type === 'array';
    if (this.isInList) this.lists.push({ path: this.trail.map(String), objects: 0 });
    this.trail.push(undefined);
    return 'enter';
  }

  key(name: string): void {
    this.trail.splice(-1, 1, name);
  }

  leave(): void {
    this.trail.pop();
    this.isInList = false;
  }

  take(): void {}
}

/** The ways to read a file, the likeliest first. */
export async function layoutsOf(file: File): Promise<Layout[]> {
  const survey = new ListSurvey();
  const scanner = new Scanner(survey, { depth: Infinity, bytes: Infinity });
  try {
    for await (const chunk of utf8Of(file)) {
      scanner.write(chunk);
      if (survey.isSettled) break;
    }
  } catch (error) {
    // Reading the records meets the same fault, and says where it is.
    if (!(error instanceof Fault)) throw error;
  }
  const lists: Layout[] =
    survey.topLevel[0] === 'array'
      ? [{ path: [] }]
      : survey.lists
          .filter(({ objects }) => objects > 0)
          .sort((a, b) => b.objects - a.objects)
          .slice(0, MOST_LISTS)
          .map(({ path }) => ({ path }));
  const hasLines = survey.topLevel.length > 1 || /\.(jsonl|ndjson)(\.gz)?$/i.test(file.name);
  return hasLines ? [{}, ...lists] : [...lists, {}];
}
