import { Autocomplete, Group, NativeSelect, TagsInput } from '@mantine/core';
import type { ReactNode } from 'react';
import { type Field, isTime } from '../data/field.js';
import { valueText } from './operand.js';
import type { OperandKind } from './operators.js';

interface Props {
  readonly field: Field;
  readonly kind: Exclude<OperandKind, 'none'>;
  readonly texts: readonly string[];
  readonly error?: string;
  readonly onChange: (texts: string[]) => void;
}

/** The only values that a field can have, where they are known. */
export function choicesOf({ type, column }: Field): string[] | undefined {
  return type === 'boolean' ? ['true', 'false'] : column.choices?.map(({ label }) => label);
}

/** Sampled values, commonest first. */
function suggestionsOf(field: Field): string[] {
  const counts = new Map<string, number>();
  for (const value of [...field.sample.flat(), ...field.examples]) {
    const text = valueText(field, value);
    if (text !== '' && text.length < 200) counts.set(text, (counts.get(text) ?? 0) + 1);
  }
  return [...counts].sort(([, a], [, b]) => b - a).map(([text]) => text);
}

export function OperandInput({ field, kind, texts, error, onChange }: Props): ReactNode {
  const choices = choicesOf(field);
  const [first = '', second = ''] = texts;
  const suggests = field.type === 'text' && (kind === 'value' || kind === 'values');
  const shared = {
    size: 'xs',
    'data-autofocus': true,
    data: choices ?? (suggests ? suggestionsOf(field) : []),
    limit: 8,
    comboboxProps: { withinPortal: false },
    scrollAreaProps: { viewportProps: { tabIndex: -1 } },
    placeholder: placeholderOf(field, kind),
    error,
  };

  if (kind === 'values')
    return <TagsInput {...shared} label="Values" splitChars={[]} value={[...texts]} onChange={onChange} />;
  if (kind === 'span') {
    return (
      <Group grow gap="xs" align="start">
        <Autocomplete {...shared} label="From" value={first} onChange={(text) => onChange([text, second])} />
        <Autocomplete
          {...shared}
          label={isTime(field) ? 'Before' : 'Below'}
          error={Boolean(error)}
          value={second}
          onChange={(text) => onChange([first, text])}
        />
      </Group>
    );
  }
  if (choices && kind === 'value') {
    return (
      <NativeSelect
        size="xs"
        label="Value"
        data={choices}
        value={first}
        error={error}
        onChange={(event) => onChange([event.target.value])}
      />
    );
  }
  return (
    <Autocomplete
      {...shared}
      label="Value"
      openOnFocus={false}
      value={first}
      onChange={(text) => onChange([text])}
    />
  );
}

function placeholderOf(field: Field, kind: OperandKind): string | undefined {
  if (kind === 'json') return '{"a": 1}';
  if (kind === 'values') return 'Enter adds a value';
  if (kind === 'text' || kind === 'count') return undefined;
  const [example] = field.sample.flat();
  return example === undefined
    ? undefined
    : `${valueText(field, example).slice(0, 40)}${isTime(field) ? ' UTC' : ''}`;
}
