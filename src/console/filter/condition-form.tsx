import { Button, NativeSelect, Stack } from '@mantine/core';
import { type ReactNode, type SyntheticEvent, useRef, useState } from 'react';
import { flushSync } from 'react-dom';
import type { Field } from '../data/field.js';
import type { Profile } from '../data/profile.js';
import type { Condition } from '../data/view.js';
import { OperandError, operandField, operandTexts, parseOperand } from './operand.js';
import { choicesOf, OperandInput } from './operand-input.js';
import { labelOf, operators } from './operators.js';
import { PathInput } from './path-input.js';

interface Props {
  readonly profile: Profile;
  readonly favourites: readonly Field[];
  /** Left out for a new one. */
  readonly condition?: Condition;
  readonly onApply: (condition: Condition) => void;
}

export function ConditionForm({ profile, favourites, condition, onApply }: Props): ReactNode {
  const [field, setField] = useState(condition && profile.field(condition.field));
  const [wanted, setWanted] = useState(condition?.operator);
  const [typed, setTyped] = useState(() => {
    const kind = operators.get(condition?.operator ?? '')?.operand;
    return field && kind ? operandTexts(operandField(profile, field), kind, condition?.operand) : [];
  });
  const [error, setError] = useState<string>();
  const operandPlace = useRef<HTMLDivElement>(null);

  // A condition from a facet or a URL keeps its operator, even one that would not be offered.
  const offered = [...operators].filter(
    ([name, { fits }]) =>
      field && (fits(field) || (field.id === condition?.field && name === condition.operator)),
  );
  const [name, operator] = offered.find(([candidate]) => candidate === wanted) ?? offered[0] ?? [];
  const valueField = field && operandField(profile, field);
  const choices = valueField && operator?.operand === 'value' ? choicesOf(valueField) : undefined;
  const texts = choices && !choices.includes(typed[0] ?? '') ? choices.slice(0, 1) : typed;

  function apply(event: SyntheticEvent): void {
    event.preventDefault();
    if (!field || !valueField || !name || !operator) return;
    try {
      onApply({
        field: field.id,
        operator: name,
        operand: parseOperand(valueField, operator.operand, texts),
      });
    } catch (failure) {
      if (!(failure instanceof OperandError)) throw failure;
      setError(failure.message);
    }
  }

  return (
    <form onSubmit={apply} onInput={() => setError(undefined)}>
      <Stack gap={10}>
        <PathInput
          profile={profile}
          favourites={favourites}
          field={field}
          onChange={(picked, isFinal) => {
            flushSync(() => setField(picked));
            if (isFinal) operandPlace.current?.querySelector<HTMLElement>('input, select')?.focus();
          }}
        />
        {field && operator && (
          <NativeSelect
            size="xs"
            label="Operator"
            data={offered.map(([value, candidate]) => ({ value, label: labelOf(candidate, field) }))}
            value={name}
            onChange={(event) => setWanted(event.target.value)}
          />
        )}
        {valueField && operator && operator.operand !== 'none' && (
          <div ref={operandPlace}>
            <OperandInput
              field={valueField}
              kind={operator.operand}
              texts={texts}
              error={error}
              onChange={setTyped}
            />
          </div>
        )}
        {operator && (
          <Button type="submit" size="xs" ml="auto">
            Apply
          </Button>
        )}
      </Stack>
    </form>
  );
}
