import type { Access } from '../query/access/access.js';
import { documentModel } from '../store/documents/model.js';
import type { Builder } from './builder.js';

export function addCaller(builder: Builder): void {
  const caller = builder.objectRef<Access>('Caller').implement({
    description: 'Who the server takes this request to be from.',
    fields: (t) => ({
      roles: t.stringList({
        description: 'From the token, or `anonymous` with none. Empty on a server with no authentication.',
        resolve: ({ caller }) => caller.roles,
      }),
      subject: t.string({
        nullable: true,
        description: "The token's `sub`.",
        resolve: ({ caller }) => caller.subject,
      }),
      isAdmin: t.boolean({
        description: 'Whether it may define and drop collections, use indexes, and `explain`.',
        resolve: ({ caller }) => caller.isAdmin,
      }),
      canWrite: t.boolean({
        description: 'Whether a rule lets it write some documents of a collection.',
        args: { collection: t.arg.string({ required: true, description: 'The name of the collection.' }) },
        resolve: (access, { collection }) => access.may('write', documentModel, collection),
      }),
    }),
  });
  builder.queryField('caller', (t) =>
    t.field({
      type: caller,
      description: 'Who is asking.',
      resolve: (_root, _args, { store }) => store.access,
    }),
  );
}
