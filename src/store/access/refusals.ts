import { quote, RequestError } from '../../errors.js';
import type { Access } from '../../query/access/access.js';
import type { Model } from '../../query/model.js';

/** `what` must say nothing of a stored row that the caller did not name. */
export function mayNot({ caller: { roles } }: Access, what: string): RequestError {
  const who = roles.length === 1 ? 'the role' : 'the roles';
  return new RequestError('FORBIDDEN', `No access rule lets ${who} ${roles.map(quote).join(', ')} ${what}.`);
}

/** Refuses a write that no rule could allow, before any row is looked at. */
export function requireWriter(access: Access, model: Model, collection?: string): void {
  if (access.may('write', model, collection)) return;
  throw mayNot(
    access,
    `write to ${collection === undefined ? model.name : `the collection ${quote(collection)}`}`,
  );
}
