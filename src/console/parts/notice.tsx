import { Button, EmptyState, Loader } from '@mantine/core';
import { IconAlertTriangle, IconPlugConnectedX } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import { messageOf } from '../../errors.js';
import { hasCode } from '../api/client.js';
import classes from './parts.module.css';

interface NoticeProps {
  readonly icon: ReactNode;
  readonly title: string;
  readonly description: ReactNode;
  readonly color?: string;
  /** Buttons that lead on. */
  readonly children?: ReactNode;
}

/** Fills a place that has nothing else to show. */
export function Notice({ children, ...props }: NoticeProps): ReactNode {
  return (
    <div className={classes.centre}>
      <EmptyState variant="light" size="sm" maw={460} {...props}>
        {children && <EmptyState.Actions>{children}</EmptyState.Actions>}
      </EmptyState>
    </div>
  );
}

export function Loading(): ReactNode {
  return (
    <div className={classes.centre} role="status" aria-label="Loading">
      <Loader size="sm" className={classes.late} />
    </div>
  );
}

export function Failure({ error, onRetry }: { error: unknown; onRetry: () => void }): ReactNode {
  const isDown = hasCode(error, 'UNAVAILABLE');
  const title = hasCode(error, 'TIMEOUT') ? 'This view takes too long' : 'This cannot be shown';
  return (
    <div className={classes.fill} role="alert">
      <Notice
        color="red"
        icon={isDown ? <IconPlugConnectedX /> : <IconAlertTriangle />}
        title={isDown ? 'No connection' : title}
        description={messageOf(error)}
      >
        <Button size="xs" variant="default" onClick={onRetry}>
          Try again
        </Button>
      </Notice>
    </div>
  );
}
