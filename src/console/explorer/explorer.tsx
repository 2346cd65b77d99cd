import type { ReactNode } from 'react';
import type { Catalog } from '../data/catalog.js';
import type { Dataset } from '../data/dataset.js';
import { useProfile } from '../data/use-profile.js';
import type { View } from '../data/view.js';
import { Failure, Loading } from '../parts/notice.js';
import classes from './explorer.module.css';
import { Heading } from './heading.js';
import { useLiveView } from './use-live-view.js';
import { Workspace } from './workspace.js';

export interface ExplorerProps {
  readonly catalog: Catalog;
  readonly dataset: Dataset;
  readonly view: View;
  readonly isNarrow: boolean;
  /** Goes up whenever all that is shown should be read again. */
  readonly revision: number;
  readonly onRefresh: () => void;
  readonly onImport: () => void;
}

/** One collection or table. It listens for changes from the start, so that the first page misses none. */
export function Explorer(props: ExplorerProps): ReactNode {
  const { dataset } = props;
  const live = useLiveView(dataset);
  const { profile, error, refetch } = useProfile(dataset);
  if (profile) return <Workspace {...props} profile={profile} live={live} />;
  return (
    <main className={classes.main}>
      <Heading dataset={dataset} />
      {error ? <Failure error={error} onRetry={refetch} /> : <Loading />}
    </main>
  );
}
