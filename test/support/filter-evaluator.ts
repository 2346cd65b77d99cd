// What a filter means, in plain JavaScript and with no code of the product. `undefined` is a missing value.
// Paths are lists, in which EVERY stands for [*].

export const EVERY = '[*]';

function typeOf(value) {
  if (value === null) return 'null';
  return Array.isArray(value) ? 'array' : typeof value;
}

const isScalar = (value) => !['array', 'object'].includes(typeOf(value));
const list = (value) => (Array.isArray(value) ? value : [value]);

export function childOf(value, step) {
  if (typeof step === 'number') return Array.isArray(value) ? value.at(step) : undefined;
  return typeOf(value) === 'object' && Object.hasOwn(value, step) ? value[step] : undefined;
}

function equal(a, b) {
  if (isScalar(a) || typeOf(a) !== typeOf(b)) return a === b;
  const keys = Object.keys(a);
  return keys.length === Object.keys(b).length && keys.every((key) => equal(a[key], b[key]));
}

function holds(whole, part) {
  if (isScalar(part) || typeOf(whole) !== typeOf(part)) return whole === part;
  if (Array.isArray(part)) return part.every((item) => whole.some((candidate) => holds(candidate, item)));
  return Object.entries(part).every(([key, item]) => holds(whole[key], item));
}

function contains(whole, part) {
  if (whole === undefined || part === undefined) return false;
  return holds(whole, Array.isArray(whole) && isScalar(part) ? [part] : part);
}

const hasKey = (value, key) =>
  typeOf(value) === 'object' ? Object.hasOwn(value, key) : list(value).includes(key);

const all = (operators) => (value, filter) =>
  Object.entries(filter).every(([name, operand]) => operators[name](value, operand));

const sameType = (compare) => (value, other) => typeOf(value) === typeOf(other) && compare(value, other);
const inequalities = {
  gt: sameType((a, b) => a > b),
  gte: sameType((a, b) => a >= b),
  lt: sameType((a, b) => a < b),
  lte: sameType((a, b) => a <= b),
};
const comparisons = {
  ...inequalities,
  equals: (value, other) => value === other,
  in: (value, others) => others.includes(value),
  isNull: (value, wanted) => (value === null) === wanted,
};

const matchesNumber = all({ ...comparisons, not: (value, filter) => !matchesNumber(value, filter) });

function matchesText(value, { ignoreCase = false, not, ...operators }) {
  const fold = (text) => (ignoreCase && typeof text === 'string' ? text.toLowerCase() : text);
  const tests = {
    ...comparisons,
    contains: (text, part) => text?.includes(part),
    startsWith: (text, part) => text?.startsWith(part),
    endsWith: (text, part) => text?.endsWith(part),
  };
  return (
    Object.entries(operators).every(([name, operand]) =>
      tests[name](fold(value), Array.isArray(operand) ? operand.map(fold) : fold(operand)),
    ) && !(not && matchesText(value, { ignoreCase, ...not }))
  );
}

const quantifiers = (matches) => ({
  some: (value, filter) => Array.isArray(value) && value.some((item) => matches(item, filter)),
  every: (value, filter) => Array.isArray(value) && value.every((item) => matches(item, filter)),
  none: (value, filter) => Array.isArray(value) && !value.some((item) => matches(item, filter)),
  length: (value, filter) => Array.isArray(value) && matchesNumber(value.length, filter),
});

const connectives = (matches) => ({
  and: (value, filters) => filters.every((filter) => matches(value, filter)),
  or: (value, filters) => filters.some((filter) => matches(value, filter)),
  not: (value, filter) => !matches(value, filter),
});

const matchesStrings = all({
  ...quantifiers(matchesText),
  equals: equal,
  contains: holds,
  containedBy: (value, others) => holds(others, value),
  overlaps: (value, others) => others.some((other) => value.includes(other)),
  at: (value, { index, is }) => value.at(index) !== undefined && matchesText(value.at(index), is),
  slice: (value, { start, end, is }) => matchesStrings(value.slice(start, end), is),
  not: (value, filter) => !matchesStrings(value, filter),
});

const matchesAll = (value, filters) => filters.every((filter) => matchesJson(value, filter));
const spellsNumber = (value) =>
  typeof value === 'number' || (typeof value === 'string' && /^-?[0-9.]+$/.test(value));

const matchesHere = all({
  ...inequalities,
  ...quantifiers(matchesAll),
  ...connectives(matchesJson),
  equals: equal,
  in: (value, others) => others.some((other) => equal(value, other)),
  contains,
  containedBy: (value, whole) => contains(whole, value),
  hasKey,
  hasAnyKeys: (value, keys) => keys.some((key) => hasKey(value, key)),
  hasAllKeys: (value, keys) => value !== undefined && keys.every((key) => hasKey(value, key)),
  exists: (value, wanted) => (value !== undefined) === wanted,
  type: (value, type) => typeOf(value) === type.toLowerCase(),
  text: (value, filter) => typeof value === 'string' && matchesText(value, filter),
  number: (value, filter) => spellsNumber(value) && matchesNumber(Number(value), filter),
  keys: (value, filter) => typeOf(value) === 'object' && matchesStrings(Object.keys(value).sort(), filter),
});

function matchesJson(value, { path = [], ...operators }) {
  if (path.length === 0) return matchesHere(value, operators);
  const [step, ...rest] = path;
  const goOn = (child) => matchesJson(child, { path: rest, ...operators });
  return step === EVERY ? Array.isArray(value) && value.some(goOn) : goOn(childOf(value, step));
}

export const matchesDocument = all({
  ...connectives((document, filter) => matchesDocument(document, filter)),
  data: ({ data }, filters) => matchesAll(data, filters),
  tags: ({ tags }, filter) => matchesStrings(tags, filter),
  parentKey: ({ parentKey }, filter) => matchesText(parentKey, filter),
});
