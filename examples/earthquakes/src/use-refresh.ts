import { useSubscription } from '@apollo/client/react';
import { useEffect, useEffectEvent, useState } from 'react';
import { CHANGES } from './operations';

/** Calls `refresh` after a change, but only while `isIdle`, so that a burst of changes costs few requests. */
export function useRefresh(isIdle: boolean, refresh: () => void): void {
  const [isStale, setStale] = useState(false);
  useSubscription(CHANGES, { ignoreResults: true, onData: () => setStale(true) });

  const onStale = useEffectEvent(refresh);
  useEffect(() => {
    if (!isStale || !isIdle) return;
    setStale(false);
    onStale();
  }, [isStale, isIdle]);
}
