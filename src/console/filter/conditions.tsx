import { Button, CloseButton, Popover } from '@mantine/core';
import { useHotkeys } from '@mantine/hooks';
import { IconFilterPlus } from '@tabler/icons-react';
import { type ReactElement, type ReactNode, useState } from 'react';
import { stringifyJson } from '../../json/stringify.js';
import type { Field } from '../data/field.js';
import type { Profile } from '../data/profile.js';
import { type Condition, changeView } from '../data/view.js';
import { hasOpenDialog } from '../parts/dialogs.js';
import { ConditionForm } from './condition-form.js';
import classes from './filter.module.css';
import { operandField, operandTexts } from './operand.js';
import { labelOf, operators } from './operators.js';

interface Props {
  readonly profile: Profile;
  readonly favourites: readonly Field[];
  readonly conditions: readonly Condition[];
}

/** A chip for each condition, and the button that adds one. */
export function Conditions({ profile, favourites, conditions }: Props): ReactNode {
  const [editing, setEditing] = useState<number>();
  useHotkeys([['f', () => hasOpenDialog() || setEditing(conditions.length)]]);

  const withForm = (index: number, target: ReactElement): ReactNode => (
    <Popover
      opened={editing === index}
      onDismiss={() => setEditing(undefined)}
      position="bottom-start"
      width={380}
      // While it fades, it would open again with what was last typed.
      transitionProps={{ duration: 0 }}
      trapFocus
      returnFocus
    >
      <Popover.Target>{target}</Popover.Target>
      <Popover.Dropdown p={12} maw="calc(100vw - 16px)">
        <ConditionForm
          profile={profile}
          favourites={favourites}
          condition={conditions[index]}
          onApply={(condition) => {
            setEditing(undefined);
            changeView({ conditions: conditions.toSpliced(index, 1, condition) });
          }}
        />
      </Popover.Dropdown>
    </Popover>
  );
  const toggle = (index: number) => () => setEditing(editing === index ? undefined : index);

  return (
    <>
      {conditions.map((condition, index) => {
        const words = describe(profile, condition);
        const [name, operator, operand] = words ?? [condition.field, 'cannot be read', ''];
        return (
          // biome-ignore lint/suspicious/noArrayIndexKey: a chip keeps the focus while its condition is edited.
          <span key={index} className={classes.chip} data-broken={!words || undefined}>
            {withForm(
              index,
              <button type="button" title={profile.field(condition.field)?.label} onClick={toggle(index)}>
                <b>{name}</b> {operator} <b>{operand}</b>
              </button>,
            )}
            <CloseButton
              size="sm"
              c="inherit"
              variant="transparent"
              aria-label={`Remove the filter on ${name}`}
              onClick={() => changeView({ conditions: conditions.toSpliced(index, 1) })}
            />
          </span>
        );
      })}
      {withForm(
        conditions.length,
        <Button
          size="xs"
          variant="default"
          leftSection={<IconFilterPlus size={15} stroke={1.75} aria-hidden />}
          aria-keyshortcuts="f"
          onClick={toggle(conditions.length)}
        >
          Add filter
        </Button>,
      )}
    </>
  );
}

function describe(profile: Profile, condition: Condition): [string, string, string] | undefined {
  const field = profile.field(condition.field);
  const operator = operators.get(condition.operator);
  if (!field || !operator) return undefined;
  const texts = operandTexts(operandField(profile, field), operator.operand, condition.operand).map(
    (text) => text.replace(/ 00:00:00$/, '') || stringifyJson(text),
  );
  return [field.name, labelOf(operator, field), texts.join(operator.operand === 'span' ? ' – ' : ', ')];
}
