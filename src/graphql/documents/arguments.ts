import type { ArgBuilder } from '@pothos/core';
import { checkText } from '../../json/text.js';
import type { DocumentName } from '../../store/documents/model.js';
import type { Types } from '../builder.js';

export function collectionArg(arg: ArgBuilder<Types>) {
  return arg.string({ required: true, description: 'The name of the collection.' });
}

export function nameArgs(arg: ArgBuilder<Types>) {
  return {
    collection: collectionArg(arg),
    key: arg.string({ required: true, description: 'The key of the document.' }),
  };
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
