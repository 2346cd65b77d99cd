import { Button, Drawer, Group, Modal, Text } from '@mantine/core';
import { type ReactNode, Suspense, useEffect, useState } from 'react';
import { type Dataset, parseRowId, rowId, rowTitle } from '../data/dataset.js';
import { changeView, linkTo, navigate, type View } from '../data/view.js';
import { Loading } from '../parts/notice.js';
import { RecordEditor } from './editors.js';
import classes from './shell.module.css';

interface Target {
  readonly id: string;
  readonly view: View;
  readonly dataset: Dataset;
}

interface Props {
  readonly view: View;
  readonly dataset: Dataset | undefined;
  readonly onSaved: () => void;
}

/** The URL opens and closes it, but a form with unsaved changes stays until they are given up, even after Back. */
export function EditorDrawer({ view, dataset, onSaved }: Props): ReactNode {
  const asked =
    view.editing && dataset?.canWrite
      ? { id: linkTo({ source: view.source, row: view.row }), view, dataset }
      : undefined;
  const [unsaved, setUnsaved] = useState<Target>();
  const target = unsaved ?? asked;
  const isLeaving = unsaved !== undefined && unsaved.id !== asked?.id;

  useEffect(() => {
    if (!unsaved) return;
    const warn = (event: Event): void => event.preventDefault();
    addEventListener('beforeunload', warn);
    return () => removeEventListener('beforeunload', warn);
  }, [unsaved]);

  const rowKey =
    target?.view.row === undefined ? undefined : parseRowId(target.dataset.source, target.view.row);
  const close = (): void => changeView({ editing: false }, { replace: true });
  const stay = (): void => unsaved && navigate(unsaved.view);

  return (
    <>
      <Drawer
        opened={target !== undefined}
        // Escape reaches every open dialog, and is meant for the one on top.
        onClose={() => document.querySelectorAll('[role=dialog][aria-modal=true]').length > 1 || close()}
        position="right"
        size={640}
        title={target && (rowKey ? `Edit ${rowTitle(rowKey)}` : `New ${target.dataset.noun}`)}
        trapFocus={!isLeaving}
        closeButtonProps={{ 'aria-label': 'Close' }}
        overlayProps={{ backgroundOpacity: 0.3 }}
        transitionProps={{ duration: 150, exitDuration: 0 }}
        classNames={{ content: classes.drawer, header: classes.drawerHead, body: classes.drawerBody }}
      >
        {target && (
          <Suspense fallback={<Loading />}>
            <RecordEditor
              key={target.id}
              source={target.dataset.source}
              rowKey={rowKey}
              onDirtyChange={(isDirty) => setUnsaved((held) => (isDirty ? (held ?? target) : undefined))}
              onCancel={close}
              onSaved={(key) => {
                changeView({ editing: false, row: rowId(target.dataset.source, key) }, { replace: true });
                setUnsaved(undefined);
                onSaved();
              }}
            />
          </Suspense>
        )}
      </Drawer>
      {isLeaving && (
        <Modal opened onClose={stay} title="Discard your changes?" size="sm" zIndex={300} centered>
          <Text size="sm">What you typed has not been saved.</Text>
          <Group justify="end" gap="xs" mt="lg">
            <Button size="xs" variant="default" data-autofocus onClick={stay}>
              Keep editing
            </Button>
            <Button size="xs" color="red" onClick={() => setUnsaved(undefined)}>
              Discard
            </Button>
          </Group>
        </Modal>
      )}
    </>
  );
}
