import { EACH, formatPath, type Path } from '../../json/path.js';
import type { Json } from '../../json/value.js';
import { literalFor } from '../data/dataset.js';
import { type Field, isList, isScalar, isTime, type ValueType } from '../data/field.js';
import type { Arguments, Literal } from '../data/operation.js';

/** What a person types beside the operator: `value`, `values` and `span` are of the field's own type. */
export type OperandKind = 'none' | 'value' | 'values' | 'span' | 'text' | 'count' | 'json';

export interface Operator {
  readonly label: string;
  /** Its wording for a list, of which one element has to match, and for a time. */
  readonly listLabel?: string;
  readonly timeLabel?: string;
  readonly operand: OperandKind;
  /** Whether the builder offers it. */
  fits(field: Field): boolean;
  toFilter(field: Field, operand: Json): Arguments;
}

const ofType =
  (...types: ValueType[]) =>
  (field: Field): boolean =>
    types.includes(field.type);
const isJson = ({ column }: Field): boolean => column.kind === 'json';
const isText = ofType('text', 'mixed');
const isOrdered = (field: Field): boolean => isTime(field) || ofType('number', 'token', 'mixed')(field);
const isArray = ({ hasArrays, path }: Field): boolean => hasArrays && !path.includes(EACH);
const itemsOf = (operand: Json): Json[] => (Array.isArray(operand) ? operand : [operand]);

/** A filter on the field's value as a whole. */
function atField({ column, path }: Field, filter: Arguments, jsonPath: Path = path): Arguments {
  const [step] = path;
  if (column.kind === 'json')
    return { [column.name]: { path: formatPath(jsonPath) || undefined, ...filter } };
  if (typeof step !== 'string') return { [column.name]: filter };
  return { [column.name]: column.kind === 'map' ? { at: { key: step, is: filter } } : { [step]: filter } };
}

/** A filter on its value or, in a list, on some element. In JSON, `step` names the type to read it as. */
function atValue(field: Field, filter: Arguments, step?: 'text' | 'dateTime'): Arguments {
  if (field.column.kind === 'array') return atField(field, { some: filter });
  if (!isJson(field)) return atField(field, filter);
  const typed = step ? { [step]: filter } : filter;
  const [single, element] = [atField(field, typed), atField(field, typed, [...field.path, EACH])];
  if (!field.hasArrays) return single;
  return field.hasSingles ? { or: [single, element] } : element;
}

function oneOf(field: Field, values: readonly Json[]): Arguments {
  const literals: Literal[] = values.map((value) => literalFor(field.column, value));
  // An index serves `overlaps`, and not `some`.
  if (field.column.kind === 'array') return atField(field, { overlaps: literals });
  return atValue(field, literals.length === 1 ? { equals: literals[0] } : { in: literals });
}

function compared(field: Field, bounds: Arguments): Arguments {
  return atValue(field, bounds, field.type === 'time' ? 'dateTime' : undefined);
}

function comparison(name: string, label: string, timeLabel: string): Operator {
  return {
    label,
    timeLabel,
    listLabel: `has one ${label}`,
    operand: 'value',
    fits: isOrdered,
    toFilter: (field, value) => compared(field, { [name]: value }),
  };
}

function textTest(name: string, label: string, listLabel: string): Operator {
  return {
    label,
    listLabel,
    operand: 'text',
    fits: isText,
    toFilter: (field, text) =>
      atValue(field, { [name]: text, ignoreCase: name !== 'regex' || undefined }, 'text'),
  };
}

function wholeTest(name: string, label: string, operand: OperandKind, fits: Operator['fits']): Operator {
  return { label, operand, fits, toFilter: (field, value) => atField(field, { [name]: value }) };
}

function negated(operator: Operator, label: string, listLabel?: string): Operator {
  return { ...operator, label, listLabel, toFilter: (...args) => ({ not: operator.toFilter(...args) }) };
}

