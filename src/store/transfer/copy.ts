import { type SQL, sql } from 'drizzle-orm';
import type { Transaction } from '../../db/database.js';
import { isViolation, UNIQUE_VIOLATION } from '../../db/failures.js';
import { quote, RequestError } from '../../errors.js';
import { arrayLiteral } from '../../query/array-operand.js';
import type { Draft } from '../documents/draft.js';

const BATCH_CHARACTERS = 1024 * 1024;
const ESCAPES: Readonly<Record<string, string>> = { '\\': '\\\\', '\t': '\\t', '\n': '\\n', '\r': '\\r' };

/** What is kept of a draft while PostgreSQL works on it, to name it in an error. */
export type Named = Pick<Draft, 'collection' | 'key' | 'at'>;

/** The draft's key is in the table already, perhaps from earlier in the same file. */
export class RepeatedKey extends RequestError {
  constructor(readonly draft: Named) {
    super(
      'BAD_USER_INPUT',
      `The key ${quote(draft.key)} of ${draft.at} is also the key of an earlier record.`,
    );
  }
}

export interface CopyTarget<Item> {
  /** The table and its columns, which start with collection, key, data and tags. */
  readonly table: SQL;
  readonly moreCells?: (item: Item) => readonly (string | null)[];
}

/** Streams drafts into a table, and returns their number. The next batch is read while one is written. */
export async function copyDrafts<Item extends Draft>(
  tx: Transaction,
  batches: AsyncIterable<readonly Item[]>,
  { table, moreCells }: CopyTarget<Item>,
): Promise<number> {
  let count = 0;
  let text = '';
  let names: Named[] = [];
  let writing: Promise<void> = Promise.resolve();

  const flush = async (): Promise<void> => {
    await writing;
    const sent = names;
    writing = tx.copy(sql`copy ${table} from stdin`, text).catch((error: unknown) => {
      if (!isViolation(error, UNIQUE_VIOLATION) || !error.constraint?.endsWith('_pkey')) throw error;
      // In any language, the context holds one number: "COPY documents, line 7".
      const draft = sent[Number(/\d+/.exec(error.where ?? '')?.[0]) - 1];
      throw draft ? new RepeatedKey(draft) : error;
    });
    // Its failure is met at the next wait, and must not count as unhandled before.
    writing.catch(() => {});
    text = '';
    names = [];
  };

  try {
    for await (const batch of batches) {
      for (const draft of batch) {
        const { collection, key, at } = draft;
        const cells = [
          collection,
          key,
          draft.dataText,
          arrayLiteral(draft.tags),
          ...(moreCells?.(draft) ?? []),
        ];
        text += `${cells.map(copyCell).join('\t')}\n`;
        names.push({ collection, key, at });
      }
      count += batch.length;
      if (text.length >= BATCH_CHARACTERS) await flush();
    }
    await flush();
  } finally {
    await writing;
  }
  return count;
}

function copyCell(cell: string | null): string {
  return cell === null ? '\\N' : cell.replace(/[\\\t\n\r]/g, (character) => ESCAPES[character] ?? character);
}
