import { Button } from '@mantine/core';
import { IconFilterOff, IconInbox } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import type { Dataset } from '../data/dataset.js';
import { changeView, type View } from '../data/view.js';
import { Notice } from '../parts/notice.js';

interface Props {
  readonly dataset: Dataset;
  readonly view: View;
  readonly isByWords: boolean;
  readonly onImport: () => void;
}

export function NoRows({ dataset: { noun, canWrite, source }, view, isByWords, onImport }: Props): ReactNode {
  if (view.search || view.conditions?.length) {
    const advice =
      view.search && isByWords
        ? 'In a collection this large, the search finds whole words. For a part of one, or for a key, add a filter.'
        : 'Loosen a filter, or take one away.';
    return (
      <Notice icon={<IconFilterOff />} title={`No ${noun} matches`} description={advice}>
        <Button size="xs" variant="default" onClick={() => changeView({ search: undefined, conditions: [] })}>
          Clear the filters
        </Button>
      </Notice>
    );
  }
  const takesFiles = canWrite && source.kind === 'collection';
  return (
    <Notice
      icon={<IconInbox />}
      title={`No ${noun}s yet`}
      description={
        takesFiles
          ? 'Write the first one, or fill it from a JSON file.'
          : 'There is nothing here for you to read.'
      }
    >
      {takesFiles && (
        <Button size="xs" variant="default" onClick={onImport}>
          Choose a file
        </Button>
      )}
    </Notice>
  );
}
