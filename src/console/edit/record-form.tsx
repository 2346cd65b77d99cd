import { Alert, Button, SegmentedControl, Text } from '@mantine/core';
import { IconAlertTriangle } from '@tabler/icons-react';
import { type KeyboardEvent, type ReactNode, useEffect, useEffectEvent, useRef } from 'react';
import { flushSync } from 'react-dom';
import type { RowKey } from '../api/source.js';
import { counted } from '../data/format.js';
import { ConflictView } from './conflict-view.js';
import classes from './edit.module.css';
import { readDraft } from './model/read-draft.js';
import { describeProblem } from './model/server-problems.js';
import { shownWidget, switchedDraft } from './model/shown-widget.js';
import type { Editable } from './records/editable.js';
import { useRecordForm } from './use-record-form.js';
import { CONTROLS } from './widgets/add-button.js';
import { Attempts, FieldView, showsPart } from './widgets/field-view.js';
import { Members, memberProps } from './widgets/object-widgets.js';
import type { FieldProps } from './widgets/widget.js';

interface Props {
  readonly editable: Editable;
  readonly onSaved: (rowKey: RowKey) => void;
  readonly onCancel: () => void;
  readonly onDirtyChange?: (isDirty: boolean) => void;
}

export function RecordForm({ editable, onSaved, onCancel, onDirtyChange }: Props): ReactNode {
  const { field, jsonKey, noun } = editable;
  const form = useRecordForm(editable, onSaved);
  const { attempts, problems, isDirty, conflict } = form;
  const body = useRef<HTMLDivElement>(null);
  const saveButton = useRef<HTMLButtonElement>(null);

  const tellDirty = useEffectEvent((is: boolean) => onDirtyChange?.(is));
  useEffect(() => void tellDirty(isDirty), [isDirty]);
  useEffect(() => {
    if (conflict) return;
    const faulty = body.current?.querySelector(
      '[data-unplaced], .mantine-InputWrapper-error, .mantine-Checkbox-error',
    );
    const place = attempts === 0 ? body.current : faulty?.closest(`.${classes.field}`);
    const control = place?.querySelector<HTMLElement>(`:is(${CONTROLS}):not([readonly]:not([role]))`);
    if (attempts > 0) faulty?.scrollIntoView({ block: 'center' });
    (control ?? body.current)?.focus({ preventScroll: true });
  }, [attempts, conflict]);

  if (conflict) return <ConflictView conflict={conflict} editable={editable} onResume={form.resume} />;

  const record: FieldProps = {
    field,
    draft: form.draft,
    problems,
    stored: form.stored,
    onChange: form.setDraft,
  };
  const content = jsonKey === undefined ? undefined : field.properties().get(jsonKey);
  // What the switch turns into JSON: a document's data, or the whole of a row.
  const main =
    jsonKey && content
      ? memberProps(record, jsonKey, content)
      : { ...record, field: { ...field, label: 'Row' } };
  const widget = shownWidget(main.field, main.draft);
  const unplaced =
    widget === 'group' ? main.problems.filter(({ path }) => !showsPart(main.field, main.draft, path[0])) : [];
  const general = [
    ...(content ? problems.filter(({ path }) => !showsPart(field, form.draft, path[0])) : []),
    ...unplaced,
  ];
  const mainView =
    widget === 'group' ? (
      <Members {...main} />
    ) : (
      <div className={classes.main}>
        <FieldView {...main} isBare={widget === 'json'} />
      </div>
    );

  const switchEditor = (): void => {
    const next = switchedDraft(main.field, main.draft);
    if (next) main.onChange(next);
    else form.showProblems();
  };
  const isStuck =
    widget === 'json' &&
    readDraft(main.field, main.draft).problems.length === 0 &&
    !switchedDraft(main.field, main.draft);
  const saveByKey = (event: KeyboardEvent): void => {
    if (event.key !== 's' || !(event.ctrlKey || event.metaKey)) return;
    event.preventDefault();
    // Leaving an input is what turns its last word into a chip.
    flushSync(() => saveButton.current?.focus());
    saveButton.current?.click();
  };

  return (
    <form
      className={classes.form}
      noValidate
      onKeyDown={saveByKey}
      onSubmit={(event) => {
        event.preventDefault();
        form.save();
      }}
    >
      {main.field.widget !== 'json' && (
        <div className={classes.toolbar}>
          <SegmentedControl
            size="xs"
            aria-label="Editor"
            data={[{ value: 'Form', label: 'Form', disabled: isStuck }, 'JSON']}
            value={widget === 'json' ? 'JSON' : 'Form'}
            onChange={switchEditor}
          />
          <Text size="xs" c="dimmed">
            {isStuck
              ? 'This value does not fit the form.'
              : editable.isGuessed && widget !== 'json' && 'With no schema, the form follows the data.'}
          </Text>
        </div>
      )}
      {/* What was typed during a save would be lost when the form closes. */}
      <div ref={body} className={classes.body} tabIndex={-1} inert={form.isSaving}>
        {attempts > 0 && general.length > 0 && (
          <Alert
            color="red"
            icon={<IconAlertTriangle />}
            title={`The ${noun} was not saved`}
            className={classes.alert}
            data-unplaced
          >
            {general.map(describeProblem).join('\n')}
          </Alert>
        )}
        <Attempts value={attempts}>
          {content
            ? [...field.properties()].map(([key, property]) =>
                key === jsonKey ? (
                  <div key={key} className={classes.content}>
                    {mainView}
                  </div>
                ) : (
                  <FieldView key={key} {...memberProps(record, key, property)} />
                ),
              )
            : mainView}
        </Attempts>
      </div>
      <div className={classes.footer}>
        <Text
          size="xs"
          role="status"
          c={attempts > 0 && problems.length > 0 ? 'var(--mantine-color-error)' : 'dimmed'}
        >
          {attempts > 0 && problems.length > 0
            ? counted(problems.length, 'problem')
            : isDirty && 'Unsaved changes'}
        </Text>
        <Button size="xs" variant="default" onClick={onCancel}>
          Cancel
        </Button>
        <Button
          ref={saveButton}
          size="xs"
          type="submit"
          loading={form.isSaving}
          aria-keyshortcuts="Control+S Meta+S"
        >
          {form.stored ? 'Save' : 'Create'}
        </Button>
      </div>
    </form>
  );
}
