import { Combobox, Pill, PillsInput, useCombobox } from '@mantine/core';
import { type KeyboardEvent, type ReactNode, useRef, useState } from 'react';
import type { Json } from '../../../json/value.js';
import classes from '../edit.module.css';
import { draftOf } from '../model/draft.js';
import { sameJson } from '../model/same-json.js';
import { choiceOf } from '../model/schema-parts.js';
import { useSuggestions } from './use-suggestions.js';
import type { WidgetProps } from './widget.js';

const MOST_OPTIONS = 50;

/**
 * A searchable multi-select. With no choices it takes any text. Mantine's own `TagsInput` trims the tags that
 * are there, and takes two that differ in case for one.
 */
export function ChipsWidget({ field, draft, frame, onChange }: WidgetProps): ReactNode {
  const combobox = useCombobox({ onDropdownClose: () => combobox.resetSelectedOption() });
  const input = useRef<HTMLInputElement>(null);
  const [search, setSearch] = useState('');
  const { suggestions, start } = useSuggestions(field, '');
  const { choices } = field.item(0);
  const values = Array.isArray(draft.was) ? draft.was : [];
  const typed = search.trim();

  const isTaken = (value: Json): boolean => values.some((each) => sameJson(each, value));
  const labelOf = (value: Json): string =>
    (choices?.find((choice) => sameJson(choice.value, value)) ?? choiceOf(value)).label;
  const options = (choices ?? suggestions.map(({ value }) => choiceOf(value)))
    .filter(({ value, label }) => !isTaken(value) && label.toLowerCase().includes(typed.toLowerCase()))
    .slice(0, MOST_OPTIONS);

  const add = (value: Json | undefined): void => {
    if (value === undefined) return;
    if (!isTaken(value)) onChange(draftOf([...values, value]));
    setSearch('');
    combobox.closeDropdown();
  };
  const remove = (index: number): void => {
    onChange(draftOf(values.toSpliced(index, 1)));
    input.current?.focus();
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    if (event.nativeEvent.isComposing) return;
    if (event.key === 'Backspace' && search === '' && values.length > 0) remove(-1);
    if (event.key !== 'Enter') return;
    event.preventDefault();
    if (typed && combobox.getSelectedOptionIndex() === -1) add(choices ? options[0]?.value : typed);
  };

  return (
    <Combobox store={combobox} onOptionSubmit={(position) => add(options[Number(position)]?.value)}>
      <Combobox.DropdownTarget>
        <PillsInput {...frame} onClick={() => combobox.openDropdown()}>
          <Pill.Group>
            {values.map((value, index) => (
              <Pill
                key={String(index)}
                className={classes.chip}
                withRemoveButton
                onRemove={() => remove(index)}
                removeButtonProps={{
                  'aria-label': `Remove ${labelOf(value)}`,
                  'aria-hidden': false,
                  tabIndex: 0,
                }}
              >
                {labelOf(value)}
              </Pill>
            ))}
            <Combobox.EventsTarget withExpandedAttribute>
              <PillsInput.Field
                ref={input}
                value={search}
                placeholder={field.placeholder ?? (choices ? 'Search' : 'Type, then press Enter')}
                onChange={(event) => {
                  setSearch(event.currentTarget.value);
                  combobox.openDropdown();
                  combobox.resetSelectedOption();
                }}
                onKeyDown={onKeyDown}
                onFocus={start}
                onBlur={() => {
                  if (typed && !choices) add(typed);
                  setSearch('');
                  combobox.closeDropdown();
                }}
              />
            </Combobox.EventsTarget>
          </Pill.Group>
        </PillsInput>
      </Combobox.DropdownTarget>
      <Combobox.Dropdown hidden={options.length === 0 && !choices}>
        <Combobox.Options className={classes.dropdown} labelledBy={`${frame.id}-label`}>
          {options.map(({ label }, index) => (
            <Combobox.Option key={String(index)} value={String(index)}>
              {label}
            </Combobox.Option>
          ))}
        </Combobox.Options>
        {options.length === 0 && (
          <Combobox.Empty>{typed ? 'No such choice' : 'All are chosen'}</Combobox.Empty>
        )}
      </Combobox.Dropdown>
    </Combobox>
  );
}
