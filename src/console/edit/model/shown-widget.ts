import type { Widget } from '../../../form-config.js';
import { isNumber, isObject, type Json } from '../../../json/value.js';
import { formatDelimited, readDelimited } from './delimited.js';
import { type Draft, draftOf, jsonTextOf } from './draft.js';
import { type Choice, type Field, isNumeric } from './field.js';
import { readDraft } from './read-draft.js';
import { sameJson } from './same-json.js';

/** More rows than this are quicker to edit as JSON. */
const MOST_ROWS = 100;
const MOST_INPUTS = 300;
const LONGEST_LINE = 200;
const YES_NO: readonly Choice[] = [
  { value: true, label: 'Yes' },
  { value: false, label: 'No' },
];

export function choicesOf(field: Field): readonly Choice[] {
  return field.choices ?? (field.type === 'boolean' ? YES_NO : []);
}

/** The field's widget, unless that would misreport the value or damage it: then the JSON editor. */
export function shownWidget(field: Field, draft: Draft): Widget {
  const { widget } = field;
  const { was } = draft;
  if (draft.form === 'json') return 'json';
  if (was === undefined || was === null) return widget;
  if (widget === 'text' && typeof was === 'string' && (was.includes('\n') || was.length > LONGEST_LINE))
    return canShow(field, 'textarea', was) ? 'textarea' : 'json';
  return canShow(field, widget, was) ? widget : 'json';
}

function keysWithin(value: Json): number {
  if (Array.isArray(value)) return value.reduce<number>((sum, item) => sum + keysWithin(item), 0);
  return isObject(value) ? Object.keys(value).length + keysWithin(Object.values(value)) : 0;
}

/** An input drops line breaks without a word. */
function isLine(value: Json): boolean {
  return typeof value === 'string' && !/[\r\n]/.test(value);
}

function canShow(field: Field, widget: Widget, value: Json): boolean {
  const isAmong = (choices: readonly Choice[], part: Json): boolean =>
    choices.some((choice) => sameJson(choice.value, part));
  switch (widget) {
    case 'json':
    case 'hidden':
      return true;
    case 'textarea':
      // Its line breaks are all of one kind.
      return typeof value === 'string' && (!value.includes('\r') || isLine(value.replaceAll('\r\n', '')));
    case 'checkbox':
    case 'yesNoUnknown':
      return typeof value === 'boolean';
    case 'select':
    case 'radio':
      return isAmong(choicesOf(field), value);
    case 'checkboxList':
    case 'multiSelect': {
      const { choices } = field.item(0);
      return (
        Array.isArray(value) &&
        value.every((item) => (choices ? isAmong(choices, item) : typeof item === 'string'))
      );
    }
    case 'delimited':
      return (
        Array.isArray(value) && sameJson(readDelimited(field, formatDelimited(field, value)).value, value)
      );
    case 'fixed':
      return Array.isArray(value) && value.length <= field.list.size;
    case 'list':
      return Array.isArray(value) && value.length <= MOST_ROWS && keysWithin(value) <= MOST_INPUTS;
    case 'group':
    case 'range':
      return isObject(value);
    case 'keyValue': {
      const entries = Object.entries(isObject(value) ? value : {});
      return (
        isObject(value) &&
        entries.length <= MOST_ROWS &&
        entries.flat().every((part) => part === null || isLine(part))
      );
    }
    default:
      return isNumeric(field) ? isNumber(value) : isLine(value);
  }
}

/** The same value in the JSON editor, or back in its widget. Undefined where that would lose what was typed. */
export function switchedDraft(field: Field, draft: Draft): Draft | undefined {
  const { value, problems } = readDraft(field, draft);
  if (problems.length > 0) return undefined;
  const plain = draftOf(value);
  if (shownWidget(field, draft) !== 'json')
    return { form: 'json', was: value, text: jsonTextOf(field, plain) };
  return shownWidget(field, plain) === 'json' ? undefined : plain;
}
