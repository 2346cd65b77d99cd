import { counted, formatCount } from '../../data/format.js';
import type { Plan } from './batches.js';
import type { Progress } from './run-import.js';

/** Says plainly what an import that has ended left in the database. */
export function reportOf({ collection, keyPath, onConflict }: Plan, progress: Progress): string {
  const { phase, stored, total, tally, unsure = 0 } = progress;
  const outcomes = [
    [tally.CREATED, 'created'],
    [tally.UPDATED, onConflict === 'MERGE' ? 'merged' : 'replaced'],
    [tally.UNCHANGED, onConflict === 'SKIP' ? 'skipped, since the key was taken' : 'unchanged'],
  ] as const;
  const detail = outcomes
    .flatMap(([count, what]) => (count > 0 ? `${formatCount(count)} ${what}` : []))
    .join(', ');
  if (phase === 'done') return `${counted(total, 'record')} for ${collection}: ${detail}.`;
  if (stored + unsure === 0) return 'Nothing was stored.';

  return [
    stored > 0 &&
      `The first ${formatCount(stored)} of ${counted(total, 'record')} went into ${collection}, and stay there: ${detail}.`,
    unsure > 0 &&
      `The server did not confirm records ${formatCount(stored + 1)} to ${formatCount(stored + unsure)}, so they may be stored or not.`,
    stored + unsure < total && `The other ${formatCount(total - stored - unsure)} were not stored.`,
    !keyPath && 'The keys are generated, so importing the file again would store those records twice.',
  ]
    .filter(Boolean)
    .join(' ');
}
