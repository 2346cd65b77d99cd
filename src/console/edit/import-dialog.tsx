import { Modal } from '@mantine/core';
import { useWindowEvent } from '@mantine/hooks';
import { type ReactNode, useEffect, useRef, useState } from 'react';
import { request } from '../api/client.js';
import type { Plan } from './import/batches.js';
import { FileChoice } from './import/file-choice.js';
import { ImportStatus } from './import/import-status.js';
import { PlanForm } from './import/plan-form.js';
import { NOT_STARTED, type Progress, runImport } from './import/run-import.js';

interface Props {
  readonly file?: File;
  readonly collection?: string;
  readonly onImported: (collection: string) => void;
  readonly onCancel: () => void;
}

export function ImportDialog({ file: dropped, collection, onImported, onCancel }: Props): ReactNode {
  const [{ file, turn }, setChoice] = useState({ file: dropped, turn: 0 });
  const [job, setJob] = useState<{ plan: Plan; progress: Progress }>();
  const [isDragging, setDragging] = useState(false);
  const stopper = useRef<AbortController>(null);
  const isRunning = job?.progress.phase === 'checking' || job?.progress.phase === 'storing';

  const choose = (chosen: File): void => {
    setChoice({ file: chosen, turn: turn + 1 });
    setJob(undefined);
  };
  const start = (plan: Plan, from = NOT_STARTED): void => {
    stopper.current = new AbortController();
    setJob({ plan, progress: { ...from, phase: from.total > 0 ? 'storing' : 'checking' } });
    void runImport(
      plan,
      { request, stop: stopper.current.signal, onProgress: (progress) => setJob({ plan, progress }) },
      from,
    );
  };
  const stop = (): void => stopper.current?.abort();
  // Closing a running import only stops it, so that what it stored is always told.
  const close = (): void => {
    if (isRunning) stop();
    else if (job && job.progress.stored > 0) onImported(job.plan.collection);
    else onCancel();
  };

  useEffect(() => () => stopper.current?.abort(), []);
  useWindowEvent('beforeunload', (event) => isRunning && event.preventDefault());
  useWindowEvent('dragover', () => setDragging(true));
  useWindowEvent('dragleave', () => setDragging(false));
  useWindowEvent('drop', ({ dataTransfer }) => {
    setDragging(false);
    if (dataTransfer?.files[0] && !isRunning) choose(dataTransfer.files[0]);
  });

  return (
    <Modal opened onClose={close} title="Import a file" size={580} closeOnClickOutside={!job}>
      <div hidden={job !== undefined} data-dragging={isDragging || undefined}>
        <FileChoice file={file} onChange={choose} />
        {file && (
          <PlanForm
            key={turn}
            file={file}
            collection={collection}
            onStart={(plan) => start(plan)}
            onCancel={onCancel}
          />
        )}
      </div>
      {job && (
        <ImportStatus
          {...job}
          onStop={stop}
          onResume={() => start(job.plan, job.progress)}
          onBack={() => setJob(undefined)}
          onOpen={close}
        />
      )}
    </Modal>
  );
}
