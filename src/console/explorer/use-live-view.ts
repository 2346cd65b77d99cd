import { useQueryClient } from '@tanstack/react-query';
import { type RefObject, useRef, useState } from 'react';
import { type Dataset, sourceId } from '../data/dataset.js';
import { CHEAP_TO_SCAN, type Profile } from '../data/profile.js';
import { type Connection, useChanges } from '../data/use-changes.js';

const BUSY_PAUSE = 1500;
const HIGHLIGHT_MILLISECONDS = 2500;
const NOTHING: ReadonlySet<string> = new Set();

export interface LiveView {
  readonly connection: Connection;
  readonly toggle: () => void;
  readonly revision: number;
  readonly changed: ReadonlySet<string>;
  /** How long a page last took, which sets the pace. */
  readonly pageMilliseconds: RefObject<number>;
}

/** Reads the view again when its collection changes. Tables have no subscription. */
export function useLiveView({ source }: Dataset): LiveView {
  const queries = useQueryClient();
  const [isOn, setOn] = useState(true);
  const [revision, setRevision] = useState(0);
  const [changed, setChanged] = useState(NOTHING);
  const pageMilliseconds = useRef(0);
  const fading = useRef<number>(undefined);

  function onChange(keys: ReadonlySet<string>): void {
    setRevision((count) => count + 1);
    setChanged(keys);
    clearTimeout(fading.current);
    fading.current = setTimeout(() => setChanged(NOTHING), HIGHLIGHT_MILLISECONDS);

    const profile = ['profile', sourceId(source)];
    const sample = queries.getQueryData<Profile>(profile)?.sample;
    // In a small collection, one more document can change the shape.
    for (const queryKey of [['row'], ['sizes'], ...(sample?.isWhole ? [profile] : [])])
      void queries.invalidateQueries({ queryKey });
    // To count a large one again at every change would keep a core busy.
    const isCheap = (sample?.size ?? 0) <= CHEAP_TO_SCAN;
    void queries.invalidateQueries({ queryKey: ['summary'], refetchType: isCheap ? 'active' : 'none' });
  }

  // Under a stream of changes, what is being read must have time to arrive.
  const pause = (): number => Math.max(4 * pageMilliseconds.current, changed.size > 0 ? BUSY_PAUSE : 0);
  const collection = isOn && source.kind === 'collection' ? source.name : undefined;
  const connection = useChanges(collection, pause, onChange);
  return { connection, toggle: () => setOn(!isOn), revision, changed, pageMilliseconds };
}
