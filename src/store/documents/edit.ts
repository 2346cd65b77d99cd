import { sql } from 'drizzle-orm';
import type { Session } from '../../db/database.js';
import { quote, RequestError } from '../../errors.js';
import type { Json } from '../../json/value.js';
import type { Limits } from '../../limits.js';
import { listType, type ObjectType } from '../../query/input-type.js';
import { plainTextKind } from '../../query/kinds/text.js';
import { readField, readObject, text } from '../../query/operands.js';
import type { Projection } from '../../query/projection.js';
import type { RowSet } from '../../query/row-set.js';
import type { Scope } from '../../query/scope.js';
import { compileJsonUpdate, type JsonEdit, jsonUpdateType } from '../../query/update/json-update.js';
import {
  applyListUpdate,
  type ListUpdate,
  listUpdateType,
  readListUpdate,
} from '../../query/update/list-update.js';
import { requireWriter } from '../access/refusals.js';
import { inBatches } from '../batches.js';
import { findRows, type Row } from '../rows.js';
import { lockRules } from '../rules/rules.js';
import type { Store } from '../store.js';
import { type Draft, draftOf } from './draft.js';
import { lockDocument, type Target } from './lock.js';
import { type Content, contentOf, describeDocument, documentModel, everyColumn, keyOf } from './model.js';
import { requireChangeable, requireParentsReadable, requireWrittenAllowed } from './permission.js';
import { updateChanged } from './save.js';
import { lockTrees, refuseLoops } from './tree-guards.js';
import { readBack } from './upsert.js';
import { writing } from './writing.js';

// Edits are applied here and not in SQL, because a collection's rules must see the result. The row's lock
// keeps concurrent edits apart. This kind of lock still lets children be added to the document.
const FOR_EDIT = sql`for no key update`;

export const documentUpdateType: ObjectType = {
  form: 'object',
  name: 'DocumentUpdate',
  description: 'Changes to a document. One that changes nothing leaves `version` and `updatedAt` alone.',
  fields: () => ({
    data: { type: listType(jsonUpdateType), description: 'Steps that apply in order, all or nothing.' },
    tags: { type: listUpdateType(plainTextKind), description: 'Changes to the tags.' },
    parentKey: { type: 'String', description: 'The key of a new parent. Null detaches the document.' },
  }),
};

export interface Edit {
  readonly data?: JsonEdit;
  readonly tags?: ListUpdate;
  /** Null detaches; undefined leaves the parent. */
  readonly parentKey?: string | null;
}

export function compileEdit(input: Json, scope: Scope): Edit {
  const update = readObject(input, scope);
  const { data = null, tags = null } = update;
  return {
    data: data === null ? undefined : compileJsonUpdate(data, scope.field('data')),
    tags: tags === null ? undefined : readListUpdate(text, tags, scope.field('tags')),
    parentKey: update.parentKey === null ? null : readField(update, 'parentKey', text, scope),
  };
}

export function updateDocument(
  store: Store,
  target: Target,
  edit: Edit,
  projection: Projection,
): Promise<Row> {
  return editing(store, target.collection, edit, async (tx, save) => {
    const stored = await lockDocument(tx, store.access, target, everyColumn(), FOR_EDIT);
    if (!stored)
      throw new RequestError('NOT_FOUND', `There is no document ${describeDocument(target)}.`, {
        inputPath: 'key',
      });
    await save([contentOf(stored)]);
    return readBack(await findRows(tx, projection, [keyOf(target)]), 0);
  });
}

/** Returns how many documents matched. */
export function updateDocuments(store: Store, collection: string, rows: RowSet, edit: Edit): Promise<number> {
  return editing(store, collection, edit, async (tx, save) => {
    let count = 0;
    for await (const batch of inBatches(tx, store.access.readable(rows), everyColumn(), FOR_EDIT)) {
      const stored = batch.map(contentOf);
      await requireChangeable(tx, store.access, stored);
      await save(stored);
      count += stored.length;
    }
    return count;
  });
}

/** `work` finds and locks the documents, and passes them to `save`, which applies the edit. */
function editing<Result>(
  store: Store,
  collection: string,
  edit: Edit,
  work: (tx: Session, save: (stored: readonly Content[]) => Promise<void>) => Promise<Result>,
): Promise<Result> {
  const { access, settings } = store;
  const { parentKey = null } = edit;
  requireWriter(access, documentModel, collection);
  return writing(store, async (tx) => {
    const rules = await lockRules(tx, [collection]);
    if (parentKey !== null) await lockTrees(tx, [collection]);
    const result = await work(tx, async (stored) => {
      const drafts = stored.map((content) => applyEdit(content, edit, settings.limits));
      const moved = drafts.filter((draft, index) => draft.parentKey !== stored[index]?.parentKey);
      rules.enforce(drafts);
      await requireParentsReadable(tx, access, moved);
      await updateChanged(tx, drafts);
      await requireWrittenAllowed(tx, access, drafts);
    });
    if (parentKey !== null) await refuseLoops(tx, [{ collection, parentKey }]);
    return result;
  });
}

function applyEdit(stored: Content, edit: Edit, limits: Limits): Draft {
  try {
    const data = edit.data ? edit.data(stored.data) : stored.data;
    const parentKey = edit.parentKey === undefined ? stored.parentKey : edit.parentKey;
    return draftOf(
      { ...stored, data, tags: edit.tags ? applyListUpdate(stored.tags, edit.tags) : stored.tags, parentKey },
      { at: 'update' },
      limits,
    );
  } catch (error) {
    if (!(error instanceof RequestError)) throw error;
    const message = `${error.message.replace(/\.$/, '')} (in the document ${quote(stored.key)}).`;
    throw new RequestError(error.code, message, { ...error.details, key: stored.key });
  }
}
