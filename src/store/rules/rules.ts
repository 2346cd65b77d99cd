import { LRUCache } from 'lru-cache';
import type { Session } from '../../db/database.js';
import { LOCK_SPACES, takeLocks } from '../../db/locks.js';
import { quote, RequestError } from '../../errors.js';
import { parseJson } from '../../json/parse.js';
import type { Origin } from '../documents/draft.js';
import type { Content } from '../documents/model.js';
import { type Definition, readDefinitions } from './definitions.js';
import { compileSchema, type SchemaFault, type Validator } from './json-schema.js';
import { withBoundedPatterns } from './patterns.js';

export interface Fault extends SchemaFault {
  readonly field: 'data' | 'tags';
  readonly key: string;
  /** The document's position in its batch. */
  readonly index?: number;
}

const LISTED_FAULTS = 100;
const DESCRIBED_FAULTS = 3;

/** Keyed by the schema's text, so a changed definition needs no message between servers. */
const validators = new LRUCache<string, Validator>({ max: 200 });

export function validatorFor(schemaText: string, at: string): Validator {
  const validator = validators.get(schemaText) ?? compileSchema(parseJson(schemaText), at);
  validators.set(schemaText, validator);
  return validator;
}

/** The rules of some collections. */
export class Rules {
  private readonly validators = new Map<string, [Fault['field'], Validator][]>();

  constructor(definitions: readonly Definition[]) {
    for (const { name, dataSchema, tagsSchema } of definitions) {
      const checks: [Fault['field'], Validator][] = [];
      if (dataSchema !== null) checks.push(['data', validatorFor(dataSchema, 'dataSchema')]);
      if (tagsSchema !== null) checks.push(['tags', validatorFor(tagsSchema, 'tagsSchema')]);
      if (checks.length > 0) this.validators.set(name, checks);
    }
  }

  cover(collection: string): boolean {
    return this.validators.has(collection);
  }

  faultsOf({ collection, key, data, tags }: Content): Fault[] {
    return (this.validators.get(collection) ?? []).flatMap(([field, validate]) =>
      validate(field === 'data' ? data : [...tags]).map((fault) => ({ key, field, ...fault })),
    );
  }

  collector(): FaultCollector {
    return new FaultCollector(this);
  }

  enforce(documents: readonly (Content & Origin)[]): void {
    this.collector().check(documents).throwIfAny();
  }
}

/** Gathers the faults of a whole batch, so that the client can mend them all at once. */
export class FaultCollector {
  private readonly faults: Fault[] = [];
  private readonly described: string[] = [];
  private firstAt: string | undefined;
  private count = 0;

  constructor(private readonly rules: Rules) {}

  check(documents: readonly (Content & Origin)[]): this {
    if (!documents.some(({ collection }) => this.rules.cover(collection))) return this;
    const found = withBoundedPatterns(() => documents.map((document) => this.rules.faultsOf(document)));
    for (const [position, document] of documents.entries()) {
      for (const fault of found[position] ?? []) {
        this.firstAt ??= document.at;
        if (this.count < DESCRIBED_FAULTS)
          this.described.push(`at ${document.at} (key ${quote(fault.key)}), ${describeFault(fault)}`);
        if (this.count++ < LISTED_FAULTS) this.faults.push({ index: document.index, ...fault });
      }
    }
    return this;
  }

  throwIfAny(): void {
    if (this.count === 0) return;
    const more = this.count > DESCRIBED_FAULTS ? `; and ${this.count - DESCRIBED_FAULTS} more` : '';
    throw new RequestError(
      'VALIDATION_FAILED',
      `The collection's rules are broken: ${this.described.join('; ')}${more}.`,
      {
        inputPath: this.firstAt,
        faults: this.faults,
        faultCount: this.count,
      },
    );
  }
}

export function describeFault({ field, path, message }: SchemaFault & { readonly field: string }): string {
  return `${field}${/^(\[|$)/.test(path) ? '' : '.'}${path} ${message}`;
}

/** The collections' rules, which cannot change until the transaction ends. Every write starts with this. */
export async function lockRules(tx: Session, collections: readonly string[]): Promise<Rules> {
  await takeLocks(tx, LOCK_SPACES.definitions, collections, 'shared');
  return new Rules(await readDefinitions(tx, collections));
}
