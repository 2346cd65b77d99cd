import { badInput } from '../../errors.js';
import { addDecimals } from '../../json/decimal.js';
import { copier, mismatch, type Refuse, removeAt, replaceAt } from '../../json/edit.js';
import { compilePatch } from '../../json/json-patch.js';
import { mergePatch } from '../../json/merge-patch.js';
import { parseSinglePath, type Step } from '../../json/path.js';
import { isNumber, type Json, numberFromText, numberText } from '../../json/value.js';
import type { InputField, ObjectType } from '../input-type.js';
import { boolean, decimal, json, listOf, readList, readObject } from '../operands.js';
import type { Scope } from '../scope.js';

/** Changes a value, in place where it can, and returns it. Undefined stands for SQL NULL. */
export type JsonEdit = (whole: Json | undefined) => Json;

interface Action extends InputField {
  readonly acceptsNull?: boolean;
  compile(input: Json, path: readonly Step[], scope: Scope, refuse: Refuse): JsonEdit;
}

type Change = (part: Json | undefined, expect: (what: string) => never) => Json;

/** An action that replaces the part at the path. */
function replacing(compile: (input: Json, scope: Scope) => Change): Action['compile'] {
  return (input, path, scope, refuse) => {
    const change = compile(input, scope);
    return (whole) =>
      replaceAt(whole, path, (part) => change(part, (what) => refuse(mismatch(what, path, part))), refuse);
  };
}

/** Later steps change what this one inserts, and a bulk edit inserts it many times: each use gets a copy. */
function reusable(input: Json, scope: Scope): () => Json {
  const { value } = json.read(input, scope);
  return () => copier(scope.limits, scope.at)(value);
}

const actions: Readonly<Record<string, Action>> = {
  set: {
    type: 'JSON',
    description: 'Stores this value, and makes missing parent objects. Null stores JSON null.',
    acceptsNull: true,
    compile: replacing(reusable),
  },
  unset: {
    type: 'Boolean',
    description: 'True removes the key or the element, if it is there.',
    compile(input, path, scope, refuse) {
      const wanted = boolean.read(input, scope);
      if (path.length === 0) refuse('expected a path, since the whole value cannot be unset');
      return (whole = {}) => {
        if (wanted) removeAt(whole, path);
        return whole;
      };
    },
  },
  increment: {
    type: 'Decimal',
    description: 'Adds this to a number, exactly. A missing one counts as 0.',
    compile: replacing((input, scope) => {
      const amount = decimal.read(input, scope);
      return (part = 0, expect) =>
        isNumber(part) ? numberFromText(addDecimals(numberText(part), amount)) : expect('a number');
    }),
  },
  append: {
    type: listOf(json).type,
    description: 'Adds these to the end of an array. A missing one counts as empty.',
    compile: replacing((input, scope) => {
      const items = readList(input, scope).map((item, index) => reusable(item, scope.item(index)));
      return (part = [], expect) =>
        Array.isArray(part) ? [...part, ...items.map((item) => item())] : expect('an array');
    }),
  },
  merge: {
    type: 'JSON',
    description:
      'Applies a merge patch (RFC 7396): objects merge, null removes a key, anything else replaces.',
    acceptsNull: true,
    compile: replacing((input, scope) => {
      const patch = reusable(input, scope);
      return (part) => mergePatch(part, patch());
    }),
  },
  patch: {
    type: 'JSON',
    description: 'Applies a JSON Patch (RFC 6902). Its pointers start at `path`.',
    compile: replacing((input, scope) => {
      const apply = compilePatch(json.read(input, scope).value, scope.at, scope.limits);
      return (part, expect) => (part === undefined ? expect('a value') : apply(part));
    }),
  },
};

export const jsonUpdateType: ObjectType = {
  form: 'object',
  name: 'JsonUpdate',
  description: 'One step of an edit: `path`, and exactly one of the others.',
  fields: () => ({
    path: { type: 'Path', description: 'Where the step applies. Left out: the whole value.' },
    ...actions,
  }),
};

/** Checks a list of steps, and returns the edit that applies them in order. */
export function compileJsonUpdate(input: Json, scope: Scope): JsonEdit {
  const steps = readList(input, scope).map((step, index) => compileStep(step, scope.item(index)));
  return (whole) => steps.reduce<Json | undefined>((value, step) => step(value), whole) ?? null;
}

function compileStep(input: Json, scope: Scope): JsonEdit {
  const { path: pathInput = '', ...given } = readObject(input, scope);
  const path = parseSinglePath(pathInput, scope.field('path').at, scope.limits, 'in an update');
  const [[name, operand] = ['', null], ...others] = Object.entries(given);
  const action = others.length === 0 ? actions[name] : undefined;
  if (!action)
    throw scope.invalid('step', input, `expected exactly one of ${Object.keys(actions).join(', ')}`);
  const at = scope.field(name);
  if (operand === null && !action.acceptsNull) throw at.invalid('operand', null, 'expected a value');
  return action.compile(operand, path, at, (reason) => {
    throw badInput(name, at.at, reason);
  });
}
