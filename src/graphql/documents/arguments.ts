import type { ArgBuilder } from '@pothos/core';
import { checkText } from '../../json/text.js';
import type { DocumentName } from '../../store/documents/model.js';
import type { Types } from '../builder.js';
import type { ListTypes } from '../connection-types.js';

export function collectionArg(arg: ArgBuilder<Types>) {
  return arg.string({ required: true, description: 'The name of the collection.' });
}

export function keyArg(arg: ArgBuilder<Types>) {
  return arg.string({ required: true, description: 'The key of the document.' });
}

export function nameArgs(arg: ArgBuilder<Types>) {
  return { collection: collectionArg(arg), key: keyArg(arg) };
}

export function bulkWhereArg(arg: ArgBuilder<Types>, { filter }: ListTypes) {
  return arg({
    type: filter,
    required: true,
    description: 'Which documents. A filter with an empty part is refused.',
  });
}

export function ifVersionArg(arg: ArgBuilder<Types>) {
  return arg.int({ description: 'Fail with `VERSION_CONFLICT` unless the document has this version.' });
}

export function cascadeArg(arg: ArgBuilder<Types>) {
  return arg.boolean({
    required: true,
    defaultValue: false,
    description: 'Delete descendants too. Without it, leaving a child behind is a `CONFLICT`.',
  });
}

export function checkedName<Name extends DocumentName>(args: Name): Name {
  checkText(args.collection, 'collection');
  checkText(args.key, 'key');
  return args;
}
