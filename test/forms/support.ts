import fc from 'fast-check';
import { checkValue } from '../../src/console/edit/model/check-value.js';
import { readDraft } from '../../src/console/edit/model/read-draft.js';
import { fieldOf } from '../../src/console/edit/model/schema-fields.js';
import { describeProblem } from '../../src/console/edit/model/server-problems.js';
import { ExactNumber } from '../../src/json/value.js';

export function fieldFor(schema, place = {}) {
  return fieldOf([schema], { label: 'it', isRequired: true, ...place });
}

/** The value that a draft would save, or else the messages that the form shows. */
export function outcomeOf(field, draft) {
  const { value, problems } = readDraft(field, draft);
  const all = problems.length > 0 ? problems : checkValue(field, value, undefined);
  return all.length > 0 ? { problems: all.map(describeProblem) } : { value };
}

export const typed = (text, was?) => ({ form: 'text', text, was });

const key = fc.constantFrom('a', 'b', 'c', '', '0', 'a.b', '__proto__', 'constructor');

/** Small, with few keys, so that two of them often overlap. */
export const { value: anyJson, object: anyObject } = fc.letrec((tie) => ({
  value: fc.oneof(
    { maxDepth: 3 },
    fc.constantFrom(
      null,
      true,
      0,
      1.1,
      new ExactNumber('1.10'),
      new ExactNumber('9007199254740993'),
      '',
      'x',
    ),
    fc.array(tie('value'), { maxLength: 3 }),
    tie('object'),
  ),
  object: fc.array(fc.tuple(key, tie('value')), { maxLength: 4 }).map(Object.fromEntries),
}));
