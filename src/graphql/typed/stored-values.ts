import { RequestError } from '../../errors.js';
import { parseJson } from '../../json/parse.js';
import { fits32Bits } from '../../json/shape.js';
import { RawJson, showJson, stringifyJson } from '../../json/stringify.js';
import { DATE, INSTANT_PATTERN } from '../../query/time-patterns.js';
import { type Picked, PickedObject } from '../../query/typed/pick.js';
import {
  type Field,
  isAlwaysThere,
  isObjectValue,
  itemTypeOf,
  type LeafName,
  type ValueType,
} from '../../query/typed/value-type.js';

/** From a stored value's JSON to the response's, or undefined where it does not fit. */
type Writer = (text: string) => string | undefined;

export type WriteObject = (object: PickedObject) => string | undefined;

/** Aliases multiply a value. A longer one is left to the executor, which minds the size of the response. */
export const LONGEST_WRITTEN = 1_000_000;

const WHOLE_NUMBER = /^(-?\d+)(\.0+)?$/;
/** Common lists that need no parsing. The bound keeps the matcher's stack small. */
const PLAIN_LISTS = new Map<ValueType, RegExp>([
  ['Float', /^\[[-\d., ]*\]$/],
  ['String', /^\[("[^"\\]*"(, )?){0,100}\]$/],
]);
/** A list with more elements that do not fit is itself what does not fit. */
const MOST_MISFITS = 100;

function matching(pattern: RegExp): Writer {
  return (text) => (pattern.test(text) ? text : undefined);
}

const leafWriters: Readonly<Record<LeafName, Writer>> = {
  JSON: (text) => text,
  String: (text) => (text[0] === '"' ? text : undefined),
  Float: matching(/^[-\d]/),
  Boolean: matching(/^[tf]/),
  Integer: (text) => WHOLE_NUMBER.exec(text)?.[1],
  Int: (text) => (fits32Bits(Number(text)) ? WHOLE_NUMBER.exec(text)?.[1] : undefined),
  Date: matching(new RegExp(`^"${DATE}"$`)),
  DateTime: matching(new RegExp(`^"${INSTANT_PATTERN.slice(1, -1)}"$`)),
};

function writerOf(type: ValueType): Writer {
  if (typeof type === 'string') return leafWriters[type];
  if (type.form !== 'enum') return () => undefined;
  const names = new Map(
    Object.entries(type.values).map(([name, { value }]) => [JSON.stringify(value), `"${name}"`]),
  );
  return (text) => names.get(text);
}

/** How the stored values at one place become a field's. */
export class StoredValues {
  private readonly writer: Writer;
  private readonly fitsAtAGlance: RegExp | undefined;
  private readonly elements: StoredValues | undefined;

  /** Unless the schema `isEnforced`, an element of a list may be null whatever it says. */
  constructor(
    private readonly type: ValueType,
    readonly isNullable: boolean,
    isEnforced: boolean,
  ) {
    this.writer = writerOf(type);
    if (typeof type === 'string' || type.form !== 'list') return;
    this.fitsAtAGlance = PLAIN_LISTS.get(type.of);
    this.elements = new StoredValues(type.of, type.nullableItems || !isEnforced, isEnforced);
  }

  /** The response's JSON, or undefined if any part does not fit. */
  write(value: Picked, writeObject: WriteObject | undefined): string | undefined {
    if (value === 'null') return this.isNullable ? value : undefined;
    if (value instanceof PickedObject) return writeObject?.(value);
    if (typeof value === 'string' && !this.elements) return this.writer(value);
    if (typeof value === 'string' && this.fitsAtAGlance?.test(value)) return value;
    const list = typeof value === 'string' ? elementsOf(value) : value;
    if (typeof list === 'string') return undefined;
    let text = '';
    for (const element of list) {
      const part = this.elements?.write(element, writeObject);
      if (part === undefined || text.length > LONGEST_WRITTEN) return undefined;
      text += text ? `,${part}` : part;
    }
    return `[${text}]`;
  }

  /** What a resolver returns, with an error in the place of each part that does not fit. */
  resolve(value: Picked): unknown {
    if (value === 'null') return this.isNullable ? null : this.misfit('is null or missing, and so');
    if (value instanceof PickedObject) return value;
    const hasObjects = isObjectValue(itemTypeOf(this.type));
    const list = typeof value === 'string' && this.elements && !hasObjects ? elementsOf(value) : value;
    if (typeof list !== 'string') return this.resolveElements(list);
    if (hasObjects) return this.misfit(`is ${/^[ao]/.test(list) ? 'an' : 'a'} ${list}, and so`);
    const text = this.writer(list);
    return text === undefined ? this.misfit(showJson(new RawJson(list))) : new RawJson(text);
  }

  private resolveElements(list: readonly Picked[]): unknown {
    const elements: unknown[] = [];
    let misfits = 0;
    for (const element of list) {
      elements.push(this.elements?.resolve(element));
      if (elements.at(-1) instanceof Error && ++misfits > MOST_MISFITS)
        return this.misfit(`has over ${MOST_MISFITS} elements of another type, and so`);
    }
    return elements;
  }

  private misfit(found: string): RequestError {
    const type = shown(this.type) + (this.isNullable ? '' : '!');
    return new RequestError('VALIDATION_FAILED', `The stored value ${found} does not fit the type ${type}.`);
  }
}

/** The JSON of each element, or the text itself if it is no array. */
function elementsOf(text: string): string | string[] {
  const value = text.startsWith('[') ? parseJson(text) : undefined;
  return Array.isArray(value) ? value.map(stringifyJson) : text;
}

function shown(type: ValueType): string {
  if (typeof type === 'string') return type;
  return type.form === 'list' ? `[${shown(type.of)}]` : type.name;
}

const knownFields = new WeakMap<Field, StoredValues>();

export function valuesOfField(field: Field, isEnforced: boolean): StoredValues {
  const values =
    knownFields.get(field) ?? new StoredValues(field.type, !isEnforced || !isAlwaysThere(field), isEnforced);
  knownFields.set(field, values);
  return values;
}
