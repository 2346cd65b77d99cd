import type { Session } from '../../db/database.js';
import { LOCK_SPACES, takeLocks } from '../../db/locks.js';
import { badInput, quote, RequestError } from '../../errors.js';
import { storableJson } from '../../json/storable.js';
import { checkText } from '../../json/text.js';
import type { Json } from '../../json/value.js';
import type { Limits } from '../../limits.js';
import { inBatches } from '../batches.js';
import { checkName } from '../documents/draft.js';
import { contentOf, documentsOf, everyColumn } from '../documents/model.js';
import type { Store } from '../store.js';
import { checkTypeName, type IsTaken, refuseTypeClashes, withGivenNames } from '../typed/collections.js';
import { inferSchema } from '../typed/infer.js';
import { type Definition, emptyDefinition, readDefinitions, saveDefinition } from './definitions.js';
import { describeFault, type Fault, Rules, validatorFor } from './rules.js';

export interface DefinitionInput {
  readonly name: string;
  readonly description?: string | null;
  readonly dataSchema?: Json;
  readonly tagsSchema?: Json;
  readonly typeName?: string | null;
  readonly inferTypes?: boolean | null;
}

/** The fields that were given. */
export type DefinitionChange = Pick<Definition, 'name'> &
  Partial<Definition> & { readonly inferTypes?: true };

const NAMED_KEYS = 10;

export function checkDefinition(input: DefinitionInput, at: string, limits: Limits): DefinitionChange {
  const schema = (field: 'dataSchema' | 'tagsSchema'): Partial<Definition> => {
    const value = input[field];
    if (value === undefined) return {};
    const text = value === null ? null : storableJson(value, `${at}.${field}`, limits);
    if (text !== null) validatorFor(text, `${at}.${field}`);
    return { [field]: text };
  };
  const { description, typeName } = input;
  return {
    name: checkName(input.name, `${at}.name`, limits),
    ...(description !== undefined && {
      description: description && checkText(description, `${at}.description`),
    }),
    ...schema('dataSchema'),
    ...schema('tagsSchema'),
    ...(typeName !== undefined && {
      typeName: typeName === null ? null : checkTypeName(typeName, `${at}.typeName`),
    }),
    ...(input.inferTypes === true && { inferTypes: true }),
  };
}

/**
 * Writes to the collection wait while its documents are checked, so that none slips past the new rules.
 * `isTaken` knows the GraphQL names that no collection may have.
 */
export async function defineCollection(
  store: Store,
  { inferTypes, ...change }: DefinitionChange,
  isTaken: IsTaken,
): Promise<Definition> {
  const defined = await store.db.transaction(async (tx) => {
    await takeLocks(tx, LOCK_SPACES.definitions, [change.name], 'exclusive');
    const [stored = emptyDefinition(change.name)] = await readDefinitions(tx, [change.name]);
    const changed = { ...stored, ...change };
    const infers = changed.typeName !== null && changed.dataSchema === null;
    if (inferTypes && !infers)
      throw badInput(
        'value true',
        'input.inferTypes',
        'expected a collection with a typeName and no dataSchema',
      );
    if (inferTypes || (infers && changed.inferredSchema === null)) return undefined;

    const definition = withGivenNames(infers ? changed : { ...changed, inferredSchema: null });
    if (definition.dataSchema !== stored.dataSchema || definition.tagsSchema !== stored.tagsSchema) {
      await requireDocumentsFit(tx, definition);
    }
    await refuseTypeClashes(tx, [definition], isTaken);
    await saveDefinition(tx, definition);
    return definition;
  });
  // Inferred types restrict no write, so none has to wait for them.
  return (
    defined ??
    defineCollection(store, { ...change, inferredSchema: await inferSchema(store, change.name) }, isTaken)
  );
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
