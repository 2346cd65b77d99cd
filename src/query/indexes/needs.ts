import { EACH, isSingle, type Path, parsePath, type Step } from '../../json/path.js';
import { isObject, type Json, type JsonObject } from '../../json/value.js';
import type { Limits } from '../../limits.js';
import { MOST_CANDIDATES } from '../jsonb/containment.js';
import type { Column, Model } from '../model.js';
import type { IndexKind } from './definition.js';

/** An index that could find the rows of one condition. */
export interface Need {
  readonly column: Column;
  /** Set for an index on a part of a JSON column. */
  readonly path?: readonly Step[];
  readonly kind: IndexKind;
  readonly operator: string;
  /** The GIN index of the whole JSON column finds them too. */
  readonly suitsWholeColumn?: boolean;
  /** That one condition, as a filter on the column. */
  readonly filter: Json;
}

const EQUALITY = ['equals', 'in'];
const INEQUALITY = ['gt', 'gte', 'lt', 'lte'];
const PATTERNS = ['contains', 'startsWith', 'endsWith', 'like', 'regex'];
const KEY_TESTS = ['hasKey', 'hasAnyKeys', 'hasAllKeys'];
const RANGE_TESTS = ['containsValue', 'containedBy', 'whollyBefore', 'whollyAfter', 'adjacentTo'];

/** The needs of the conditions that every matching row must meet. The filter has been checked already. */
export function needsOf(model: Model, where: Json | undefined, limits: Limits): Need[] {
  if (!isObject(where)) return [];
  return Object.entries(where).flatMap(([name, input]) => {
    if (name === 'and') return listOf(input).flatMap((part) => needsOf(model, part, limits));
    const column = model.columns.find((candidate) => candidate.name === name);
    if (!column) return [];
    return listOf(input).flatMap((part) =>
      column.kind.output === 'JSON' ? jsonNeeds(column, [], part, limits) : columnNeeds(column, part),
    );
  });
}

/** Whether the index is probed for a few values, and not scanned over a range or by a pattern. */
export function isLookup({ kind, operator }: Need): boolean {
  return kind === 'CONTAINMENT' || (EQUALITY.includes(operator) && kind !== 'TRIGRAM');
}

function listOf(input: Json | undefined): JsonObject[] {
  return (Array.isArray(input) ? input : [input]).filter((part) => isObject(part));
}

function textIndex(operator: string, ignoreCase: Json | undefined): IndexKind | undefined {
  if (PATTERNS.includes(operator)) return 'TRIGRAM';
  if (![...EQUALITY, ...INEQUALITY].includes(operator)) return undefined;
  return ignoreCase ? 'IGNORE_CASE' : 'VALUE';
}

/** An empty list is contained in everything, so no index narrows it down. */
function isVacuous(operand: Json): boolean {
  return (Array.isArray(operand) || isObject(operand)) && Object.keys(operand).length === 0;
}

function columnNeeds(column: Column, part: JsonObject): Need[] {
  const { output } = column.kind;
  const holdsMany = output === 'StringMap' || (typeof output === 'object' && output.form !== 'enum');
  const tests = [
    'contains',
    'overlaps',
    ...KEY_TESTS,
    ...(typeof output === 'object' && output.form === 'record' ? RANGE_TESTS : []),
  ];
  return Object.entries(part).flatMap(([operator, operand]): Need[] => {
    const containment =
      tests.includes(operator) || (operator === 'at' && output === 'StringMap') ? 'CONTAINMENT' : undefined;
    const kind = holdsMany ? containment : textIndex(operator, part.ignoreCase);
    const filter = {
      [operator]: operand,
      ...(part.ignoreCase !== undefined && { ignoreCase: part.ignoreCase }),
    };
    return kind && !isVacuous(operand) ? [{ column, kind, operator, filter }] : [];
  });
}

function jsonNeeds(column: Column, outer: Path, part: JsonObject, limits: Limits): Need[] {
  const path = [...outer, ...parsePath(part.path ?? '', 'path', limits)];
  return Object.entries(part).flatMap(([operator, operand]): Need[] => {
    if (operator === 'and' || operator === 'some') {
      const inner: Path = operator === 'and' ? path : [...path, EACH];
      return listOf(operand).flatMap((nested) => jsonNeeds(column, inner, nested, limits));
    }
    if (operator !== 'text' || !isObject(operand)) {
      return needAt(column, path, {
        operator,
        operand,
        kind: jsonIndex(operator),
        filter: { [operator]: operand },
      });
    }
    const { ignoreCase = false } = operand;
    return Object.entries(operand).flatMap(([name, value]) => {
      // Text is compared as text, and a VALUE index holds jsonb.
      const kind = INEQUALITY.includes(name) && !ignoreCase ? undefined : textIndex(name, ignoreCase);
      return needAt(column, path, {
        operator: name,
        operand: value,
        kind,
        filter: { text: { [name]: value, ignoreCase } },
      });
    });
  });
}

interface Test {
  readonly operator: string;
  readonly operand: Json;
  readonly kind: IndexKind | undefined;
  readonly filter: JsonObject;
}

const ANY_CONTAINMENT = [{ contains: { any: 0 } }];

function needAt(column: Column, path: Path, { operator, operand, kind, filter }: Test): Need[] {
  if (!kind || (isVacuous(operand) && operator !== 'equals')) return [];
  const isShortList = operator === 'in' && Array.isArray(operand) && operand.length <= MOST_CANDIDATES;
  const suitsWholeColumn =
    kind === 'CONTAINMENT'
      ? operator === 'contains' || path.length === 0
      : kind === 'VALUE' && (operator === 'equals' || isShortList);
  if (isSingle(path))
    return [{ column, path, kind, operator, suitsWholeColumn, filter: [{ path: [...path], ...filter }] }];
  // An index on a path holds one value for each row, so only containment reaches into an array.
  return suitsWholeColumn
    ? [{ column, path: [], kind: 'CONTAINMENT', operator, suitsWholeColumn, filter: ANY_CONTAINMENT }]
    : [];
}

function jsonIndex(operator: string): IndexKind | undefined {
  if (operator === 'search') return 'FULL_TEXT';
  if (operator === 'contains' || KEY_TESTS.includes(operator)) return 'CONTAINMENT';
  return textIndex(operator, false);
}
