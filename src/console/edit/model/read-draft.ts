import { quote } from '../../../errors.js';
import type { Step } from '../../../json/path.js';
import { isObject, type Json, type JsonObject, setMember } from '../../../json/value.js';
import { readDelimited } from './delimited.js';
import { baseOf, type Draft, draftOf, type Item, type Maybe, type Pair, textOf } from './draft.js';
import { type Field, type Problem, REQUIRED } from './field.js';
import { readJson } from './json-text.js';
import { sameJson } from './same-json.js';
import { readScalar } from './scalar-text.js';

export interface Read {
  readonly value: Maybe;
  /** Typing that spells no value. While there is any, `value` lacks it. */
  readonly problems: readonly Problem[];
}

/** A draft never changes, so a keystroke reads only the parts on the way to its input. */
const known = new WeakMap<Draft, { readonly field: Field; readonly read: Read }>();

export function readDraft(field: Field, draft: Draft): Read {
  const earlier = known.get(draft);
  if (earlier?.field === field) return earlier.read;
  const read = readAnew(field, draft);
  known.set(draft, { field, read });
  return read;
}

/** What a cleared input stands for. */
export function blankValue({ isNullable }: Field, was: Maybe): Maybe {
  if (isBlank(was)) return was;
  return isNullable ? null : undefined;
}

export function isBlank(value: Maybe): value is null | undefined {
  return value === undefined || value === null;
}

export function under(step: Step, problems: readonly Problem[]): Problem[] {
  return problems.map(({ path, message }) => ({ path: [step, ...path], message }));
}

const good = (value: Maybe): Read => ({ value, problems: [] });

function readAnew(field: Field, draft: Draft): Read {
  const { was } = draft;
  const from = (reading: { value: Json } | { problem: string }): Read =>
    'value' in reading
      ? good(reading.value)
      : { value: was, problems: [{ path: [], message: reading.problem }] };
  switch (draft.form) {
    case 'value':
      return good(was);
    case 'json':
      return draft.text.trim() === '' ? good(blankValue(field, was)) : from(readJson(draft.text));
    case 'text': {
      const { text } = draft;
      if (text === textOf(field, draftOf(was))) return good(was);
      if (field.type === 'array') return readDelimited(field, text);
      const keepsSpaces = field.type === 'string' && ['text', 'textarea', 'password'].includes(field.widget);
      if ((keepsSpaces ? text : text.trim()) === '') return good(blankValue(field, was));
      const hadReturns = typeof was === 'string' && was.includes('\r\n');
      return from(readScalar(field, hadReturns ? text.replaceAll('\n', '\r\n') : text));
    }
    case 'pairs':
      return readPairs(draft.pairs, was);
    case 'items':
      return readItems(field, draft.items, was);
    case 'members':
      return readMembers(field, draft, draft.members);
  }
}

function readPairs(pairs: readonly Pair[], was: Maybe): Read {
  const object: JsonObject = {};
  const problems: Problem[] = [];
  for (const [row, { key, value, isNew }] of pairs.entries()) {
    if (isNew && key === '' && value === '') continue;
    if (isNew && key === '') problems.push({ path: [row], message: 'Enter a key.' });
    else if (Object.hasOwn(object, key))
      problems.push({ path: [row], message: `The key ${quote(key)} is there twice.` });
    else setMember(object, key, value);
  }
  return { value: isBlank(was) && Object.keys(object).length === 0 ? was : object, problems };
}

function readItems(field: Field, items: readonly Item[], was: Maybe): Read {
  const reads = items.map(({ draft }, index) => readDraft(field.item(index), draft));
  const isFixed = field.widget === 'fixed';
  const filled = reads.findLastIndex(({ value, problems }) => !isBlank(value) || problems.length > 0) + 1;
  if (isFixed ? filled === 0 && (field.isNullable || !field.isRequired) : reads.length === 0 && isBlank(was))
    return good(blankValue(field, was));

  const kept = isFixed && field.list.dropTrailingBlanks ? reads.slice(0, filled) : reads;
  return {
    value: kept.map(({ value = null }) => value),
    problems: kept.flatMap(({ value, problems }, index) => {
      const { isNullable, type } = field.item(index);
      const isLacking = value === undefined || (value === null && type !== 'any');
      return under(
        index,
        isLacking && !isNullable && problems.length === 0 ? [{ path: [], message: REQUIRED }] : problems,
      );
    }),
  };
}

function readMembers(field: Field, draft: Draft, members: ReadonlyMap<string, Draft>): Read {
  const base = baseOf(field, draft);
  const object = { ...base };
  const problems: Problem[] = [];
  for (const [key, property] of field.properties()) {
    const typed = members.get(key);
    if (!typed) continue;
    const read = readDraft(property, typed);
    problems.push(...under(key, read.problems));
    if (read.value === undefined) delete object[key];
    else setMember(object, key, read.value);
  }
  if (field.widget === 'range' && object.isEmpty === true)
    return good({ ...object, lower: null, upper: null });
  return { value: !isObject(draft.was) && sameJson(object, base) ? draft.was : object, problems };
}
