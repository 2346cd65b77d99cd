import { useEffect, useEffectEvent, useState, useSyncExternalStore } from 'react';
import { stringifyJson } from '../../json/stringify.js';
import { connectionQuery, type Listing, type PageQuery, type Row } from './page-query.js';
import { Pager, type Rows } from './pager.js';

export interface RowsInView {
  readonly pager: Pager<Row>;
  readonly rows: Rows<Row>;
  /** The rows are still those of the view before. */
  readonly isStale: boolean;
}

/** Another filter or order starts again at the top. Other columns, or a new `revision`, keep the place. */
export function useRows(listing: Listing, query: PageQuery, revision: number): RowsInView {
  const identity = stringifyJson(connectionQuery('Rows', listing, () => ''));
  const [held, setHeld] = useState<{ identity: string; pager: Pager<Row>; before?: Rows<Row> }>(() => ({
    identity,
    pager: new Pager(),
  }));
  const { pager, before } = held;
  const rows = useSyncExternalStore(pager.subscribe, pager.current);
  if (held.identity !== identity)
    setHeld({ identity, pager: new Pager(), before: rows.isReady ? rows : before });

  const start = useEffectEvent((signal: AbortSignal) => pager.readWith(query.read, signal));
  // biome-ignore lint/correctness/useExhaustiveDependencies: the query's text stands for its reader.
  useEffect(() => {
    const reading = new AbortController();
    start(reading.signal);
    return () => reading.abort();
  }, [pager, query.query]);

  const [seen, setSeen] = useState(revision);
  useEffect(() => {
    if (seen === revision) return;
    setSeen(revision);
    pager.refresh();
  }, [pager, seen, revision]);

  const isStale = !rows.isReady && !rows.error && before !== undefined;
  return { pager, rows: isStale ? before : rows, isStale };
}
