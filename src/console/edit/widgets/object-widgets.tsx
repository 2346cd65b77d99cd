import { Checkbox, NativeSelect, Text } from '@mantine/core';
import { createContext, type ReactNode, use } from 'react';
import { childOf } from '../../../json/edit.js';
import { isObject } from '../../../json/value.js';
import classes from '../edit.module.css';
import { baseOf, draftOf, memberOf, newObject, withMember } from '../model/draft.js';
import type { Field } from '../model/field.js';
import { readDraft } from '../model/read-draft.js';
import { AddButton } from './add-button.js';
import { FieldView } from './field-view.js';
import { LabelledGroup } from './labelled-group.js';
import { type FieldProps, problemsAt, type WidgetProps } from './widget.js';

const NAMED_KEYS = 5;

/** An absent object inside an absent one stays shut, or a schema that contains itself would open for ever. */
const IsWithinAbsent = createContext(false);

export function memberProps(
  { field, draft, problems, stored, onChange }: FieldProps,
  key: string,
  property: Field,
): FieldProps {
  return {
    field: property,
    draft: memberOf(field, draft, key),
    problems: problemsAt(problems, key),
    stored: stored && { value: childOf(stored.value, key) },
    onChange: (changed) => onChange(withMember(draft, key, changed)),
  };
}

export function Members(props: FieldProps): ReactNode {
  const properties = props.field.properties();
  const others = Object.keys(baseOf(props.field, props.draft)).filter((key) => !properties.has(key));
  const more = others.length > NAMED_KEYS ? ` and ${others.length - NAMED_KEYS} more` : '';
  return (
    <>
      {[...properties].map(([key, property]) => (
        <FieldView key={key} {...memberProps(props, key, property)} />
      ))}
      {others.length > 0 && (
        <Text size="xs" c="dimmed" className={classes.wrapping}>
          Kept as stored, and editable as JSON: {others.slice(0, NAMED_KEYS).join(', ')}
          {more}.
        </Text>
      )}
    </>
  );
}

export function GroupWidget(props: WidgetProps): ReactNode {
  const { field, draft, frame, onChange } = props;
  const isAbsent = !isObject(readDraft(field, draft).value);
  const isShut = use(IsWithinAbsent) && isAbsent && draft.form === 'value';
  return (
    <LabelledGroup frame={frame}>
      <div className={classes.members}>
        {isShut ? (
          <AddButton onAdd={() => onChange(draftOf(newObject(field)))}>Add {field.label}</AddButton>
        ) : (
          <IsWithinAbsent value={isAbsent}>
            <Members {...props} />
          </IsWithinAbsent>
        )}
      </div>
    </LabelledGroup>
  );
}

/** Edits `lower` and `upper`, and those of `lowerInclusive`, `upperInclusive` and `isEmpty` that the object has. */
export function RangeWidget(props: WidgetProps): ReactNode {
  const { field, draft, frame, onChange } = props;
  const properties = field.properties();
  const isOn = (key: string): boolean => memberOf(field, draft, key).was === true;
  const turn = (key: string, value: boolean): void => onChange(withMember(draft, key, draftOf(value)));
  const isThere = isObject(readDraft(field, draft).value);

  const side = (key: 'lower' | 'upper', name: string): ReactNode => {
    const bound = properties.get(key);
    if (!bound) return null;
    const label = bound.label === key ? `${name} bound` : bound.label;
    const placeholder = bound.placeholder ?? (isThere ? 'Unbounded' : undefined);
    return (
      <div className={classes.bound}>
        <FieldView {...memberProps(props, key, { ...bound, label, placeholder })} isBare />
        {properties.has(`${key}Inclusive`) && (
          <NativeSelect
            size="xs"
            aria-label={`${name} bound is`}
            data={['included', 'excluded']}
            value={isOn(`${key}Inclusive`) ? 'included' : 'excluded'}
            onChange={(event) => turn(`${key}Inclusive`, event.currentTarget.value === 'included')}
          />
        )}
      </div>
    );
  };

  return (
    <LabelledGroup frame={frame}>
      <div className={classes.rows}>
        <fieldset
          className={classes.bounds}
          data-widget={properties.get('lower')?.widget}
          disabled={isOn('isEmpty')}
          role="none"
        >
          {side('lower', 'Lower')}
          {side('upper', 'Upper')}
        </fieldset>
        {properties.has('isEmpty') && (
          <Checkbox
            size="xs"
            label="Empty: it holds nothing"
            checked={isOn('isEmpty')}
            onChange={(event) => turn('isEmpty', event.currentTarget.checked)}
          />
        )}
      </div>
    </LabelledGroup>
  );
}
