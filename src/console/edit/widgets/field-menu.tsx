import { ActionIcon, Menu } from '@mantine/core';
import { IconDots } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import { type Draft, draftOf, type Maybe, newObject } from '../model/draft.js';
import type { Field } from '../model/field.js';
import { readDraft } from '../model/read-draft.js';
import { sameJson } from '../model/same-json.js';
import { shownWidget, switchedDraft } from '../model/shown-widget.js';
import type { FieldProps } from './widget.js';

function emptyOf(field: Field): [string, Maybe] | undefined {
  if (field.widget === 'range') return ['Set to unbounded', newObject(field)];
  if (field.type === 'object') return ['Set to an empty object', {}];
  if (field.type === 'array') return ['Set to an empty list', []];
  return field.type === 'string' && !field.choices && !field.format ? ['Set to empty text', ''] : undefined;
}

/** What a blank input cannot say: whether it means null, no value at all, or an empty one. */
export function FieldMenu({ field, draft, stored, onChange }: FieldProps): ReactNode {
  const { value, problems } = readDraft(field, draft);
  const isJson = shownWidget(field, draft) === 'json';
  const others: ([string, Maybe] | false | undefined)[] = [
    field.isNullable && ['Set to null', null],
    !field.isRequired && ['Leave out', undefined],
    emptyOf(field),
    stored && ['Undo changes', stored.value],
  ];
  const entries = others.flatMap((entry): [string, Draft][] =>
    entry && (problems.length > 0 || !sameJson(entry[1], value)) ? [[entry[0], draftOf(entry[1])]] : [],
  );
  const canSwitch = field.widget !== 'json' && field.widget !== 'password';
  if (entries.length === 0 && !canSwitch) return null;

  return (
    <Menu position="bottom-end" shadow="md" withInitialFocusPlaceholder={false}>
      <Menu.Target>
        <ActionIcon
          variant="subtle"
          color="gray"
          c="dimmed"
          size="sm"
          aria-label={`Options for ${field.label}`}
        >
          <IconDots size={16} aria-hidden />
        </ActionIcon>
      </Menu.Target>
      <Menu.Dropdown>
        {canSwitch && <SwitchItem field={field} draft={draft} onChange={onChange} isJson={isJson} />}
        {entries.map(([label, next]) => (
          <Menu.Item key={label} onClick={() => onChange(next)}>
            {label}
          </Menu.Item>
        ))}
      </Menu.Dropdown>
    </Menu>
  );
}

/** A component of its own, so that the other draft is worked out only while the menu is open. */
function SwitchItem({
  field,
  draft,
  onChange,
  isJson,
}: Pick<FieldProps, 'field' | 'draft' | 'onChange'> & { isJson: boolean }): ReactNode {
  const next = switchedDraft(field, draft);
  return (
    <Menu.Item disabled={!next} onClick={() => next && onChange(next)}>
      {isJson ? 'Edit in the form' : 'Edit as JSON'}
    </Menu.Item>
  );
}
