import { TextInput } from '@mantine/core';
import { IconCircleOff, IconX } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import { IconButton } from '../../parts/icon-button.js';
import classes from '../edit.module.css';
import { nextId, type Pair, pairsOf } from '../model/draft.js';
import { AddButton, focusAddButton } from './add-button.js';
import { LabelledGroup } from './labelled-group.js';
import { problemsAt, type WidgetProps } from './widget.js';

/** Rows of key and value. A problem's path is the row's position, or from the server its key. */
export function PairsWidget({ draft, frame, problems, onChange }: WidgetProps): ReactNode {
  const pairs = pairsOf(draft);
  const setPairs = (changed: readonly Pair[]): void =>
    onChange({ form: 'pairs', was: draft.was, pairs: changed });
  return (
    <LabelledGroup frame={frame}>
      <div className={classes.rows} data-rows>
        {pairs.map((pair, row) => {
          const change = (part: Partial<Pair>): void => setPairs(pairs.with(row, { ...pair, ...part }));
          const [keyProblem] = problemsAt(problems, row);
          const [valueProblem] = problemsAt(problems, pair.key);
          return (
            <div key={pair.id} className={classes.pair}>
              <TextInput
                aria-label={`Key ${row + 1}`}
                placeholder="Key"
                autoComplete="off"
                value={pair.key}
                error={keyProblem?.message}
                onChange={(event) => change({ key: event.currentTarget.value })}
              />
              <TextInput
                aria-label={`Value ${row + 1}`}
                placeholder={pair.value === null ? 'null' : 'Value'}
                autoComplete="off"
                value={pair.value ?? ''}
                error={valueProblem?.message}
                onChange={(event) => change({ value: event.currentTarget.value })}
                rightSection={
                  <IconButton
                    label={`Value ${row + 1} is null`}
                    icon={IconCircleOff}
                    aria-pressed={pair.value === null}
                    {...(pair.value === null && { variant: 'light', color: 'indigo' })}
                    onClick={() => change({ value: pair.value === null ? '' : null })}
                  />
                }
              />
              <IconButton
                label={`Remove row ${row + 1}`}
                icon={IconX}
                mt={4}
                onClick={(event) => {
                  focusAddButton(event);
                  setPairs(pairs.toSpliced(row, 1));
                }}
              />
            </div>
          );
        })}
        <AddButton onAdd={() => setPairs([...pairs, { id: nextId(pairs), key: '', value: '', isNew: true }])}>
          Add a row
        </AddButton>
      </div>
    </LabelledGroup>
  );
}
