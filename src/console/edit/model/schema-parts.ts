import { partAt } from '../../../json/edit.js';
import { stringifyJson } from '../../../json/stringify.js';
import { isObject, type Json, type JsonObject, member, typeOf } from '../../../json/value.js';
import type { Choice, ValueType } from './field.js';

const TYPES: readonly ValueType[] = ['string', 'integer', 'number', 'boolean', 'array', 'object'];

/** The schemas that all hold for one value: `$ref`, `allOf` and "this or null" are followed. Earlier ones win. */
export class SchemaParts {
  private readonly parts = new Set<JsonObject>();
  private hasNullBranch = false;
  private isUnion = false;
  private constants: Choice[] | undefined;

  constructor(
    schemas: readonly Json[],
    readonly root: Json,
  ) {
    for (const schema of schemas) this.add(schema);
  }

  all(keyword: string): Json[] {
    return [...this.parts].map((part) => member(part, keyword)).filter((value) => value !== undefined);
  }

  objects(keyword: string): JsonObject[] {
    return objectsIn(this.all(keyword));
  }

  first(keyword: string): Json | undefined {
    return this.all(keyword)[0];
  }

  text(keyword: string): string | undefined {
    return this.all(keyword).find((value) => typeof value === 'string');
  }

  count(keyword: string): number | undefined {
    return this.all(keyword).find((value) => typeof value === 'number');
  }

  get isNullable(): boolean {
    return (
      this.hasNullBranch || this.all('type').flat().includes('null') || this.all('enum').flat().includes(null)
    );
  }

  /** Null is no choice: `isNullable` tells of it. */
  get choices(): Choice[] | undefined {
    const listed = this.first('enum') ?? this.all('const').slice(0, 1);
    const choices = this.constants ?? (Array.isArray(listed) ? listed.map((value) => choiceOf(value)) : []);
    const real = choices.filter(({ value }) => value !== null);
    return real.length > 0 ? real : undefined;
  }

  get type(): ValueType {
    const declared = this.all('type').map((type) => [type].flat());
    const allows = (type: ValueType): boolean =>
      declared.every((names) => names.includes(type) || (type === 'integer' && names.includes('number')));
    const possible = declared.length > 0 ? TYPES.filter(allows) : this.impliedTypes();
    const [only, ...others] = possible.filter((type) => type !== 'integer' || !possible.includes('number'));
    return only && others.length === 0 ? only : 'any';
  }

  private impliedTypes(): ValueType[] {
    const { choices } = this;
    if (choices) return TYPES.filter((type) => choices.some(({ value }) => typeOf(value) === type));
    if (this.isUnion) return [];
    if (this.first('properties')) return ['object'];
    if (this.first('items') ?? this.first('prefixItems')) return ['array'];
    return this.first('format') ? ['string'] : [];
  }

  private add(schema: Json | undefined): void {
    if (!isObject(schema) || this.parts.has(schema)) return;
    this.parts.add(schema);
    const { $ref, allOf, anyOf, oneOf = anyOf } = schema;
    if (typeof $ref === 'string') this.add(this.referredTo($ref));
    if (Array.isArray(allOf)) for (const part of allOf) this.add(part);
    if (!Array.isArray(oneOf)) return;

    const branches = objectsIn(oneOf).filter((branch) => branch.type !== 'null' && branch.const !== null);
    this.hasNullBranch ||= branches.length < oneOf.length;
    if (branches.every((branch) => Object.hasOwn(branch, 'const')))
      this.constants ??= branches.map(({ const: value = null, title }) => choiceOf(value, title));
    else if (branches.length === 1) this.add(branches[0]);
    else this.isUnion = true;
  }

  /** Only pointers are followed. A value behind an anchor is edited as JSON. */
  private referredTo(reference: string): Json | undefined {
    if (!/^#(\/|$)/.test(reference)) return undefined;
    const names = reference.split('/').slice(1);
    return names.reduce<Json | undefined>((schema = null, name) => {
      const key = decodeURIComponent(name).replaceAll('~1', '/').replaceAll('~0', '~');
      return partAt(schema, [Array.isArray(schema) ? Number(key) : key]);
    }, this.root);
  }
}

export function objectsIn(values: readonly (Json | undefined)[]): JsonObject[] {
  return values.filter((value) => isObject(value));
}

export function choiceOf(value: Json, label?: Json): Choice {
  if (typeof label === 'string') return { value, label };
  return { value, label: typeof value === 'string' && value !== '' ? value : stringifyJson(value) };
}
