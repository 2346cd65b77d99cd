import { Autocomplete, PasswordInput, Text, Textarea, TextInput } from '@mantine/core';
import { IconCalendar, IconClock } from '@tabler/icons-react';
import { type ChangeEvent, type KeyboardEvent, type ReactNode, useRef } from 'react';
import { addDecimals } from '../../../json/decimal.js';
import { isNumber, numberText } from '../../../json/value.js';
import { IconButton } from '../../parts/icon-button.js';
import classes from '../edit.module.css';
import { delimitersOf } from '../model/delimited.js';
import { textOf } from '../model/draft.js';
import { readScalar } from '../model/scalar-text.js';
import { useSuggestions } from './use-suggestions.js';
import type { Frame, WidgetProps } from './widget.js';

interface TextProps extends Frame {
  readonly value: string;
  readonly placeholder?: string;
  readonly autoComplete: string;
  readonly onChange: (event: ChangeEvent<HTMLInputElement | HTMLTextAreaElement>) => void;
}

function type({ draft, onChange }: WidgetProps, text: string): void {
  onChange({ form: 'text', was: draft.was, text });
}

function textProps(props: WidgetProps, example?: string): TextProps {
  const { field, draft, frame } = props;
  return {
    ...frame,
    value: textOf(field, draft),
    placeholder: field.placeholder ?? example,
    autoComplete: 'off',
    onChange: (event) => type(props, event.currentTarget.value),
  };
}

export function TextWidget(props: WidgetProps): ReactNode {
  return props.field.suggest ? <SuggestingText {...props} /> : <TextInput {...textProps(props)} />;
}

function SuggestingText(props: WidgetProps): ReactNode {
  const text = textProps(props);
  const { suggestions, start } = useSuggestions(props.field, text.value);
  return (
    <Autocomplete
      {...text}
      data={suggestions.map(({ value }) => value)}
      // The server has chosen them, perhaps by their notes.
      filter={({ options }) => options}
      renderOption={({ option }) => (
        <>
          {option.value}{' '}
          <Text span inherit c="dimmed" ml="xs" truncate>
            {suggestions.find(({ value }) => value === option.value)?.note}
          </Text>
        </>
      )}
      openOnFocus={false}
      onFocus={start}
      onChange={(typed) => type(props, typed)}
    />
  );
}

export function TextareaWidget(props: WidgetProps): ReactNode {
  return <Textarea {...textProps(props)} autosize minRows={3} maxRows={16} />;
}

// These have an input mode and no type, since a browser rewrites what a typed input holds: it turns an
// address into Punycode, and reports a number or a date that it cannot read as no text at all.

export function UrlWidget(props: WidgetProps): ReactNode {
  return <TextInput {...textProps(props, 'https://')} inputMode="url" spellCheck={false} />;
}

export function EmailWidget(props: WidgetProps): ReactNode {
  return <TextInput {...textProps(props, 'name@example.com')} inputMode="email" spellCheck={false} />;
}

export function NumberWidget(props: WidgetProps): ReactNode {
  if (props.field.suggest) return <SuggestingText {...props} />;
  const text = textProps(props);
  const step = (event: KeyboardEvent): void => {
    if (event.key !== 'ArrowUp' && event.key !== 'ArrowDown') return;
    const reading = readScalar(props.field, text.value || '0');
    if (!('value' in reading) || !isNumber(reading.value)) return;
    event.preventDefault();
    type(props, addDecimals(numberText(reading.value), event.key === 'ArrowUp' ? '1' : '-1'));
  };
  return <TextInput {...text} onKeyDown={step} spellCheck={false} classNames={{ input: classes.code }} />;
}

export function PasswordWidget(props: WidgetProps): ReactNode {
  return (
    <PasswordInput
      {...textProps(props)}
      autoComplete="new-password"
      visibilityToggleButtonProps={{ 'aria-label': `Show ${props.field.label}`, tabIndex: 0 }}
    />
  );
}

const TIME_EXAMPLES = { date: 'YYYY-MM-DD', time: 'HH:MM:SS', dateTime: 'YYYY-MM-DD HH:MM:SS, in UTC' };

/** Text, which keeps microseconds and offsets, with the browser's own picker beside it. */
export function TimeWidget(props: WidgetProps): ReactNode {
  const { widget, label } = props.field;
  const kind = widget === 'date' || widget === 'time' ? widget : 'dateTime';
  const text = textProps(props, TIME_EXAMPLES[kind]);
  const picker = useRef<HTMLInputElement>(null);
  const [picked = ''] = (kind === 'time' ? /^\d\d:\d\d/ : /^\d{4}-\d\d-\d\d/).exec(text.value) ?? [];
  const pick = (part: string): void => {
    const rest = picked ? text.value.slice(picked.length) : '';
    type(props, part && part + (rest || (kind === 'dateTime' ? 'T00:00:00Z' : '')));
  };
  return (
    <TextInput
      {...text}
      spellCheck={false}
      classNames={{ input: classes.code }}
      rightSection={
        <>
          <input
            ref={picker}
            type={kind === 'time' ? 'time' : 'date'}
            className={classes.picker}
            value={picked}
            onChange={(event) => pick(event.currentTarget.value)}
            tabIndex={-1}
            aria-hidden
          />
          <IconButton
            label={`Pick ${label || 'a value'}`}
            icon={kind === 'time' ? IconClock : IconCalendar}
            onClick={() => picker.current?.showPicker()}
          />
        </>
      }
    />
  );
}

const DELIMITER_NAMES = new Map([
  [',', 'commas'],
  [' ', 'spaces'],
  ['\t', 'tabs'],
  ['\n', 'line breaks'],
]);

export function DelimitedWidget(props: WidgetProps): ReactNode {
  const { inner, outer } = delimitersOf(props.field);
  const name = (delimiter: string): string =>
    DELIMITER_NAMES.get(delimiter.trim() || delimiter) ?? `“${delimiter.trim()}”`;
  const hint = `Separate items with ${name(inner)}${outer === undefined ? '' : `, and lists with ${name(outer)}`}.`;
  const text = {
    ...textProps(props),
    description: [props.frame.description, hint].filter(Boolean).join(' '),
  };
  const look = { spellCheck: false, classNames: { input: classes.code } };
  const hasLines = `${inner}${outer}`.includes('\n');
  return hasLines ? (
    <Textarea {...text} {...look} autosize minRows={3} maxRows={16} />
  ) : (
    <TextInput {...text} {...look} />
  );
}
