import { type QueryKey, useQueryClient } from '@tanstack/react-query';
import { type RefObject, useRef, useState } from 'react';
import { loadSizes } from '../data/catalog.js';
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
export function useLiveView(dataset: Dataset): LiveView {
  const { source } = dataset;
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
    void renew(['row']);
    // In a small collection, one more document can change the shape.
    if (sample?.isWhole) void renew(profile);
    // To count a large one again at every change would keep a core busy.
    if ((sample?.size ?? 0) <= CHEAP_TO_SCAN) void renew(['summary']);
    else if (keys.size > 0) void queries.invalidateQueries({ queryKey: ['summary'], refetchType: 'none' });
    if (sample) void renewSize();
  }

  /** What is being read may be from before the change. It is let finish, or a stream of changes would starve it. */
  async function renew(queryKey: QueryKey): Promise<void> {
    await queries.refetchQueries({ queryKey, fetchStatus: 'fetching' }, { cancelRefetch: false });
    await queries.invalidateQueries({ queryKey }, { cancelRefetch: false });
  }

  async function renewSize(): Promise<void> {
    const own = await loadSizes([dataset]).catch(() => []);
    queries.setQueriesData<Map<string, number>>(
      { queryKey: ['sizes'] },
      (all) => all && new Map([...all, ...own]),
    );
  }

  // One change shows at once. A stream of them is shown at a pace that leaves the server time for other work.
  const pause = (): number => Math.max(4 * pageMilliseconds.current, changed.size > 0 ? BUSY_PAUSE : 0);
  const collection = isOn && source.kind === 'collection' ? source.name : undefined;
  const connection = useChanges(collection, pause, onChange);
  return { connection, toggle: () => setOn(!isOn), revision, changed, pageMilliseconds };
}
