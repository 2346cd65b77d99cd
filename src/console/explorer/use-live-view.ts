import { useQueryClient } from '@tanstack/react-query';
import { type RefObject, useRef, useState } from 'react';
import { type Dataset, sourceId } from '../data/dataset.js';
import type { Profile } from '../data/profile.js';
import { type Connection, useChanges } from '../data/use-changes.js';

/** Above this many rows, counting them all again at every change would keep a core busy. */
const CHEAP_TO_SUMMARISE = 50_000;
const HIGHLIGHT_MILLISECONDS = 2500;
const NOTHING: ReadonlySet<string> = new Set();

export interface LiveView {
  readonly connection: Connection;
  readonly toggle: () => void;
  readonly revision: number;
  readonly changed: ReadonlySet<string>;
  /** What the view last cost, which sets the pace. */
  readonly cost: RefObject<{ milliseconds: number; rows: number }>;
}

/** Reads the view again when its collection changes. Tables have no subscription. */
export function useLiveView({ source }: Dataset): LiveView {
  const queries = useQueryClient();
  const [isOn, setOn] = useState(true);
  const [revision, setRevision] = useState(0);
  const [changed, setChanged] = useState(NOTHING);
  const cost = useRef({ milliseconds: 0, rows: 0 });
  const fading = useRef<number>(undefined);

  function onChange(keys: ReadonlySet<string>): void {
    setRevision((count) => count + 1);
    setChanged(keys);
    clearTimeout(fading.current);
    fading.current = setTimeout(() => setChanged(NOTHING), HIGHLIGHT_MILLISECONDS);

    const profile = ['profile', sourceId(source)];
    const stale = [['row'], ['estimate'], ['sizes']];
    if (cost.current.rows <= CHEAP_TO_SUMMARISE) stale.push(['summary']);
    // In a small collection, one more document can change the shape.
    if (queries.getQueryData<Profile>(profile)?.isWhole) stale.push(profile);
    for (const queryKey of stale)
      void queries.invalidateQueries({ queryKey }, { cancelRefetch: cost.current.rows < 1000 });
  }

  const collection = isOn && source.kind === 'collection' ? source.name : undefined;
  const connection = useChanges(collection, () => 4 * cost.current.milliseconds, onChange);
  return { connection, toggle: () => setOn(!isOn), revision, changed, cost };
}
