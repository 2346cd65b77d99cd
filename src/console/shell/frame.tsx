import { Button, Code, Drawer } from '@mantine/core';
import { useMediaQuery } from '@mantine/hooks';
import { IconDatabaseOff, IconFileImport, IconMenu2, IconSearchOff } from '@tabler/icons-react';
import { useQueryClient } from '@tanstack/react-query';
import { type ReactNode, Suspense, useEffect, useState } from 'react';
import type { Catalog } from '../data/catalog.js';
import { sourceId } from '../data/dataset.js';
import { linkTo, navigate, useView, type View } from '../data/view.js';
import { Explorer } from '../explorer/explorer.js';
import { IconButton } from '../parts/icon-button.js';
import { Loading, Notice } from '../parts/notice.js';
import { EditorDrawer } from './editor-drawer.js';
import { ImportDialog } from './editors.js';
import { FileDrop } from './file-drop.js';
import classes from './shell.module.css';
import { Brand, Sidebar } from './sidebar.js';

/** Each dataset's last view, so that coming back to it finds it as it was left. */
const lastViews = new Map<string, View>();

interface Props {
  readonly catalog: Catalog;
  readonly revision: number;
  readonly onRefresh: () => Promise<void>;
  readonly onSignIn: () => void;
}

export function Frame({ catalog, revision, onRefresh, onSignIn }: Props): ReactNode {
  const { datasets, canImport } = catalog;
  const view = useView();
  const id = view.source && sourceId(view.source);
  const dataset = datasets.find(({ source }) => sourceId(source) === id);
  const isNarrow = useMediaQuery('(max-width: 799px)', false, { getInitialValueInEffect: false });
  const [showsMenu, setShowsMenu] = useState(false);
  const [importing, setImporting] = useState<{ file?: File; collection?: string }>();

  const first = datasets[0]?.source;
  useEffect(() => {
    if (id) lastViews.set(id, { ...view, row: undefined, editing: false });
    else if (first) navigate({ source: first }, { replace: true });
  }, [id, view, first]);

  // A link may name a collection that is newer than the list.
  const queries = useQueryClient();
  const unknown = dataset ? undefined : id;
  useEffect(() => {
    if (unknown) void queries.invalidateQueries({ queryKey: ['catalog'] });
  }, [unknown, queries]);

  const sidebar = (
    <Sidebar
      catalog={catalog}
      current={dataset}
      linkFor={(target) =>
        linkTo((target !== dataset && lastViews.get(sourceId(target.source))) || { source: target.source })
      }
      onNavigate={() => setShowsMenu(false)}
      onImport={() => {
        setShowsMenu(false);
        setImporting({});
      }}
      onSignIn={onSignIn}
    />
  );

  return (
    <div className={classes.frame}>
      {!isNarrow && sidebar}
      {isNarrow && (
        <header className={classes.topBar}>
          <IconButton
            label="Collections and tables"
            icon={IconMenu2}
            size={34}
            onClick={() => setShowsMenu(true)}
          />
          <Brand />
          <Drawer.Root opened={showsMenu} onClose={() => setShowsMenu(false)} size={224}>
            <Drawer.Overlay backgroundOpacity={0.4} />
            <Drawer.Content aria-label="Collections and tables">{sidebar}</Drawer.Content>
          </Drawer.Root>
        </header>
      )}
      <div className={classes.panes}>
        {dataset ? (
          <Explorer
            key={id}
            {...{ catalog, dataset, view, isNarrow, revision, onRefresh }}
            onImport={() => setImporting({ collection: dataset.source.name })}
          />
        ) : (
          <main className={classes.panes}>
            <NothingToShow catalog={catalog} view={view} onImport={() => setImporting({})} />
          </main>
        )}
      </div>
      <EditorDrawer view={view} dataset={dataset} onSaved={onRefresh} />
      {canImport && (
        <FileDrop isEnabled={!importing && !view.editing} onFile={(file) => setImporting({ file })} />
      )}
      {importing && (
        <Suspense>
          <ImportDialog
            {...importing}
            onCancel={() => {
              setImporting(undefined);
              // An import that was stopped may have stored a part.
              void onRefresh();
            }}
            onImported={async (name) => {
              await onRefresh();
              setImporting(undefined);
              navigate({ source: { kind: 'collection', name } });
            }}
          />
        </Suspense>
      )}
    </div>
  );
}

function NothingToShow(props: { catalog: Catalog; view: View; onImport: () => void }): ReactNode {
  const { datasets, canImport } = props.catalog;
  const { source } = props.view;
  if (datasets.length > 0) {
    if (!source) return <Loading />;
    const description = `There is no ${source.kind} "${source.name}" that you can read. Choose one from the list.`;
    return <Notice icon={<IconSearchOff />} title="Not found" description={description} />;
  }
  if (!canImport) {
    const description = 'This server has no collection or table that you can read.';
    return <Notice icon={<IconDatabaseOff />} title="Nothing to show" description={description} />;
  }
  return (
    <Notice
      icon={<IconFileImport />}
      title="Start with a JSON file"
      description={
        <>
          Drop one anywhere in this window, or run{' '}
          <Code display="inline-block">jsonbql import FILE --collection NAME</Code>
        </>
      }
    >
      <Button size="xs" onClick={props.onImport}>
        Choose a file
      </Button>
    </Notice>
  );
}
