import { childOf } from '../../../json/edit.js';
import { formatPath, isSingle, parsePath, type Step } from '../../../json/path.js';
import { showJson } from '../../../json/stringify.js';
import type { Json, JsonObject } from '../../../json/value.js';
import { defaultLimits } from '../../../limits.js';
import { type Problem, REQUIRED } from './field.js';
import { objectsIn } from './schema-parts.js';

interface Refusal {
  readonly message: string;
  readonly extensions: JsonObject;
}

/** How graphql-js words a value that its type cannot take, such as an `Int` of 40 bits. */
const VARIABLE_ERROR = /^Variable "\$\w+" got invalid value .* at "([^"]+)"; (.*)$/s;

/** Puts the server's refusal of a write at the fields that it names. `variables` are those of the write. */
export function problemsOf({ message, extensions }: Refusal, variables: JsonObject): Problem[] {
  const { faults, columns, inputPath, index, path } = extensions;
  if (Array.isArray(faults)) return objectsIn(faults).map(problemOfFault);
  if (Array.isArray(columns) && columns.length > 0)
    return columns.map((name) => ({ path: [String(name)], message }));
  if (index && typeof path === 'string') return [{ path: ['data', ...stepsOf(path)], message }];
  if (/ is taken: /.test(message)) return [{ path: ['key'], message: 'Another document has this key.' }];
  if (/its own ancestor/.test(message)) return [{ path: ['parentKey'], message }];

  const [, at = typeof inputPath === 'string' ? inputPath : '', reason = message] =
    VARIABLE_ERROR.exec(message) ?? [];
  return [{ path: placeOf(stepsOf(at), variables), message: at ? reason.replace(` at ${at}`, '') : reason }];
}

function problemOfFault({ field, path, keyword, message, allowed }: JsonObject): Problem {
  const text = Array.isArray(allowed)
    ? `must be one of ${allowed.map(showJson).join(', ')}`
    : String(message).replace('NOT', 'not');
  return {
    path: [String(field), ...stepsOf(path)],
    message: keyword === 'required' ? REQUIRED : `This ${text}.`,
  };
}

function stepsOf(text: Json | undefined): readonly Step[] {
  try {
    const path = parsePath(text, 'path', defaultLimits);
    return isSingle(path) ? path : [];
  } catch {
    return [];
  }
}

/** From a path in the input, such as `update.data[2].set.a`, to one in the record. */
function placeOf([argument, field, ...rest]: readonly Step[], variables: JsonObject): readonly Step[] {
  if (field === undefined) return [];
  if (argument !== 'update') return [field, ...rest];
  const [first, action, ...within] = rest;
  const steps = childOf(variables.update, field);
  if (typeof first === 'number' && Array.isArray(steps))
    return [field, ...stepsOf(childOf(steps[first], 'path')), ...(action === 'set' ? within : [])];
  return ['set', 'setWithNulls', 'merge'].includes(String(first)) ? [field, ...rest.slice(1)] : [field];
}

/** The sentence to show beside a field, for a problem with some part of its value. */
export function describeProblem({ path, message }: Problem): string {
  if (path.length === 0) return message;
  const [first, second] = path;
  if (typeof first !== 'number') return `${formatPath(path)}: ${message}`;
  if (typeof second === 'number' && path.length === 2)
    return `List ${first + 1}, item ${second + 1}: ${message}`;
  return `${[`Item ${first + 1}`, formatPath(path.slice(1))].filter(Boolean).join(', ')}: ${message}`;
}
