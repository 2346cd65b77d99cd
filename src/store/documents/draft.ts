import { v7 as uuidv7 } from 'uuid';
import { badInput } from '../../errors.js';
import { storableJson } from '../../json/storable.js';
import { checkText } from '../../json/text.js';
import type { Json } from '../../json/value.js';
import { enforce, type Limits } from '../../limits.js';
import type { Content } from './model.js';

export interface DocumentInput {
  readonly collection: string;
  readonly key?: string | null;
  readonly data: Json;
  readonly tags?: readonly string[] | null;
  readonly parentKey?: string | null;
}

/** Where a document came from, for messages: `inputs[2]`, or `record 3 (line 7)`. */
export interface Origin {
  readonly at: string;
  /** Its position in a batch, from 0. */
  readonly index?: number;
}

/** A document that PostgreSQL can store, and that is within the limits. */
export interface Draft extends Content, Origin {
  readonly dataText: string;
}

export function draftOf(input: DocumentInput, { at, index }: Origin, limits: Limits): Draft {
  const { key = null, parentKey = null, data } = input;
  return {
    collection: checkName(input.collection, `${at}.collection`, limits),
    key: key === null ? uuidv7() : checkName(key, `${at}.key`, limits),
    data,
    dataText: storableJson(data, `${at}.data`, limits),
    tags: checkTags(input.tags ?? [], `${at}.tags`, limits),
    parentKey: parentKey === null ? null : checkName(parentKey, `${at}.parentKey`, limits),
    at,
    index,
  };
}

export function checkName(name: string, at: string, limits: Limits): string {
  if (name === '') throw badInput('name ""', at, 'expected at least one character');
  return checkShortText(name, at, limits);
}

export function checkTags(tags: readonly string[], at: string, limits: Limits): string[] {
  enforce(limits, 'listItems', tags.length, 'The number of tags', at);
  return tags.map((tag, index) => checkShortText(tag, `${at}[${index}]`, limits));
}

function checkShortText(text: string, at: string, limits: Limits): string {
  enforce(limits, 'nameBytes', Buffer.byteLength(text), 'The length in bytes', at);
  return checkText(text, at);
}
