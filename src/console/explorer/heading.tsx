import { Tooltip } from '@mantine/core';
import type { ReactNode } from 'react';
import type { Dataset } from '../data/dataset.js';
import { counted } from '../data/format.js';
import type { Count } from '../data/summary.js';
import type { Connection } from '../data/use-changes.js';
import classes from './explorer.module.css';
import type { LiveView } from './use-live-view.js';

const STATES: Readonly<Record<Connection, { label: string; hint: string }>> = {
  live: { label: 'Live', hint: 'Changes appear as they happen. Click to pause.' },
  connecting: { label: 'Connecting', hint: 'Changes do not appear until the server is listening.' },
  paused: { label: 'Paused', hint: 'Click to see changes as they happen.' },
};

interface Props {
  readonly dataset: Dataset;
  readonly count?: Count;
  readonly live?: LiveView;
  /** Buttons. */
  readonly children?: ReactNode;
}

export function Heading({ dataset, count, live, children }: Props): ReactNode {
  const { title, description, noun, source } = dataset;
  return (
    <header className={classes.heading}>
      <title>{`${title} · jsonbql`}</title>
      <h1 title={title}>{title}</h1>
      <output className={classes.count} aria-label="Count">
        {count && (count.isExact ? counted(count.value, noun) : `about ${counted(rough(count.value), noun)}`)}
      </output>
      {live && source.kind === 'collection' && (
        <Tooltip label={STATES[live.connection].hint}>
          <button type="button" className={classes.live} data-state={live.connection} onClick={live.toggle}>
            {STATES[live.connection].label}
          </button>
        </Tooltip>
      )}
      <p className={classes.description} title={description ?? undefined}>
        {description}
      </p>
      <div className={classes.buttons}>{children}</div>
    </header>
  );
}

/** An estimate should not look exact. */
function rough(count: number): number {
  return count < 10_000 ? count : Number(count.toPrecision(2));
}
