import { badInput } from '../../errors.js';
import type { Step } from '../../json/path.js';
import type { Json, JsonObject } from '../../json/value.js';
import type { InputField, ObjectType } from '../input-type.js';
import { jsonbKind } from '../kinds/json.js';
import { scalarKinds } from '../kinds/scalars.js';
import { listOf, type Operand, readList, readObject } from '../operands.js';
import type { Scope } from '../scope.js';
import { valueInput } from './inputs.js';
import { copiedFrom, inPlaceOf, madeFrom } from './origins.js';
import type { ListValue, ObjectValue, ValueType } from './value-type.js';

/** A typed filter, read as the `JsonFilter` that says the same. An empty one stays empty, for the compiler to judge. */
export type TypedFilter = Operand<JsonObject>;

/** One field of a typed filter. One without `read` only modifies those beside it. */
interface Test extends InputField {
  read?(operand: Json, scope: Scope, beside: JsonObject): JsonObject;
}

type Tests = Readonly<Record<string, Test>>;

export function refuseNull(operand: Json, scope: Scope): void {
  if (operand !== null) return;
  throw badInput('operand null', scope.at, 'expected a value; leave the operator out to set no condition');
}

/** `[JsonFilter!]`, for what has no type. */
export const untypedFilter: TypedFilter = {
  type: jsonbKind().filter.type,
  read: (input, scope) => madeFrom(scope, { and: copiedFrom(scope, [...readList(input, scope)]) }),
};

/** A recursive type would else grow a filter for each path that clients take through it. */
const objectFilters = new WeakMap<ObjectValue, TypedFilter>();

export function filterOf(type: ValueType): TypedFilter {
  if (type === 'JSON') return untypedFilter;
  const name = `${stemOf(type)}Filter`;
  if (typeof type === 'string' || type.form === 'enum')
    return typedFilter(name, typeof type === 'string' ? `a JSON value of type ${type}` : type.name, () =>
      leafTests(type),
    );
  if (type.form === 'list') return typedFilter(name, 'a JSON array', () => listTests(type));
  const filter = objectFilters.get(type) ?? typedFilter(name, type.name, (self) => objectTests(type, self));
  objectFilters.set(type, filter);
  return filter;
}

function stemOf(type: ValueType): string {
  if (typeof type === 'string') return type === 'JSON' ? 'Json' : `Json${type}`;
  return type.form === 'list' ? `${stemOf(type.of)}List` : type.name;
}

function typedFilter(name: string, subject: string, ownTests: (self: TypedFilter) => Tests): TypedFilter {
  let built: Tests | undefined;
  const tests = (): Tests => {
    built ??= { ...ownTests(self), isNull, not: not(self) };
    return built;
  };
  const self: TypedFilter = {
    type: { form: 'object', name, description: `Conditions on ${subject}. All must hold.`, fields: tests },
    read(input, outer) {
      const scope = outer.deeper();
      const given = readObject(input, scope);
      const parts = Object.entries(given).flatMap(([field, operand]) => {
        const at = scope.field(field);
        refuseNull(operand, at);
        const part = tests()[field]?.read?.(operand, at, given);
        return part ? [madeFrom(at, part)] : [];
      });
      return parts.length > 1 ? madeFrom(scope, { and: parts }) : (parts[0] ?? madeFrom(scope, {}));
    },
  };
  return self;
}

const isNull: Test = {
  type: 'Boolean',
  description: 'Is null or missing (true), or is neither (false).',
  read: (wanted): JsonObject =>
    wanted ? { or: [{ exists: false }, { equals: null }] } : { exists: true, not: { equals: null } },
};

function not(self: TypedFilter): Test {
  return {
    type: self.type,
    description: 'Matches exactly what this filter does not, nulls and missing values included.',
    read(operand, scope, { ignoreCase }) {
      const inherited = typeof ignoreCase === 'boolean' ? { ignoreCase } : undefined;
      return { not: self.read({ ...inherited, ...readObject(operand, scope) }, scope) };
    },
  };
}

function test<Value>(
  operand: Operand<Value>,
  description: string,
  toPart: (value: Value, beside: JsonObject) => JsonObject,
): Test {
  return {
    type: operand.type,
    description,
    read: (input, scope, beside) => toPart(operand.read(input, scope), beside),
  };
}

