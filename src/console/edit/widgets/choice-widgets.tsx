import { Checkbox, Group, Radio, Select } from '@mantine/core';
import type { ReactNode } from 'react';
import classes from '../edit.module.css';
import { draftOf, type Maybe } from '../model/draft.js';
import type { Choice } from '../model/field.js';
import { blankValue, isBlank } from '../model/read-draft.js';
import { sameJson } from '../model/same-json.js';
import { choicesOf } from '../model/shown-widget.js';
import { describedBy, type WidgetProps } from './widget.js';

const FEW_CHOICES = 7;

/** Controls hold text, so a choice of any JSON type goes by its position. */
function positionOf(choices: readonly { readonly value: Maybe }[], value: Maybe): string | null {
  const index = choices.findIndex((choice) => sameJson(choice.value, value));
  return index === -1 ? null : String(index);
}

/** A blank stays the kind of blank that it is, or that is stored. */
function blankOf({ field, draft, stored }: WidgetProps): Maybe {
  return blankValue(field, stored && !isBlank(draft.was) ? stored.value : draft.was);
}

export function CheckboxWidget({ draft, frame, onChange }: WidgetProps): ReactNode {
  return (
    <Checkbox
      {...frame}
      required={false}
      className={classes.checkbox}
      aria-describedby={describedBy(frame)}
      checked={draft.was === true}
      indeterminate={typeof draft.was !== 'boolean'}
      onChange={() => onChange(draftOf(draft.was !== true))}
    />
  );
}

export function SelectWidget(props: WidgetProps): ReactNode {
  const { field, draft, frame, onChange } = props;
  const choices = choicesOf(field);

  return (
    <Select
      {...frame}
      placeholder={field.placeholder ?? 'Choose'}
      data={choices.map(({ label }, index) => ({ value: String(index), label }))}
      value={positionOf(choices, draft.was)}
      onChange={(position) =>
        onChange(draftOf(position === null ? blankOf(props) : choices[Number(position)]?.value))
      }
      searchable={choices.length > FEW_CHOICES}
      nothingFoundMessage="No such choice"
      allowDeselect={false}
      clearable={!frame.required}
      clearButtonProps={{ 'aria-label': `Clear ${field.label}` }}
    />
  );
}

export function RadioWidget(props: WidgetProps): ReactNode {
  const { field, draft, frame, onChange } = props;
  const choices: { value: Maybe; label: string }[] = [...choicesOf(field)];
  if (field.isNullable || !field.isRequired) {
    const value = blankOf(props);
    const none = field.widget === 'radio' ? 'None' : 'Unknown';
    choices.push({ value, label: value === undefined && field.hasDefault ? 'Default' : none });
  }
  return (
    <Radio.Group
      {...frame}
      value={positionOf(choices, draft.was)}
      onChange={(position) => onChange(draftOf(choices[Number(position)]?.value))}
    >
      <Group className={classes.options}>
        {choices.map(({ label }, index) => (
          <Radio key={String(index)} value={String(index)} label={label} />
        ))}
      </Group>
    </Radio.Group>
  );
}

export function CheckboxListWidget({ field, draft, frame, onChange }: WidgetProps): ReactNode {
  const choices: readonly Choice[] = field.item(0).choices ?? [];
  const values = Array.isArray(draft.was) ? draft.was : [];
  return (
    <Checkbox.Group
      {...frame}
      value={values.flatMap((value) => positionOf(choices, value) ?? [])}
      onChange={(positions) =>
        onChange(draftOf(positions.map((position) => choices[Number(position)]?.value ?? null)))
      }
    >
      <Group className={classes.options}>
        {choices.map(({ label }, index) => (
          <Checkbox key={String(index)} value={String(index)} label={label} />
        ))}
      </Group>
    </Checkbox.Group>
  );
}
