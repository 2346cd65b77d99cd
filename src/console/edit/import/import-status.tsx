import { Alert, Progress as Bar, Button, Group, Stack, Text } from '@mantine/core';
import { IconAlertTriangle, IconCircleCheck, IconPlayerPause } from '@tabler/icons-react';
import { type ReactNode, useEffect, useRef } from 'react';
import { counted, formatCount } from '../../data/format.js';
import frame from '../edit.module.css';
import type { Plan } from './batches.js';
import { reportOf } from './report.js';
import type { Progress } from './run-import.js';

interface Props {
  readonly plan: Plan;
  readonly progress: Progress;
  readonly onStop: () => void;
  readonly onResume: () => void;
  readonly onBack: () => void;
  readonly onOpen: () => void;
}

const ENDINGS = {
  done: { color: 'green', title: 'The file is imported', icon: <IconCircleCheck /> },
  stopped: { color: 'yellow', title: 'The import is stopped', icon: <IconPlayerPause /> },
  failed: { color: 'red', title: 'The import failed', icon: <IconAlertTriangle /> },
};

export function ImportStatus({ plan, progress, onStop, onResume, onBack, onOpen }: Props): ReactNode {
  const { phase, stored, total, failure } = progress;
  const isRunning = phase === 'checking' || phase === 'storing';
  const buttons = useRef<HTMLDivElement>(null);
  // biome-ignore lint/correctness/useExhaustiveDependencies: the buttons change with it, and take the focus away
  useEffect(() => buttons.current?.querySelector<HTMLElement>('button:last-child')?.focus(), [isRunning]);

  const button = (label: string, onClick: () => void, variant = 'default'): ReactNode => (
    <Button key={label} size="xs" variant={variant} onClick={onClick}>
      {label}
    </Button>
  );
  return (
    <Stack gap="sm">
      {isRunning ? (
        <>
          <Text size="sm">
            {phase === 'checking'
              ? 'Checking the file. Nothing is stored yet.'
              : `Stored ${formatCount(stored)} of ${counted(total, 'record')}.`}
          </Text>
          <Bar
            key={phase}
            animated
            aria-label={phase === 'checking' ? 'Checking' : 'Storing'}
            value={Math.floor(
              100 * (phase === 'checking' ? progress.bytesChecked / plan.file.size : stored / total),
            )}
          />
        </>
      ) : (
        <Alert {...ENDINGS[phase]} className={frame.alert}>
          {[failure, reportOf(plan, progress)].filter(Boolean).join('\n\n')}
        </Alert>
      )}
      <Group ref={buttons} justify="end" gap="xs" mt="xs">
        {isRunning && button('Stop', onStop)}
        {!isRunning && phase !== 'done' && button('Back', onBack)}
        {phase === 'stopped' && button('Go on', onResume)}
        {!isRunning && stored > 0 && button('Open the collection', onOpen, 'filled')}
      </Group>
    </Stack>
  );
}