const COMPARISONS = {
  gt: 'Is greater than this.',
  gte: 'Is greater than or equal to this.',
  lt: 'Is less than this.',
  lte: 'Is less than or equal to this.',
};

const PATTERNS = {
  contains: 'Contains this text, taken literally.',
  startsWith: 'Starts with this text, taken literally.',
  endsWith: 'Ends with this text, taken literally.',
  like: 'Matches this LIKE pattern, with `%` and `_`.',
  regex: 'Matches this POSIX regular expression.',
};

function leafTests(type: Exclude<ValueType, ListValue | ObjectValue>): Tests {
  const value = valueInput(type);
  const leafTest = (name: string, description: string, operand: Operand<Json> = value): [string, Test] => [
    name,
    test(operand, description, (given, { ignoreCase }): JsonObject => {
      // One instant has many spellings.
      if (type === 'DateTime') return { dateTime: { [name]: given } };
      if (ignoreCase) return { text: { [name]: given, ignoreCase } };
      return name in PATTERNS ? { text: { [name]: given } } : { [name]: given };
    }),
  ];
  const described = (descriptions: Readonly<Record<string, string>>): Tests =>
    Object.fromEntries(Object.entries(descriptions).map(([name, text]) => leafTest(name, text)));
  return {
    ...Object.fromEntries([
      leafTest('equals', 'Equals this.'),
      leafTest('in', 'Equals one of these. An empty list matches nothing.', listOf(value)),
    ]),
    ...(typeof type === 'string' && type !== 'Boolean' && described(COMPARISONS)),
    ...(type === 'String' && {
      ...described(PATTERNS),
      ignoreCase: { type: 'Boolean', description: 'For every operator beside it, and inherited by `not`.' },
      search: test(value, 'Has these words. Takes `"a phrase"`, `-without` and `or`.', (search) => ({
        search,
      })),
    }),
  };
}

function listTests(type: ListValue): Tests {
  const item = filterOf(type.of);
  const values = listOf(valueInput(type.of));
  const at: ObjectType = {
    form: 'object',
    name: `${stemOf(type)}At`,
    description: 'A condition on one element.',
    fields: () => ({
      index: { type: 'Int', required: true, description: 'From 0, or negative from the end.' },
      is: { type: item.type, required: true, description: 'What the element must meet.' },
    }),
  };
  const holdsLeaves = typeof type.of === 'string' || type.of.form === 'enum';
  return {
    some: test(item, 'At least one element matches.', (part) => ({ some: [part] })),
    every: test(item, 'Every element matches, or there is none.', (part) => ({ every: [part] })),
    none: test(item, 'No element matches.', (part) => ({ none: [part] })),
    at: {
      type: at,
      description: 'The element at a position matches.',
      read(input, scope) {
        const { index, is = null } = readObject(input, scope);
        return under(Number(index), item.read(is, scope.field('is')));
      },
    },
    length: {
      type: scalarKinds.int4.filter.type,
      description: 'The number of elements matches.',
      read: (input, scope) => ({ length: copiedFrom(scope, { ...readObject(input, scope) }) }),
    },
    ...(holdsLeaves && {
      equals: test(values, 'Has exactly these elements, in this order.', (equals) => ({ equals })),
      contains: test(values, 'Has all of these elements.', (contains) => ({ contains })),
      overlaps: test(values, 'Has at least one of these elements.', (list) => ({ some: [{ in: list }] })),
    }),
  };
}

function objectTests({ fields }: ObjectValue, self: TypedFilter): Tests {
  const branches = listOf(self);
  return {
    ...Object.fromEntries(
      fields.map(({ key, filterName, description, type }) => [
        filterName,
        test(filterOf(type), description, (part) => under(key, part)),
      ]),
    ),
    and: test(branches, 'All of these hold.', (and) => ({ and })),
    or: test(branches, 'At least one of these holds. An empty list matches nothing.', (or) => ({ or })),
  };
}

/** The same conditions, one step further down. */
function under(step: Step, part: JsonObject): JsonObject {
  return inPlaceOf(part, { ...part, path: [step, ...(Array.isArray(part.path) ? part.path : [])] });
}
