import type { Session } from '../../db/database.js';
import type { Access } from '../../query/access/access.js';
import { Projection } from '../../query/projection.js';
import { narrowed } from '../../query/row-set.js';
import { type Condition, negate } from '../../query/sql.js';
import { mayNot } from '../access/refusals.js';
import { findOwned, rowsByKey } from '../rows.js';
import type { Draft } from './draft.js';
import { type DocumentName, describeDocument, documentModel, keyOf, nameOf } from './model.js';
import { missingParent } from './save.js';

const documents = rowsByKey(documentModel);
const NOTHING = new Projection(documentModel);

/** Call for stored documents that are locked and not yet changed. */
export async function requireChangeable(
  tx: Session,
  access: Access,
  names: readonly DocumentName[],
): Promise<void> {
  const refused = await firstFailing(tx, names, access.changeCondition(subjectOf(names)));
  if (refused) throw mayNot(access, `change the document ${describeDocument(refused)}`);
}

/** Call once they are written, since a rule is about the row as PostgreSQL stored it. */
export async function requireWrittenAllowed(
  tx: Session,
  access: Access,
  names: readonly DocumentName[],
): Promise<void> {
  const refused = await firstFailing(tx, names, access.condition('write', subjectOf(names)));
  if (refused) throw mayNot(access, `store the document ${describeDocument(refused)} as it would be`);
}

/** Call before the write, so that a hidden parent and a missing one are refused at the same step. */
export async function requireParentsReadable(
  tx: Session,
  access: Access,
  drafts: readonly Draft[],
): Promise<void> {
  if (!access.restricts('read', subjectOf(drafts))) return;
  const inBatch = new Set(drafts.map(nameOf));
  const children = drafts.filter(
    ({ collection, parentKey }) => parentKey !== null && !inBatch.has(nameOf({ collection, key: parentKey })),
  );
  const parentKeys = children.map(({ collection, parentKey }) => [collection, parentKey]);
  const parents = await findOwned(tx, access.readable(documents), NOTHING, parentKeys);
  const orphan = children.find((_, index) => !parents[index]);
  if (orphan) throw missingParent(orphan);
}

function subjectOf([first, ...rest]: readonly DocumentName[]): typeof documents {
  const isShared = rest.every(({ collection }) => collection === first?.collection);
  return { ...documents, collection: isShared ? first?.collection : undefined };
}

async function firstFailing(
  tx: Session,
  names: readonly DocumentName[],
  condition: Condition,
): Promise<DocumentName | undefined> {
  if (!condition) return undefined;
  const failing = await findOwned(tx, narrowed(documents, negate(condition)), NOTHING, names.map(keyOf));
  return names.find((_, index) => failing[index]);
}
