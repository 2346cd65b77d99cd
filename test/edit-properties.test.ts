import fc from 'fast-check';
import { expect, test } from 'vitest';
import { useServer } from './support/server.js';
import { UPDATE } from './support/writes.js';

const api = useServer();

// Few keys and short lists, so that paths often lead somewhere. Quarters add exactly in floating point.
const key = fc.constantFrom('a', 'b', '0');
const quarters = fc.integer({ min: -8, max: 8 }).map((n) => n / 4);
const objectOf = (value) => fc.dictionary(key, value, { noNullPrototype: true });
const nest = (inner) => fc.oneof(inner, fc.array(inner, { maxLength: 3 }), objectOf(inner));
const value = nest(nest(fc.oneof(quarters, fc.constantFrom(null, true, 'x'))));
const path = fc.array(fc.oneof({ weight: 4, arbitrary: key }, fc.integer({ min: -2, max: 2 })), {
  maxLength: 2,
});
const step = fc.oneof(
  fc.record({ path, set: value }),
  fc.record({ path: path.filter(({ length }) => length > 0), unset: fc.constant(true) }),
  fc.record({ path, increment: quarters }),
  fc.record({ path, append: fc.array(value, { maxLength: 2 }) }),
  fc.record({ path, merge: value }),
);

const isObject = (part) => part?.constructor === Object;
const without = (object, name) =>
  Object.fromEntries(Object.entries(object).filter(([other]) => other !== name));

class Unfit extends Error {}
function need(condition) {
  if (!condition) throw new Unfit();
}

function merged(target, patch) {
  if (!isObject(patch)) return patch;
  const base = isObject(target) ? target : {};
  return Object.fromEntries(
    Object.keys({ ...base, ...patch })
      .filter((name) => patch[name] !== null)
      .map((name) => [name, name in patch ? merged(base[name], patch[name]) : base[name]]),
  );
}

function changed(part, [head, ...rest], action) {
  if (typeof head === 'string') {
    need(part === undefined || isObject(part));
    return { ...part, [head]: changed(part?.[head], rest, action) };
  }
  if (typeof head === 'number') {
    need(Array.isArray(part) && Math.abs(head) <= part.length);
    const index = head < 0 ? part.length + head : head;
    return part.toSpliced(index, 1, changed(part[index], rest, action));
  }
  if ('set' in action) return action.set;
  if ('merge' in action) return merged(part, action.merge);
  need(part === undefined || ('append' in action ? Array.isArray(part) : typeof part === 'number'));
  return 'append' in action ? [...(part ?? []), ...action.append] : (part ?? 0) + action.increment;
}

function removed(part, [head, ...rest]) {
  if (typeof head === 'string' && isObject(part) && head in part)
    return rest.length > 0 ? { ...part, [head]: removed(part[head], rest) } : without(part, head);
  if (typeof head === 'number' && Array.isArray(part) && part.at(head) !== undefined)
    return rest.length > 0 ? part.with(head, removed(part.at(head), rest)) : part.toSpliced(head, 1);
  return part;
}

function expected(data, steps) {
  try {
    const apply = (whole, action) =>
      action.unset ? removed(whole, action.path) : changed(whole, action.path, action);
    return { data: steps.reduce(apply, data) };
  } catch (error) {
    if (error instanceof Unfit) return { code: 'BAD_USER_INPUT' };
    throw error;
  }
}

test('an edit agrees with a plain one in memory', async () => {
  await fc.assert(
    fc.asyncProperty(objectOf(value), fc.array(step, { minLength: 1, maxLength: 3 }), async (data, steps) => {
      const collection = await api.collectionOf({ a: data });
      const response = await api.request(UPDATE, { collection, update: { data: steps } });
      const found = { data: response.data?.updateDocument.data, code: response.errors?.[0].extensions.code };
      expect(found).toEqual(expected(data, steps));
    }),
    { seed: 7, numRuns: 200 },
  );
});
