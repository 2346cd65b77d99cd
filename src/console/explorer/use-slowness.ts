import { useEffect, useState } from 'react';

const SLOW_MILLISECONDS = 400;

/** True once `subject` has kept a person waiting, and until there is another subject. */
export function useSlowness(subject: object, isWaiting: boolean): boolean {
  const [slow, setSlow] = useState<object>();
  useEffect(() => {
    if (!isWaiting) return;
    const timer = setTimeout(() => setSlow(subject), SLOW_MILLISECONDS);
    return () => clearTimeout(timer);
  }, [subject, isWaiting]);
  return slow === subject;
}
