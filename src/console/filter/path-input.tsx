import { Combobox, TextInput, useCombobox } from '@mantine/core';
import { type ReactNode, useEffect, useState } from 'react';
import type { Field } from '../data/field.js';
import type { Profile } from '../data/profile.js';
import { FieldIcon } from '../parts/field-name.js';
import { FieldOption } from '../parts/field-option.js';
import { findFields } from '../parts/field-search.js';

interface Props {
  readonly profile: Profile;
  /** Offered before the others. */
  readonly favourites: readonly Field[];
  readonly field: Field | undefined;
  /** `isFinal` when it was picked from the list, and not only typed so far. */
  readonly onChange: (field: Field | undefined, isFinal: boolean) => void;
}

/** Completes a path from any part of it. */
export function PathInput({ profile, favourites, field, onChange }: Props): ReactNode {
  const [text, setText] = useState(field?.label ?? '');
  const [isTyping, setTyping] = useState(false);
  const combobox = useCombobox({ defaultOpened: !field });
  const found = findFields(profile, isTyping ? text : '', favourites);

  const { selectFirstOption } = combobox;
  useEffect(() => {
    if (isTyping && text) selectFirstOption();
  }, [isTyping, text, selectFirstOption]);

  function pick(id: string): void {
    const picked = profile.field(id);
    setText(picked?.label ?? '');
    setTyping(false);
    combobox.closeDropdown();
    onChange(picked, true);
  }

  return (
    <Combobox store={combobox} withinPortal={false} onOptionSubmit={pick} size="xs">
      <Combobox.Target withExpandedAttribute>
        <TextInput
          size="xs"
          label="Path"
          placeholder="Type any part of a path"
          autoComplete="off"
          spellCheck={false}
          data-autofocus={!field || undefined}
          leftSection={field && <FieldIcon field={field} />}
          value={text}
          onChange={({ target: { value } }) => {
            setText(value);
            setTyping(true);
            combobox.openDropdown();
            onChange(profile.fieldLabelled(value.trim()), false);
          }}
          onClick={() => combobox.openDropdown()}
          onBlur={() => combobox.closeDropdown()}
        />
      </Combobox.Target>
      <Combobox.Dropdown>
        <Combobox.Options mah={280} style={{ overflowY: 'auto' }} aria-label="Known paths">
          {found.map((option) => (
            <Combobox.Option key={option.id} value={option.id}>
              <FieldOption field={option} />
            </Combobox.Option>
          ))}
          {found.length === 0 && <Combobox.Empty>No path matches.</Combobox.Empty>}
        </Combobox.Options>
      </Combobox.Dropdown>
    </Combobox>
  );
}
