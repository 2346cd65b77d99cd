import { TextInput } from '@mantine/core';
import { shallowEqual, useCallbackRef } from '@mantine/hooks';
import { createContext, type FocusEvent, memo, type ReactNode, use, useId, useState } from 'react';
import type { Widget } from '../../../form-config.js';
import type { Step } from '../../../json/path.js';
import classes from '../edit.module.css';
import { type Draft, itemsOf, type Maybe, pairsOf } from '../model/draft.js';
import { type Field, isScalar } from '../model/field.js';
import { readDraft } from '../model/read-draft.js';
import { sameJson } from '../model/same-json.js';
import { scalarText } from '../model/scalar-text.js';
import { describeProblem } from '../model/server-problems.js';
import { shownWidget } from '../model/shown-widget.js';
import { ChipsWidget } from './chips-widget.js';
import { CheckboxListWidget, CheckboxWidget, RadioWidget, SelectWidget } from './choice-widgets.js';
import { FieldMenu } from './field-menu.js';
import { JsonWidget } from './json-widget.js';
import { FixedWidget, ListWidget } from './list-widgets.js';
import { GroupWidget, RangeWidget } from './object-widgets.js';
import { PairsWidget } from './pairs-widget.js';
import {
  DelimitedWidget,
  EmailWidget,
  NumberWidget,
  PasswordWidget,
  TextareaWidget,
  TextWidget,
  TimeWidget,
  UrlWidget,
} from './text-widgets.js';
import type { FieldProps, Frame, WidgetComponent } from './widget.js';

const WIDGETS: Readonly<Record<Exclude<Widget, 'hidden'>, WidgetComponent>> = {
  text: TextWidget,
  textarea: TextareaWidget,
  number: NumberWidget,
  url: UrlWidget,
  email: EmailWidget,
  password: PasswordWidget,
  checkbox: CheckboxWidget,
  yesNoUnknown: RadioWidget,
  date: TimeWidget,
  time: TimeWidget,
  dateTime: TimeWidget,
  select: SelectWidget,
  radio: RadioWidget,
  checkboxList: CheckboxListWidget,
  multiSelect: ChipsWidget,
  delimited: DelimitedWidget,
  fixed: FixedWidget,
  list: ListWidget,
  group: GroupWidget,
  keyValue: PairsWidget,
  range: RangeWidget,
  json: JsonWidget,
};
const SHOWN_PROBLEMS = 5;

/** How often saving has been tried. Until then, a field that nobody touched is not faulted. */
export const Attempts = createContext(0);

/** Whether a part of the widget shows the problems under this step. */
export function showsPart(field: Field, draft: Draft, step: Step | undefined): boolean {
  const widget = shownWidget(field, draft);
  if (widget === 'range') return step === 'lower' || step === 'upper';
  if (widget === 'keyValue') return pairsOf(draft).some(({ key }, row) => step === key || step === row);
  if (widget === 'fixed' || widget === 'list')
    return typeof step === 'number' && step < itemsOf(field, draft).length;
  const property = widget === 'group' && typeof step === 'string' ? field.properties().get(step) : undefined;
  return property !== undefined && property.widget !== 'hidden';
}

/** Names the blanks that look alike. In a new record nearly all is missing, which is no news. */
function blankName({ hasDefault }: Field, value: Maybe, isStored: boolean): string | undefined {
  if (value === undefined && hasDefault) return 'default';
  if (value === undefined) return isStored ? 'missing' : undefined;
  if (value === null) return 'null';
  return value === '' || sameJson(value, []) || sameJson(value, {}) ? 'empty' : undefined;
}

interface Props extends FieldProps {
  /** One input of several that make a value: it has a small label and no menu. */
  readonly isBare?: boolean;
  readonly actions?: ReactNode;
}

export function FieldView(props: Props): ReactNode {
  return <KeptField {...props} onChange={useCallbackRef(props.onChange)} />;
}

/** A keystroke draws only the fields on the way to its input, however long the form is. */
const KeptField = memo(
  FramedField,
  (a, b) =>
    shallowEqual(a.field, b.field) &&
    shallowEqual(a.draft, b.draft) &&
    shallowEqual(a.stored, b.stored) &&
    a.actions === b.actions &&
    a.isBare === b.isBare &&
    JSON.stringify(a.problems) === JSON.stringify(b.problems),
);

function FramedField({ isBare = false, actions, ...props }: Props): ReactNode {
  const { field, draft, problems, stored } = props;
  const id = useId();
  const attempts = use(Attempts);
  // Half a date is no mistake yet, so a field that was right when it got the focus waits for it to leave.
  const [quietAt, setQuietAt] = useState<number>();
  const widget = shownWidget(field, draft);
  if (widget === 'hidden') return null;

  const isQuiet = (quietAt === attempts && widget !== 'json') || (attempts === 0 && draft.form === 'value');
  const own = isQuiet ? [] : problems.filter(({ path }) => !showsPart(field, draft, path[0]));
  const messages = [...new Set(own.map(describeProblem))];
  const frame: Frame = {
    id,
    label: field.label,
    description: field.help,
    required: field.isRequired && !field.isNullable && isScalar(field) && !isBare,
    error: messages.length > 0 ? messages.slice(0, SHOWN_PROBLEMS).join('\n') : undefined,
  };
  if (field.isReadOnly && stored) {
    const text = widget === 'password' ? '••••••••' : scalarText(draft.was);
    return (
      <div className={classes.field}>
        <TextInput {...frame} required={false} value={text} readOnly variant="filled" />
        <div className={classes.tools}>read-only</div>
      </div>
    );
  }

  const { value, problems: unread } = readDraft(field, draft);
  const blank = unread.length === 0 && blankName(field, value, stored !== undefined);
  const isEdited = stored && (unread.length > 0 || !sameJson(value, stored.value));
  const isOutside = ({ currentTarget, relatedTarget }: FocusEvent): boolean =>
    !currentTarget.contains(relatedTarget);
  const Shown = WIDGETS[widget];
  return (
    // biome-ignore lint/a11y/noStaticElementInteractions: it only listens to the focus of the controls inside
    <div
      className={classes.field}
      data-bare={isBare || undefined}
      data-edited={isEdited || undefined}
      onFocus={(event) => isOutside(event) && setQuietAt(own.length === 0 ? attempts : undefined)}
      onBlur={(event) => isOutside(event) && setQuietAt(undefined)}
    >
      <Shown {...props} frame={frame} />
      {!isBare && (
        <div className={classes.tools}>
          {blank && <span className={classes.blank}>{blank}</span>}
          {!actions && <span className={classes.typeName}>{field.typeName}</span>}
          {actions}
          <FieldMenu {...props} />
        </div>
      )}
    </div>
  );
}
