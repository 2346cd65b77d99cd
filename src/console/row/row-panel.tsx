import { Button } from '@mantine/core';
import { IconPencil, IconSearchOff, IconTrash, IconX } from '@tabler/icons-react';
import { useQuery } from '@tanstack/react-query';
import { type ReactNode, Suspense, useEffect, useRef, useState } from 'react';
import { stringifyJson } from '../../json/stringify.js';
import type { JsonObject } from '../../json/value.js';
import { request } from '../api/client.js';
import type { RowKey } from '../api/source.js';
import { DATA, type Dataset, parseRowId, rowArguments, rowTitle, selectionOf } from '../data/dataset.js';
import type { Field } from '../data/field.js';
import { formatInstant, parseInstant } from '../data/format.js';
import { block, QueryWriter } from '../data/operation.js';
import type { Profile } from '../data/profile.js';
import { changeView, type View } from '../data/view.js';
import { CopyButton, IconButton } from '../parts/icon-button.js';
import { Failure, Loading, Notice } from '../parts/notice.js';
import { DeleteDialog } from '../shell/editors.js';
import { JsonTree } from './json-tree.js';
import { Relatives } from './relatives.js';
import classes from './row.module.css';
import { ValueActions } from './value-actions.js';

async function loadRow(dataset: Dataset, key: RowKey, signal: AbortSignal): Promise<JsonObject | null> {
  const writer = new QueryWriter();
  const call = writer.call(dataset.rowField, rowArguments(dataset, key));
  const { query, variables } = writer.query('Row', [block(`row: ${call}`, dataset.columns.map(selectionOf))]);
  return (await request<{ row: JsonObject | null }>(query, variables, { signal })).row;
}

interface Props {
  readonly id: string;
  readonly profile: Profile;
  readonly dataset: Dataset;
  readonly datasets: readonly Dataset[];
  readonly view: View;
  readonly columns: readonly Field[];
  readonly onClose: () => void;
  readonly onWritten: () => void;
}

export function RowPanel(props: Props): ReactNode {
  const { id, profile, dataset, datasets, view, columns, onClose, onWritten } = props;
  const { source, noun } = dataset;
  const key = parseRowId(source, id);
  const [deleting, setDeleting] = useState<{ rowKey: RowKey; version?: number }>();
  const query = useQuery({
    queryKey: ['row', source, id],
    queryFn: ({ signal }) => loadRow(dataset, key, signal),
    gcTime: 10_000,
  });
  const row = query.data;
  const isDocument = source.kind === 'collection';
  const shown = (isDocument ? row?.data : row) ?? null;

  // Where the panel covers the grid, the focus must not stay hidden behind it.
  const panel = useRef<HTMLElement>(null);
  useEffect(() => {
    if (panel.current && getComputedStyle(panel.current).position === 'absolute') panel.current.focus();
  }, []);

  function body(): ReactNode {
    if (query.error) return <Failure error={query.error} onRetry={query.refetch} />;
    if (row === undefined) return <Loading />;
    if (row === null)
      return (
        <Notice icon={<IconSearchOff />} title={`No such ${noun}`} description="It may have been deleted." />
      );
    return (
      <div className={classes.body}>
        {isDocument && <Facts row={row} />}
        <Relatives {...{ dataset, datasets, view, columns, row }} />
        <JsonTree
          value={shown}
          keepsOrder={!isDocument}
          extras={(path, value) => (
            <ValueActions
              {...{ profile, view, columns, value }}
              path={isDocument ? [DATA.name, ...path] : path}
            />
          )}
        />
      </div>
    );
  }

  return (
    <aside ref={panel} tabIndex={-1} className={classes.panel} aria-label="Row">
      <header className={classes.head}>
        <h2 title={rowTitle(key)}>{rowTitle(key)}</h2>
        {row && dataset.canWrite && (
          <>
            <Button
              size="xs"
              mr={4}
              variant="default"
              leftSection={<IconPencil size={15} stroke={1.75} aria-hidden />}
              onClick={() => changeView({ editing: true })}
            >
              Edit
            </Button>
            <IconButton
              label="Delete"
              icon={IconTrash}
              onClick={() =>
                setDeleting({ rowKey: key, version: isDocument ? Number(row.version) : undefined })
              }
            />
          </>
        )}
        {row && <CopyButton label="Copy as JSON" text={() => stringifyJson(shown)} />}
        <IconButton label="Close the row" icon={IconX} onClick={onClose} />
      </header>
      {body()}
      {deleting && (
        <Suspense>
          <DeleteDialog
            source={source}
            {...deleting}
            onCancel={() => setDeleting(undefined)}
            onDeleted={() => {
              onClose();
              onWritten();
            }}
          />
        </Suspense>
      )}
    </aside>
  );
}

function Facts({ row: { tags, version, createdAt, updatedAt } }: { row: JsonObject }): ReactNode {
  const timeOf = (text: string): ReactNode => <dd title={text}>{formatInstant(parseInstant(text))} UTC</dd>;
  return (
    <dl className={classes.facts}>
      <dt>Created</dt>
      {timeOf(String(createdAt))}
      {updatedAt !== createdAt && (
        <>
          <dt>Changed</dt>
          {timeOf(String(updatedAt))}
        </>
      )}
      <dt>Version</dt>
      <dd>{String(version)}</dd>
      {Array.isArray(tags) && tags.length > 0 && (
        <>
          <dt>Tags</dt>
          <dd className={classes.tags}>
            {[...new Set(tags.map(String))].map((tag) => (
              <span key={tag}>{tag}</span>
            ))}
          </dd>
        </>
      )}
    </dl>
  );
}
