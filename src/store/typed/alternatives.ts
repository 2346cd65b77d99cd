import { parsePointer } from '../../json/json-patch.js';
import { isObject, type Json, type JsonObject, member } from '../../json/value.js';

/** Schema objects that all apply to a value, each read without its `$ref`, `allOf`, `anyOf`, `oneOf` and `if`. */
export type Alternative = readonly JsonObject[];

/** A value fits at least one of these. */
export type Alternatives = readonly Alternative[];

export const ANYTHING: Alternatives = [[]];

/** Each `anyOf` multiplies them. One that would make more is passed over, which can only widen a type. */
const MOST_ALTERNATIVES = 500;
const BASE = 'schema:/root';
/** Under these keywords stand values, in which `$id` means nothing. */
const VALUES = ['const', 'enum', 'default', 'examples'];

export function both(left: Alternatives, right: Alternatives): Alternatives {
  if (left.length * right.length > MOST_ALTERNATIVES) return left;
  return left.flatMap((one) => right.map((other) => [...new Set([...one, ...other])]));
}

export function either(choices: readonly Alternatives[]): Alternatives {
  const all = [...new Set(choices.flat())];
  return all.length > MOST_ALTERNATIVES ? ANYTHING : all;
}

export function listAt(schema: JsonObject, keyword: string): Json[] | undefined {
  const list = schema[keyword];
  return Array.isArray(list) ? list : undefined;
}

/** A valid JSON Schema, whose parts can be read as alternatives with their references followed. */
export class SchemaDocument {
  private readonly places = new Map<JsonObject, { base: string; number: number; label?: string }>();
  private readonly byUri = new Map<string, JsonObject>();
  private readonly expanded = new Map<JsonObject, Alternatives>();

  constructor(readonly root: Json) {
    if (isObject(root)) this.byUri.set(BASE, root);
    this.index(root, BASE);
  }

  /** Tells a part from every other. */
  numberOf(part: JsonObject): number {
    return this.places.get(part)?.number ?? -1;
  }

  /** Its name under `$defs` or `definitions`. */
  labelOf(part: JsonObject): string | undefined {
    return this.places.get(part)?.label;
  }

  expand(schema: Json | undefined): Alternatives {
    if (!isObject(schema)) return schema === false ? [] : ANYTHING;
    const known = this.expanded.get(schema);
    if (known) return known;
    // What a reference back to this very schema finds.
    this.expanded.set(schema, ANYTHING);
    const choices = [
      listAt(schema, 'anyOf'),
      listAt(schema, 'oneOf'),
      'if' in schema && [schema.then, schema.else],
    ];
    const all = [
      ...[schema.$ref, schema.$dynamicRef].map((reference) => this.expand(this.resolve(schema, reference))),
      ...(listAt(schema, 'allOf') ?? []).map((part) => this.expand(part)),
      ...choices.map((parts) => (parts ? either(parts.map((part) => this.expand(part))) : ANYTHING)),
    ].reduce(both, [[schema]]);
    this.expanded.set(schema, all);
    return all;
  }

  private index(part: Json, outerBase: string, label?: string, holder?: string): void {
    if (Array.isArray(part)) for (const item of part) this.index(item, outerBase);
    if (!isObject(part)) return;
    const id = absolute(part.$id, outerBase);
    const base = id?.split('#')[0] ?? outerBase;
    if (id) this.byUri.set(id.replace(/#$/, ''), part);
    for (const anchor of [part.$anchor, part.$dynamicAnchor])
      if (typeof anchor === 'string') this.byUri.set(`${base}#${anchor}`, part);
    this.places.set(part, { base, number: this.places.size, label });
    const holdsDefinitions = holder === '$defs' || holder === 'definitions';
    const holdsSchemas = holdsDefinitions || holder === 'properties';
    for (const [key, child] of Object.entries(part)) {
      if (holdsSchemas) this.index(child, base, holdsDefinitions ? key : undefined);
      else if (!VALUES.includes(key)) this.index(child, base, undefined, key);
    }
  }

  private resolve(from: JsonObject, reference: Json | undefined): Json | undefined {
    const uri = absolute(reference, this.places.get(from)?.base ?? BASE);
    if (uri === undefined) return undefined;
    const [resource = '', fragment = ''] = uri.split('#');
    if (fragment !== '' && !fragment.startsWith('/')) return this.byUri.get(uri);
    return parsePointer(decodeURIComponent(fragment)).reduce<Json | undefined>(
      (part, step) =>
        Array.isArray(part) ? part[Number(step)] : isObject(part) ? member(part, step) : undefined,
      this.byUri.get(resource),
    );
  }
}

function absolute(reference: Json | undefined, base: string): string | undefined {
  return typeof reference === 'string' && URL.canParse(reference, base)
    ? new URL(reference, base).href
    : undefined;
}
