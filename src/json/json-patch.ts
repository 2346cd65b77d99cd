import { badInput } from '../errors.js';
import { enforce, type Limits } from '../limits.js';
import { childOf, copier, describeType, type Refuse, removeAt } from './edit.js';
import { canonicalJson } from './equal.js';
import type { Step } from './path.js';
import { showJson } from './stringify.js';
import { isObject, type Json, member, setMember } from './value.js';

/** An RFC 6901 pointer. Whether a token is a key or an index depends on the value that it meets. */
type Pointer = readonly string[];
type Copy = (value: Json) => Json;
type Operation = (whole: Json, copy: Copy) => Json;

/** Checks an RFC 6902 patch, and returns a function that applies it, in place where it can. */
export function compilePatch(patch: Json, at: string, limits: Limits): (value: Json) => Json {
  if (!Array.isArray(patch)) throw badInput(`patch ${showJson(patch)}`, at, 'expected a list of operations');
  enforce(limits, 'listItems', patch.length, 'The number of operations', at);
  const operations = patch.map((operation, index) => compileOperation(operation, `${at}[${index}]`, limits));
  return (value) => {
    const copy = copier(limits, at);
    return operations.reduce((whole, apply) => apply(whole, copy), value);
  };
}

function compileOperation(operation: Json, at: string, limits: Limits): Operation {
  const refuse: Refuse = (reason) => {
    throw badInput(`operation ${showJson(operation)}`, at, reason);
  };
  if (!isObject(operation)) return refuse('expected an object');
  const pointer = (name: string): Pointer => {
    const text = member(operation, name);
    if (typeof text !== 'string' || !/^(\/|$)/.test(text) || /~(?![01])/.test(text)) {
      return refuse(`expected "${name}" to be a JSON Pointer, such as "/items/0"`);
    }
    const steps = text.split('/', limits.jsonDepth + 2).length - 1;
    enforce(limits, 'jsonDepth', steps, "The number of the pointer's steps", at);
    return parsePointer(text);
  };
  const operand = (): Json => {
    const value = member(operation, 'value');
    return value === undefined ? refuse('expected a "value"') : value;
  };

  const path = pointer('path');
  switch (member(operation, 'op')) {
    case 'add': {
      const value = operand();
      return (whole, copy) => add(whole, path, copy(value), refuse);
    }
    case 'remove':
      if (path.length === 0) return refuse('the whole value cannot be removed');
      return (whole) => remove(whole, path, refuse);
    case 'replace': {
      const value = operand();
      return (whole, copy) => add(remove(whole, path, refuse), path, copy(value), refuse);
    }
    case 'move': {
      const from = pointer('from');
      if (from.length < path.length && from.every((token, index) => token === path[index])) {
        return refuse('a value cannot be moved into itself');
      }
      return (whole) => {
        const { value } = find(whole, from, refuse);
        return add(remove(whole, from, refuse), path, value, refuse);
      };
    }
    case 'copy': {
      const from = pointer('from');
      return (whole, copy) => add(whole, path, copy(find(whole, from, refuse).value), refuse);
    }
    case 'test': {
      const expected = canonicalJson(operand());
      return (whole) => {
        // Earlier moves may have nested the value past any limit, which the copier notices.
        const found = copier(limits, at)(find(whole, path, refuse).value);
        return canonicalJson(found) === expected
          ? whole
          : refuse(`the test failed, finding ${showJson(found)}`);
      };
    }
    default:
      return refuse('expected "op" to be add, remove, replace, move, copy or test');
  }
}

export function parsePointer(text: string): string[] {
  return text
    .split('/')
    .slice(1)
    .map((token) => token.replaceAll('~1', '/').replaceAll('~0', '~'));
}

/** The typed path that a pointer stands for in this value. */
export function stepsOf(whole: Json, pointer: Pointer): Step[] {
  let value: Json | undefined = whole;
  return pointer.map((token) => {
    const step = Array.isArray(value) && /^(0|[1-9][0-9]*)$/.test(token) ? Number(token) : token;
    value = childOf(value, step);
    return step;
  });
}

function find(whole: Json, pointer: Pointer, refuse: Refuse): { value: Json; steps: Step[] } {
  const steps = stepsOf(whole, pointer);
  let value = whole;
  for (const step of steps) {
    const child = childOf(value, step);
    if (child === undefined) return refuse(`found no ${showJson(step)} in ${describeType(value)}`);
    value = child;
  }
  return { value, steps };
}

function remove(whole: Json, pointer: Pointer, refuse: Refuse): Json {
  removeAt(whole, find(whole, pointer, refuse).steps);
  return whole;
}

function add(whole: Json, pointer: Pointer, value: Json, refuse: Refuse): Json {
  const step = stepsOf(whole, pointer).at(-1);
  if (step === undefined) return value;
  const parent = find(whole, pointer.slice(0, -1), refuse).value;
  if (isObject(parent)) setMember(parent, String(step), value);
  else if (Array.isArray(parent) && step === '-') parent.push(value);
  else if (Array.isArray(parent) && typeof step === 'number' && step <= parent.length)
    parent.splice(step, 0, value);
  else refuse(`cannot add ${showJson(step)} to ${describeType(parent)}`);
  return whole;
}
