import { appendStep, EACH } from '../../json/path.js';
import type { Json, JsonObject } from '../../json/value.js';
import type { EnumType } from '../../query/input-type.js';
import { FILTER_WORDS, type Field, type ValueType } from '../../query/typed/value-type.js';
import { camelCase, constantCase, pascalCase, typeNameOf } from '../tables/names.js';
import { type Alternatives, ANYTHING, both, either, SchemaDocument } from './alternatives.js';
import { type GivenNames, isGraphqlName, TYPE_ENDINGS } from './given-names.js';
import * as keywords from './keywords.js';

/** An object or an enum past one of these is `JSON` or `String`. */
export const TYPE_LIMITS = {
  /** Objects inside one another. A page's `edges` reach this far within the default selection depth. */
  depth: 16,
  /** Lists directly inside one another. The usual introspection query sees no further. */
  lists: 4,
  /** Keys of one object, and values of one enum. */
  width: 500,
  /** Keys of all the objects of one schema. */
  fields: 5000,
};

const LONGEST_WORDS = 60;
/** What is added to a type's name for its inputs. No type's own name ends so, which keeps them all apart. */
const INPUT_SUFFIX = /(Filter|Input|Update|List|ListAt)$/;

/** Where a value stands. */
interface Place {
  readonly path: string;
  /** What a type here is called, after the name of the root. */
  readonly words: string;
  readonly depth: number;
  readonly lists?: number;
}

/** The type of the values that fit a valid JSON Schema. Every name of a type in it starts with `rootName`. */
export function typeOfSchema(schema: Json, rootName: string, names: GivenNames): ValueType {
  return new TypeMaker(new SchemaDocument(schema), rootName, names).make();
}

class TypeMaker {
  /** By the parts of the schema that they come from, so that a `$ref` finds the same type again. */
  private readonly made = new Map<string, ValueType>();
  /** Objects get their fields level by level, so that the limits cut off what lies deepest. */
  private readonly unfinished: (() => void)[] = [];
  private readonly usedScopes = new Set<string>();
  private fieldCount = 0;

  constructor(
    private readonly schema: SchemaDocument,
    private readonly rootName: string,
    private readonly names: GivenNames,
  ) {}

  make(): ValueType {
    const root = this.typeOf(this.schema.expand(this.schema.root), { path: '', words: '', depth: 0 });
    for (const finish of this.unfinished) finish();
    return root;
  }

  private typeOf(all: Alternatives, place: Place): ValueType {
    const alternatives = all.filter((one) => keywords.typesOf(one).some((type) => type !== 'null'));
    const types = new Set(alternatives.flatMap(keywords.typesOf));
    types.delete('null');
    if (types.has('fraction')) types.delete('integer');
    const [type] = types.size === 1 ? types : [];
    const every = (format: string): boolean => alternatives.every((one) => keywords.hasFormat(one, format));

    if (type === 'boolean') return 'Boolean';
    if (type === 'fraction') return 'Float';
    if (type === 'integer') return alternatives.every(keywords.fits32Bits) ? 'Int' : 'Integer';
    if (type === 'string' && every('date-time')) return 'DateTime';
    if (type === 'string') return every('date') ? 'Date' : (this.enumOf(alternatives, place) ?? 'String');
    if (type === 'object') return this.objectOf(alternatives, place);
    return type === 'array' ? this.listOf(alternatives, place) : 'JSON';
  }

  private listOf(alternatives: Alternatives, { path, words, depth, lists = 0 }: Place): ValueType {
    if (lists === TYPE_LIMITS.lists) return 'JSON';
    const elementsOf = (part: JsonObject): Alternatives =>
      either(keywords.elementSchemasOf(part).map((schema) => this.schema.expand(schema)));
    const elements = either(alternatives.map((one) => one.map(elementsOf).reduce(both, ANYTHING)));
    const place = {
      path: appendStep(path, EACH),
      words: words && typeNameOf(words),
      depth,
      lists: lists + 1,
    };
    return { form: 'list', of: this.typeOf(elements, place), nullableItems: allowsNull(elements) };
  }

  private enumOf(alternatives: Alternatives, place: Place): ValueType | undefined {
    const choices = alternatives.map(keywords.choicesOf);
    const texts = [...new Set(choices.flat())].filter((choice) => typeof choice === 'string');
    if (choices.includes(undefined) || texts.length > TYPE_LIMITS.width) return undefined;
    return this.once(alternatives, ['enum', 'const'], place, (scope, name, description): EnumType => {
      const isGood = (text: string): boolean => isGraphqlName(text) && !/^(true|false|null)$/.test(text);
      const nameOf = this.names.giveAll(scope, texts, isGood, (text) => shortened(constantCase(text)));
      const values = texts.map((value) => [
        nameOf(value),
        { value, description: `${JSON.stringify(value)}.` },
      ]);
      return { form: 'enum', name, description, values: Object.fromEntries(values) };
    });
  }

