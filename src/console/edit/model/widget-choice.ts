import type { Widget } from '../../../form-config.js';
import { type Field, isNumeric, isScalar } from './field.js';
import { SchemaParts } from './schema-parts.js';

type Typed = Omit<Field, 'widget'>;

const FORMAT_WIDGETS = new Map<string | undefined, Widget>([
  ['email', 'email'],
  ['idn-email', 'email'],
  ['uri', 'url'],
  ['iri', 'url'],
  ['url', 'url'],
  ['password', 'password'],
  ['date', 'date'],
  ['time', 'time'],
  ['iso-time', 'time'],
  ['date-time', 'dateTime'],
  ['iso-date-time', 'dateTime'],
]);
const LONGEST_LINE = 255;
const MOST_FIXED_INPUTS = 6;

/** The widget that was asked for, if it can edit this type, and otherwise the type's own. */
export function widgetFor(field: Typed, wanted: Widget | undefined, schema: SchemaParts): Widget {
  return wanted && suits(wanted, field, schema) ? wanted : defaultWidget(field, schema);
}

function suits(widget: Widget, field: Typed, schema: SchemaParts): boolean {
  const { type } = field;
  switch (widget) {
    case 'json':
    case 'hidden':
      return true;
    case 'text':
      return type === 'string' || isNumeric(field);
    case 'number':
      return isNumeric(field);
    case 'checkbox':
    case 'yesNoUnknown':
      return type === 'boolean';
    case 'select':
    case 'radio':
      return type === 'boolean' || field.choices !== undefined;
    case 'checkboxList':
      return levelsOf(schema) === 1 && field.item(0).choices !== undefined;
    case 'multiSelect':
      return (
        levelsOf(schema) === 1 && (field.item(0).choices !== undefined || field.item(0).type === 'string')
      );
    case 'delimited':
      return levelsOf(schema) > 0;
    case 'fixed':
      return type === 'array' && field.list.size > 0;
    case 'list':
      return type === 'array';
    case 'group':
    case 'keyValue':
      return type === 'object';
    case 'range':
      return (
        type === 'object' &&
        ['lower', 'upper'].every((key) =>
          schema.objects('properties').some((each) => Object.hasOwn(each, key)),
        )
      );
    default:
      return type === 'string';
  }
}

function defaultWidget(field: Typed, schema: SchemaParts): Widget {
  if (field.choices) return 'select';
  switch (field.type) {
    case 'string':
      if (schema.first('writeOnly') === true) return 'password';
      if (schema.first('contentMediaType')) return 'textarea';
      return (
        FORMAT_WIDGETS.get(field.format) ??
        ((schema.count('maxLength') ?? 0) > LONGEST_LINE ? 'textarea' : 'text')
      );
    case 'number':
    case 'integer':
      return 'number';
    case 'boolean':
      return field.isNullable ? 'yesNoUnknown' : 'checkbox';
    case 'array':
      return arrayWidget(field, schema);
    case 'object':
      if (schema.objects('properties').some((each) => Object.keys(each).length > 0)) return 'group';
      return partsUnder(schema, 'additionalProperties').type === 'string' ? 'keyValue' : 'json';
    case 'any':
      return 'json';
  }
}

function arrayWidget(field: Typed, schema: SchemaParts): Widget {
  const levels = levelsOf(schema);
  const { size } = field.list;
  if (levels === 1 && field.item(0).choices && size === 0) return 'multiSelect';
  const isTuple = [...schema.all('prefixItems'), ...schema.all('items')].some(Array.isArray);
  if (isTuple || (levels === 1 && size > 0 && size <= MOST_FIXED_INPUTS)) return 'fixed';
  if (levels > 0) return 'delimited';
  return partsUnder(schema, 'items').type === 'object' ? 'list' : 'json';
}

/** 1 for a list of scalars, 2 for a list of such lists, and otherwise 0. It builds no field, so it always ends. */
function levelsOf(schema: SchemaParts): number {
  if (schema.type !== 'array') return 0;
  const items = partsUnder(schema, 'items');
  if (isScalar(items)) return 1;
  return items.type === 'array' && isScalar(partsUnder(items, 'items')) ? 2 : 0;
}

function partsUnder(schema: SchemaParts, keyword: string): SchemaParts {
  return new SchemaParts(schema.all(keyword), schema.root);
}
