import { useMemo, useState } from 'react';
import { messageOf } from '../../errors.js';
import { partAt } from '../../json/edit.js';
import { isObject, type JsonObject } from '../../json/value.js';
import { hasCode } from '../api/client.js';
import type { RowKey } from '../api/source.js';
import { checkValue } from './model/check-value.js';
import { type Draft, draftOf, newObject } from './model/draft.js';
import type { Problem } from './model/field.js';
import { readDraft } from './model/read-draft.js';
import { sameJson } from './model/same-json.js';
import { type Editable, Refused, type Stored } from './records/editable.js';

/** Someone else has written the record since it was read. With no `theirs`, they deleted it. */
export interface Conflict {
  readonly base: Stored;
  readonly mine: JsonObject;
  readonly theirs?: Stored;
}

export interface RecordFormState {
  readonly draft: Draft;
  readonly stored: Stored | undefined;
  readonly problems: readonly Problem[];
  readonly isDirty: boolean;
  readonly isSaving: boolean;
  /** Grows whenever problems should be shown, and the first of them get the focus. */
  readonly attempts: number;
  readonly conflict: Conflict | undefined;
  setDraft(draft: Draft): void;
  showProblems(): void;
  save(): void;
  /** Leaves a conflict with `value` in the form, as an edit of `base`, or with no base as a new record. */
  resume(base: Stored | undefined, value: JsonObject, andSave: boolean): void;
}

export function useRecordForm(editable: Editable, onSaved: (key: RowKey) => void): RecordFormState {
  const { field } = editable;
  const blank = useMemo(() => newObject(field), [field]);
  const [stored, setStored] = useState(editable.stored);
  const [draft, setDraft] = useState(() => draftOf(stored?.value ?? blank));
  const [attempts, setAttempts] = useState(0);
  const [isSaving, setSaving] = useState(false);
  const [conflict, setConflict] = useState<Conflict>();
  const [refusal, setRefusal] = useState<{ sent: JsonObject; problems: readonly Problem[] }>();

  const { value = null, problems: unread } = readDraft(field, draft);
  // Where typing could not be read, the value is not what the person sees.
  const isReadable = ({ path }: Problem): boolean =>
    !unread.some((other) => path.every((step, at) => at >= other.path.length || step === other.path[at]));
  const own = [...unread, ...checkValue(field, value, stored?.value).filter(isReadable)];
  // The server's word on a value stands until that value changes.
  const refused = refusal?.problems.filter(({ path }) =>
    sameJson(partAt(refusal.sent, path), partAt(value, path)),
  );
  const showProblems = (): void => setAttempts((count) => count + 1);

  async function write(base: Stored | undefined, mine: JsonObject): Promise<void> {
    try {
      onSaved(await (base ? editable.update(base, mine) : editable.create(mine)));
    } catch (error) {
      const isStale = hasCode(error, 'VERSION_CONFLICT');
      // A missing parent or referenced row has this code too.
      if (!base || !(isStale || hasCode(error, 'NOT_FOUND'))) throw error;
      const theirs = await editable.readAgain();
      if (theirs && !isStale) throw error;
      // They may have made the very same change.
      if (theirs && sameJson(theirs.value, mine)) return write(theirs, mine);
      setSaving(false);
      setConflict({ base, mine, theirs });
    }
  }

  function send(base: Stored | undefined, mine: JsonObject): void {
    setSaving(true);
    setRefusal(undefined);
    write(base, mine).catch((error) => {
      const problems = error instanceof Refused ? error.problems : [{ path: [], message: messageOf(error) }];
      setSaving(false);
      setRefusal({ sent: mine, problems });
      showProblems();
    });
  }

  return {
    draft,
    stored,
    problems: [...own, ...(refused ?? []).filter(isReadable)],
    isDirty: unread.length > 0 || !sameJson(value, stored?.value ?? blank),
    isSaving,
    attempts,
    conflict,
    setDraft,
    showProblems,
    save() {
      if (own.length > 0 || !isObject(value)) showProblems();
      else if (!isSaving) send(stored, value);
    },
    resume(base, merged, andSave) {
      setStored(base);
      setDraft(draftOf(merged));
      setConflict(undefined);
      if (andSave) send(base, merged);
    },
  };
}