  private objectOf(alternatives: Alternatives, place: Place): ValueType {
    const declared = alternatives.flatMap(keywords.declaredKeysOf);
    const keys = [...new Set([...declared, ...alternatives.flatMap(keywords.requiredKeysOf)])];
    if (declared.length === 0 || keys.length > TYPE_LIMITS.width) return 'JSON';
    return this.once(alternatives, ['properties', 'required'], place, (scope, name, description, words) => {
      if (place.depth >= TYPE_LIMITS.depth || this.fieldCount + keys.length > TYPE_LIMITS.fields)
        return 'JSON';
      this.fieldCount += keys.length;
      const fields: Field[] = [];
      this.unfinished.push(() =>
        fields.push(...this.fieldsOf(alternatives, keys, scope, { ...place, words })),
      );
      return { form: 'object', name, description, fields };
    });
  }

  private fieldsOf(alternatives: Alternatives, keys: string[], scope: string, parent: Place): Field[] {
    const nameOf = this.names.giveAll(scope, keys, isGraphqlName, fieldNameFor);
    const required = alternatives.map((one) => new Set(keywords.requiredKeysOf(one)));
    return keys.map((key) => {
      // An alternative that does not mention the key is taken not to have it.
      const value = either(
        alternatives.map((one, index) => {
          const schemas = keywords.schemasAt(one, key).map((schema) => this.schema.expand(schema));
          return schemas.length > 0 || required[index]?.has(key) ? schemas.reduce(both, ANYTHING) : [];
        }),
      );
      const name = nameOf(key);
      const own = keywords.descriptionOf(sharedParts(value));
      const original = own && name === key ? undefined : `The key ${JSON.stringify(key)}.`;
      const words = parent.words + pascalCase(name).replace(/^_/, '');
      return {
        key,
        name,
        // No key can hold U+0000.
        filterName: FILTER_WORDS.includes(name) ? this.names.give(scope, `${key}\0filter`, `${name}_`) : name,
        description: [own, original].filter(Boolean).join('\n\n'),
        type: this.typeOf(value, { path: appendStep(parent.path, key), words, depth: parent.depth + 1 }),
        isRequired: required.every((some) => some.has(key)),
        allowsNull: allowsNull(value),
        isDeprecated: sharedParts(value).some((part) => part.deprecated === true),
      };
    });
  }

  /** Makes a named type, unless the parts of the schema that have these keywords were met before. */
  private once(
    alternatives: Alternatives,
    telling: readonly string[],
    { path, words, depth }: Place,
    make: (scope: string, name: string, description: string, words: string) => ValueType,
  ): ValueType {
    const sources = alternatives.map((one) => one.filter((part) => telling.some((word) => word in part)));
    const identity = `${telling} ${sources.map((one) => one.map((part) => this.schema.numberOf(part))).join(' ')}`;
    const known = this.made.get(identity);
    if (known) return known;

    // A definition gives its name, unless something is added to it.
    const shared = sharedParts(alternatives);
    const definition = shared.find((part) => this.isAllOf(part, sources.flat()));
    const label = depth > 0 && definition ? this.schema.labelOf(definition) : undefined;
    const isLabelled = label !== undefined && !this.usedScopes.has(`definition ${label}`);
    const scope = isLabelled ? `definition ${label}` : `at ${path}`;
    this.usedScopes.add(scope);
    const wanted = isLabelled ? shortened(pascalCase(label)).replace(/^_/, '') : words;
    const ending = this.names.give(TYPE_ENDINGS, scope, wanted.replace(INPUT_SUFFIX, '$&Value'));
    const description =
      keywords.descriptionOf(definition ? shared.slice(shared.indexOf(definition)) : shared) ??
      (path ? `The value at \`${path}\`.` : 'The whole value.');
    const type = make(`${telling[0]} ${scope}`, this.rootName + ending, description, ending);
    this.made.set(identity, type);
    return type;
  }

  private isAllOf(part: JsonObject, sources: readonly JsonObject[]): boolean {
    if (this.schema.labelOf(part) === undefined) return false;
    const inside = new Set(this.schema.expand(part).flat());
    return sources.every((source) => inside.has(source));
  }
}

function allowsNull(alternatives: Alternatives): boolean {
  return alternatives.length === 0 || alternatives.some((one) => keywords.typesOf(one).includes('null'));
}

/** The parts that apply whichever alternative does, null aside. The outermost comes first. */
function sharedParts(all: Alternatives): JsonObject[] {
  const [first = [], ...others] = all.filter((one) => keywords.typesOf(one).join() !== 'null');
  return first.filter((part) => others.every((other) => other.includes(part)));
}

function shortened(name: string): string {
  return name.slice(0, LONGEST_WORDS);
}

/** `US Gross` gives `usGross`, and `@id` gives `_id`, which leaves `id` to a key that may come later. */
function fieldNameFor(key: string): string {
  const name = shortened(camelCase(key));
  return /^[@$#_]/.test(key) ? name.replace(/^_?/, '_') : name;
}