const contains = textTest('contains', 'contains', 'has one containing');
const is: Operator = {
  label: 'is',
  listLabel: 'has',
  operand: 'value',
  fits: (field) => isScalar(field) && !isTime(field),
  toFilter: (field, value) => oneOf(field, [value]),
};
export const within: Operator = {
  label: 'is within',
  listLabel: 'has one within',
  operand: 'span',
  fits: isOrdered,
  toFilter: (field, span) => compared(field, { gte: itemsOf(span)[0], lt: itemsOf(span)[1] }),
};
const isNull: Operator = {
  label: 'is null',
  operand: 'none',
  fits: () => true,
  toFilter(field) {
    if (field.column.kind === 'xml') return atField(field, { xpath: '/*', exists: false });
    if (!isJson(field)) return atField(field, { isNull: true });
    // A whole column reads as null when it is SQL NULL too.
    return atField(
      field,
      field.path.length > 0 ? { equals: null } : { or: [{ equals: null }, { exists: false }] },
    );
  },
};
const exists: Operator = {
  label: 'exists',
  operand: 'none',
  fits: (field) => isJson(field) || (field.column.kind === 'map' && field.path.length > 0),
  toFilter: (field) =>
    isJson(field)
      ? atField(field, { exists: true })
      : { [field.column.name]: { hasKey: String(field.path[0]) } },
};

/** In the order of the builder's menu, where the first that fits is chosen. The names are those of the URL. */
export const operators: ReadonlyMap<string, Operator> = new Map(
  Object.entries<Operator>({
    is,
    isNot: negated(is, 'is not', 'lacks'),
    oneOf: {
      label: 'is one of',
      listLabel: 'has any of',
      operand: 'values',
      fits: (field) => is.fits(field) && field.type !== 'boolean',
      toFilter: (field, values) => oneOf(field, itemsOf(values)),
    },
    allOf: {
      label: 'has all of',
      operand: 'values',
      fits: (field) => is.fits(field) && isList(field),
      toFilter: (field, values) => ({ and: itemsOf(values).map((value) => oneOf(field, [value])) }),
    },
    gte: comparison('gte', '≥', 'is from'),
    gt: comparison('gt', '>', 'is after'),
    lte: comparison('lte', '≤', 'is up to'),
    lt: comparison('lt', '<', 'is before'),
    within,
    contains,
    notContains: negated(contains, 'does not contain', 'has none containing'),
    startsWith: textTest('startsWith', 'starts with', 'has one starting with'),
    endsWith: textTest('endsWith', 'ends with', 'has one ending with'),
    regex: textTest('regex', 'matches the regex', 'has one matching the regex'),
    hasKey: wholeTest(
      'hasKey',
      'has the key',
      'text',
      (field) => field.type === 'object' && !field.hasArrays,
    ),
    containsJson: wholeTest(
      'contains',
      'contains the JSON',
      'json',
      (field) => isJson(field) && ofType('object', 'mixed')(field),
    ),
    length: {
      label: 'has the length',
      operand: 'count',
      fits: isArray,
      toFilter: (field, count) => atField(field, { length: { equals: count } }),
    },
    covers: wholeTest('containsValue', 'covers', 'value', ofType('range')),
    overlaps: {
      label: 'overlaps',
      operand: 'span',
      fits: ofType('range'),
      toFilter: (field, span) =>
        atField(field, { overlaps: { lower: itemsOf(span)[0], upper: itemsOf(span)[1] } }),
    },
    xpath: wholeTest('xpath', 'matches the XPath', 'text', ofType('xml')),
    isNull,
    notNull: {
      ...isNull,
      label: 'has a value',
      toFilter(field) {
        const notNull = { not: isNull.toFilter(field, null) };
        return exists.fits(field) ? { ...exists.toFilter(field, null), ...notNull } : notNull;
      },
    },
    exists,
    missing: negated(exists, 'is missing'),
  }),
);

export function labelOf(operator: Operator, field: Field): string {
  if (isList(field)) return operator.listLabel ?? operator.label;
  return (isTime(field) && operator.timeLabel) || operator.label;
}
