import { Alert, Button, Radio, Text } from '@mantine/core';
import { IconGitMerge, IconTrashX } from '@tabler/icons-react';
import { type ReactNode, useEffect, useRef, useState } from 'react';
import { formatPath } from '../../json/path.js';
import classes from './conflict.module.css';
import frame from './edit.module.css';
import type { Maybe } from './model/draft.js';
import { formatJson } from './model/json-text.js';
import { type Difference, differences, naturalSide, type Side, withMine } from './model/versions.js';
import type { Editable } from './records/editable.js';
import type { Conflict, RecordFormState } from './use-record-form.js';

interface Props {
  readonly conflict: Conflict;
  readonly editable: Editable;
  readonly onResume: RecordFormState['resume'];
}

const CHANGED_BY = {
  both: 'Both of you changed this',
  mine: 'You changed this',
  theirs: 'They changed this',
};

export function ConflictView({ conflict: { base, mine, theirs }, editable, onResume }: Props): ReactNode {
  const { noun, jsonKey } = editable;
  const [chosen, setChosen] = useState<ReadonlyMap<number, Side>>(new Map());
  const alert = useRef<HTMLDivElement>(null);
  useEffect(() => alert.current?.focus(), []);

  const places = (theirs ? differences(base.value, mine, theirs.value) : [])
    .filter(({ path: [key = ''] }) => !editable.field.properties().get(key)?.isReadOnly)
    .sort((a, b) => Number(b.changedBy === 'both') - Number(a.changedBy === 'both'));
  const sideAt = (place: Difference, index: number): Side => chosen.get(index) ?? naturalSide(place);
  const resume = (andSave: boolean): void => {
    const kept = places.filter((place, index) => sideAt(place, index) === 'mine');
    onResume(theirs, theirs ? withMine(theirs.value, kept) : mine, andSave);
  };
  const theirName = theirs?.version === undefined ? 'Stored now' : `Stored now, version ${theirs.version}`;

  return (
    <div className={frame.form}>
      <div className={frame.body}>
        <Alert
          ref={alert}
          tabIndex={-1}
          color="yellow"
          className={frame.alert}
          icon={theirs ? <IconGitMerge /> : <IconTrashX />}
          title={`Someone else ${theirs ? 'changed' : 'deleted'} this ${noun} while you were editing`}
        >
          Nothing has been saved, and all that you typed is still here.{' '}
          {theirs ? 'Choose what to keep where the two versions differ.' : 'You can create it again.'}
        </Alert>
        {places.map((place, index) => {
          const name = formatPath(
            place.path[0] === jsonKey && place.path.length > 1 ? place.path.slice(1) : place.path,
          );
          return (
            <Radio.Group
              key={formatPath(place.path)}
              label={name}
              description={CHANGED_BY[place.changedBy]}
              className={classes.place}
              data-clash={place.changedBy === 'both' || undefined}
              value={sideAt(place, index)}
              onChange={(side) => setChosen(new Map(chosen).set(index, side === 'mine' ? side : 'theirs'))}
            >
              <div className={classes.sides}>
                {(['theirs', 'mine'] as const).map((side) => (
                  <div key={side} className={classes.side}>
                    <Radio value={side} size="xs" label={side === 'mine' ? 'Yours' : 'Stored now'} />
                    <Value value={place[side]} />
                  </div>
                ))}
              </div>
            </Radio.Group>
          );
        })}
        <details className={classes.whole} open={!theirs}>
          <summary>{theirs ? 'Both versions in full' : 'What you typed'}</summary>
          <div className={classes.sides}>
            {theirs && <Version name={theirName} value={theirs.value} />}
            <Version name="Yours" value={mine} />
          </div>
        </details>
      </div>
      <div className={frame.footer}>
        <span />
        <Button size="xs" variant="default" onClick={() => resume(false)}>
          Back to the form
        </Button>
        <Button size="xs" onClick={() => resume(true)}>
          {theirs ? 'Save these choices' : 'Create it again'}
        </Button>
      </div>
    </div>
  );
}

function Version({ name, value }: { name: string; value: Maybe }): ReactNode {
  return (
    <section className={classes.side} aria-label={name}>
      <Text size="xs" fw={500}>
        {name}
      </Text>
      <Value value={value} />
    </section>
  );
}

function Value({ value }: { value: Maybe }): ReactNode {
  return (
    <pre data-missing={value === undefined || undefined}>
      {value === undefined ? 'missing' : formatJson(value)}
    </pre>
  );
}
