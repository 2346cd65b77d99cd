import { Button } from '@mantine/core';
import { IconAlertTriangle } from '@tabler/icons-react';
import { Component, type ReactNode } from 'react';
import { messageOf } from '../../errors.js';
import { Notice } from '../parts/notice.js';
import classes from './shell.module.css';

/** In place of a blank page. The likeliest cause is an upgrade of the server, which renames the console's files. */
export class CrashGuard extends Component<{ children: ReactNode }, { message?: string }> {
  override state: { message?: string } = {};

  static getDerivedStateFromError(error: unknown): { message: string } {
    return { message: messageOf(error) };
  }

  override render(): ReactNode {
    const { message } = this.state;
    if (message === undefined) return this.props.children;
    return (
      <main className={classes.frame}>
        <Notice
          color="red"
          icon={<IconAlertTriangle />}
          title="The console has stopped"
          description={message}
        >
          <Button size="xs" variant="default" onClick={() => location.reload()}>
            Load it again
          </Button>
        </Notice>
      </main>
    );
  }
}
