import type { Session } from '../../db/database.js';
import { LOCK_SPACES, takeLocks } from '../../db/locks.js';
import { quote, RequestError } from '../../errors.js';
import { storableJson } from '../../json/storable.js';
import { checkText } from '../../json/text.js';
import type { Json } from '../../json/value.js';
import type { Limits } from '../../limits.js';
import { inBatches } from '../batches.js';
import { checkName } from '../documents/draft.js';
import { contentOf, documentsOf, everyColumn } from '../documents/model.js';
import type { Store } from '../store.js';
import { type Definition, emptyDefinition, readDefinitions, saveDefinition } from './definitions.js';
import { describeFault, type Fault, Rules, validatorFor } from './rules.js';

export interface DefinitionInput {
  readonly name: string;
  readonly description?: string | null;
  readonly dataSchema?: Json;
  readonly tagsSchema?: Json;
}

/** The fields that were given. */
export type DefinitionChange = Pick<Definition, 'name'> & Partial<Definition>;

const NAMED_KEYS = 10;

export function checkDefinition(input: DefinitionInput, at: string, limits: Limits): DefinitionChange {
  const schema = (field: 'dataSchema' | 'tagsSchema'): Partial<Definition> => {
    const value = input[field];
    if (value === undefined) return {};
    const text = value === null ? null : storableJson(value, `${at}.${field}`, limits);
    if (text !== null) validatorFor(text, `${at}.${field}`);
    return { [field]: text };
  };
  const { description } = input;
  return {
    name: checkName(input.name, `${at}.name`, limits),
    ...(description !== undefined && {
      description: description && checkText(description, `${at}.description`),
    }),
    ...schema('dataSchema'),
    ...schema('tagsSchema'),
  };
}

/** Writes to the collection wait while its documents are checked, so that none slips past the new rules. */
export function defineCollection(store: Store, change: DefinitionChange): Promise<Definition> {
  return store.db.transaction(async (tx) => {
    await takeLocks(tx, LOCK_SPACES.definitions, [change.name], 'exclusive');
    const [stored = emptyDefinition(change.name)] = await readDefinitions(tx, [change.name]);
    const definition = { ...stored, ...change };
    if (definition.dataSchema !== stored.dataSchema || definition.tagsSchema !== stored.tagsSchema) {
      await requireDocumentsFit(tx, definition);
    }
    await saveDefinition(tx, definition);
    return definition;
  });
}

export async function requireDocumentsFit(tx: Session, definition: Definition): Promise<void> {
  const rules = new Rules([definition]);
  if (!rules.cover(definition.name)) return;
  const faults: Fault[] = [];
  let count = 0;
  for await (const rows of inBatches(tx, documentsOf(definition.name), everyColumn())) {
    for (const row of rows) {
      const [fault] = rules.faultsOf(contentOf(row));
      if (fault && count++ < NAMED_KEYS) faults.push(fault);
    }
  }
  const [first] = faults;
  if (!first) return;
  const keys = faults.map(({ key }) => key);
  throw new RequestError(
    'VALIDATION_FAILED',
    `The rules do not fit ${count} of the documents in ${quote(definition.name)}, such as ${keys.map(quote).join(', ')}: in the first, ${describeFault(first)}.`,
    { count, keys, faults },
  );
}
