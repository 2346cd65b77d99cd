import { useDocumentVisibility } from '@mantine/hooks';
import { useEffect, useEffectEvent, useState } from 'react';
import { subscribe } from '../api/subscribe.js';

const CHANGES =
  'subscription Changes($collection: String!) { documentChanged(collection: $collection) { key } }';
const LEAST_PAUSE = 250;
const LONGEST_RETRY = 15_000;
const MOST_KEYS = 1000;

export type Connection = 'connecting' | 'live' | 'paused';

/**
 * Calls `onChange` with the keys that changed, at most once in each pause, and with none when some may have been
 * missed. A hidden tab does not listen: a browser has only six connections to a server, for all its tabs.
 */
export function useChanges(
  collection: string | undefined,
  pause: () => number,
  onChange: (keys: ReadonlySet<string>) => void,
): Connection {
  const [isLive, setLive] = useState(false);
  const isVisible = useDocumentVisibility() === 'visible';
  const report = useEffectEvent(onChange);
  const currentPause = useEffectEvent(() => Math.max(LEAST_PAUSE, pause()));

  useEffect(() => {
    if (collection === undefined || !isVisible) return;
    const listening = new AbortController();
    const { signal } = listening;
    let keys = new Set<string>();
    let timer: number | undefined;

    function note(key: string): void {
      if (keys.size < MOST_KEYS) keys.add(key);
      timer ??= setTimeout(() => {
        report(keys);
        keys = new Set();
        timer = undefined;
      }, currentPause());
    }

    async function listen(): Promise<void> {
      for (let wait = 500; !signal.aborted; wait = Math.min(2 * wait, LONGEST_RETRY)) {
        try {
          const events = await subscribe<{ documentChanged: { key: string } }>(
            CHANGES,
            { collection },
            signal,
          );
          setLive(true);
          report(new Set());
          for await (const { documentChanged } of events) {
            wait = 500;
            note(documentChanged.key);
          }
        } catch {
          // The badge shows that it is not live, and whatever else is wrong shows in the grid.
        }
        if (signal.aborted) return;
        setLive(false);
        await new Promise((resolve) => setTimeout(resolve, wait));
      }
    }

    void listen();
    return () => {
      listening.abort();
      clearTimeout(timer);
      setLive(false);
    };
  }, [collection, isVisible]);

  if (collection === undefined) return 'paused';
  return isLive ? 'live' : 'connecting';
}
