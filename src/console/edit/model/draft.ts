import { isObject, type Json, type JsonObject, member, setMember } from '../../../json/value.js';
import { formatDelimited } from './delimited.js';
import type { Field } from './field.js';
import { formatJson } from './json-text.js';
import { scalarText } from './scalar-text.js';

/** Undefined is a missing value. */
export type Maybe = Json | undefined;

export interface Pair {
  readonly id: number;
  readonly key: string;
  readonly value: string | null;
  /** A row that was added and left blank is no pair. */
  readonly isNew?: boolean;
}

export interface Item {
  readonly id: number;
  readonly draft: Draft;
}

/**
 * What has been typed for one value. A part that nobody touched stays a `value`, and so is saved exactly as it
 * was read. The other forms keep what they started from in `was`, and give it back once the typing is undone.
 */
export type Draft =
  | { readonly form: 'value'; readonly was: Maybe }
  | { readonly form: 'text' | 'json'; readonly was: Maybe; readonly text: string }
  | { readonly form: 'pairs'; readonly was: Maybe; readonly pairs: readonly Pair[] }
  | { readonly form: 'items'; readonly was: Maybe; readonly items: readonly Item[] }
  | { readonly form: 'members'; readonly was: Maybe; readonly members: ReadonlyMap<string, Draft> };

export function draftOf(value: Maybe): Draft {
  return { form: 'value', was: value };
}

export function textOf(field: Field, draft: Draft): string {
  if (draft.form === 'text') return draft.text;
  // A text area has only line feeds.
  return Array.isArray(draft.was)
    ? formatDelimited(field, draft.was)
    : scalarText(draft.was).replaceAll('\r\n', '\n');
}

export function jsonTextOf(field: Field, draft: Draft): string {
  if (draft.form === 'json') return draft.text;
  return draft.was === undefined || (draft.was === null && field.isNullable) ? '' : formatJson(draft.was);
}

export function pairsOf(draft: Draft): readonly Pair[] {
  if (draft.form === 'pairs') return draft.pairs;
  return Object.entries(isObject(draft.was) ? draft.was : {}).map(([key, value], id) => ({
    id,
    key,
    value: value === null ? null : scalarText(value),
  }));
}

export function itemsOf(field: Field, draft: Draft): readonly Item[] {
  if (draft.form === 'items') return draft.items;
  const values = Array.isArray(draft.was) ? draft.was : [];
  const length = field.widget === 'fixed' ? field.list.size : values.length;
  return Array.from({ length }, (_, id) => ({ id, draft: draftOf(values[id]) }));
}

export function nextId(rows: readonly { readonly id: number }[]): number {
  return Math.max(-1, ...rows.map(({ id }) => id)) + 1;
}

/** The object that a draft's members are laid over. Keys that the form does not show survive in it. */
export function baseOf(field: Field, { was }: Draft): JsonObject {
  return isObject(was) ? was : newObject(field);
}

export function memberOf(field: Field, draft: Draft, key: string): Draft {
  return (draft.form === 'members' && draft.members.get(key)) || draftOf(member(baseOf(field, draft), key));
}

export function withMember(draft: Draft, key: string, changed: Draft): Draft {
  const members = new Map(draft.form === 'members' ? draft.members : []);
  return { form: 'members', was: draft.was, members: members.set(key, changed) };
}

/** A schema may require itself without end. */
const DEEPEST_NEW = 5;

export function newObject(field: Field, depth = 0): JsonObject {
  const object: JsonObject = {};
  for (const [key, property] of field.properties()) {
    const value = newValue(property, depth + 1);
    if (value !== undefined) setMember(object, key, value);
  }
  return object;
}

/** The schema's default, or what the widget of a required value already shows. */
export function newValue(field: Field, depth = 0): Maybe {
  const { initial, widget, list } = field;
  if (initial !== undefined || !field.isRequired) return initial;
  if (field.isNullable) return null;
  if (widget === 'checkbox') return false;
  if (field.type === 'object') return depth < DEEPEST_NEW ? newObject(field, depth) : undefined;
  if (widget !== 'fixed' || list.dropTrailingBlanks) return field.type === 'array' ? [] : undefined;
  return field.item(0).isNullable ? Array.from({ length: list.size }, () => null) : undefined;
}
