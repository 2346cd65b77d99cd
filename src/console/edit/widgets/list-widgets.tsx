import { IconArrowDown, IconArrowUp, IconX } from '@tabler/icons-react';
import type { ReactNode } from 'react';
import { IconButton } from '../../parts/icon-button.js';
import classes from '../edit.module.css';
import { draftOf, type Item, itemsOf, newValue, nextId } from '../model/draft.js';
import { AddButton, focusAddButton } from './add-button.js';
import { FieldView } from './field-view.js';
import { LabelledGroup } from './labelled-group.js';
import { type FieldProps, problemsAt, type WidgetProps } from './widget.js';

function setItems({ draft, onChange }: FieldProps, items: readonly Item[]): void {
  onChange({ form: 'items', was: draft.was, items });
}

function itemProps(
  props: FieldProps,
  items: readonly Item[],
  { id, draft }: Item,
  index: number,
): FieldProps {
  const field = props.field.item(index);
  return {
    field: { ...field, label: field.label || `Item ${index + 1}` },
    draft,
    problems: problemsAt(props.problems, index),
    onChange: (changed) => setItems(props, items.with(index, { id, draft: changed })),
  };
}

export function FixedWidget(props: WidgetProps): ReactNode {
  const items = itemsOf(props.field, props.draft);
  return (
    <LabelledGroup frame={props.frame}>
      <div className={classes.slots} data-widget={props.field.item(0).widget}>
        {items.map((item, index) => (
          <FieldView key={item.id} {...itemProps(props, items, item, index)} isBare />
        ))}
      </div>
    </LabelledGroup>
  );
}

export function ListWidget(props: WidgetProps): ReactNode {
  const { field, draft, frame } = props;
  const items = itemsOf(field, draft);
  const add = (): void =>
    setItems(props, [...items, { id: nextId(items), draft: draftOf(newValue(field.item(items.length))) }]);
  return (
    <LabelledGroup frame={frame}>
      <div className={classes.rows} data-rows>
        {items.map((item, index) => {
          const others = items.toSpliced(index, 1);
          // These stay enabled at the ends, since a button that became disabled would drop the focus.
          const move = (to: number): void => setItems(props, others.toSpliced(Math.max(0, to), 0, item));
          const name = `item ${index + 1}`;
          const actions = (
            <>
              <IconButton
                size="sm"
                label={`Move ${name} up`}
                icon={IconArrowUp}
                aria-disabled={index === 0}
                onClick={() => move(index - 1)}
              />
              <IconButton
                size="sm"
                label={`Move ${name} down`}
                icon={IconArrowDown}
                aria-disabled={index === others.length}
                onClick={() => move(index + 1)}
              />
              <IconButton
                size="sm"
                label={`Remove ${name}`}
                icon={IconX}
                onClick={(event) => {
                  focusAddButton(event);
                  setItems(props, others);
                }}
              />
            </>
          );
          return (
            <div key={item.id} className={classes.card}>
              <FieldView {...itemProps(props, items, item, index)} actions={actions} />
            </div>
          );
        })}
        {items.length < (field.list.maxItems ?? Infinity) && <AddButton onAdd={add}>Add an item</AddButton>}
      </div>
    </LabelledGroup>
  );
}
