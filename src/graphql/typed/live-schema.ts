import { assertValidSchema, type GraphQLSchema } from 'graphql';
import { readTypedDefinitions, readTypesFingerprint } from '../../store/rules/definitions.js';
import type { Store } from '../../store/store.js';
import { NameClaims, type TypedCollection, typedCollectionOf } from '../../store/typed/collections.js';
import { buildSchema } from '../schema.js';
import { takenNames } from '../tables/clashes.js';

/** How long a request that is valid may still be answered by the types from before another server's change. */
const FRESH_MILLISECONDS = 1000;
const ROUTINE_WAIT = 250;
const LONGEST_WAIT = 5000;

/** A database that is down or slow is left for the request itself to meet, if it needs one. */
function atMost(milliseconds: number, check: Promise<void>): Promise<void> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, milliseconds);
    const done = (): void => {
      clearTimeout(timer);
      resolve();
    };
    check.then(done, done);
  });
}

/** The schema with the types of the collections as they are now. It polls, since PgBouncer delivers no NOTIFY. */
export class LiveSchema {
  current: GraphQLSchema;
  private readonly untyped: GraphQLSchema;
  private fingerprint = '';
  private checkedAt = Number.NEGATIVE_INFINITY;
  private running: Promise<void> = Promise.resolve();
  private isChecking = false;
  private waiting: Promise<void> | undefined;

  constructor(private readonly store: Store) {
    this.untyped = this.build([]);
    this.current = this.untyped;
  }

  /** What to wait for before a request, if anything. */
  due(): Promise<void> | undefined {
    if (!this.store.hasDocuments || performance.now() - this.checkedAt < FRESH_MILLISECONDS) return undefined;
    return atMost(ROUTINE_WAIT, this.isChecking ? this.running : this.refresh());
  }

  /** For a request that needs the types of this moment. */
  catchUp(): Promise<void> {
    return atMost(LONGEST_WAIT, this.refresh());
  }

  /** Afterwards `current` has every change that was committed before the call. One check runs at a time. */
  refresh(): Promise<void> {
    // A check that is under way may have looked too early, so all who come meanwhile share the next.
    this.waiting ??= this.running.then(() => {
      this.waiting = undefined;
      const check = this.check();
      this.running = check.catch(() => {});
      return check;
    });
    return this.waiting;
  }

  private async check(): Promise<void> {
    if (!this.store.hasDocuments) return;
    this.isChecking = true;
    try {
      const fingerprint = await readTypesFingerprint(this.store.db);
      if (fingerprint === this.fingerprint) return;
      const definitions = await readTypedDefinitions(this.store.db);
      const claims = new NameClaims(takenNames(this.untyped));
      const collections = definitions.flatMap((definition) =>
        this.unlessBroken(definition.name, () => {
          const collection = typedCollectionOf(definition);
          const clash = collection && claims.claim(collection);
          if (clash) this.store.log.warn({}, `${clash} This server leaves its types out.`);
          return collection && !clash ? [collection] : [];
        }),
      );
      this.current = this.buildWithoutBroken(collections);
      this.fingerprint = fingerprint;
    } finally {
      this.isChecking = false;
      this.checkedAt = performance.now();
    }
  }

  /** One collection whose types cannot be built must not cost the others theirs. */
  private buildWithoutBroken(collections: readonly TypedCollection[]): GraphQLSchema {
    try {
      return this.build(collections);
    } catch {
      const builds = (collection: TypedCollection): TypedCollection[] => {
        this.build([collection]);
        return [collection];
      };
      return this.build(collections.flatMap((one) => this.unlessBroken(one.name, () => builds(one))));
    }
  }

  private unlessBroken(collection: string, make: () => TypedCollection[]): TypedCollection[] {
    try {
      return make();
    } catch (error) {
      this.store.log.error(
        { err: error, collection },
        "A collection's types could not be built, and are left out.",
      );
      return [];
    }
  }

  private build(collections: readonly TypedCollection[]): GraphQLSchema {
    const schema = buildSchema(this.store, {
      collections,
      isTaken: (claim) => takenNames(this.untyped)(claim),
      // The change is committed, so the mutation succeeds even if this check fails.
      changed: () => this.refresh().catch(() => {}),
    });
    assertValidSchema(schema);
    return schema;
  }
}
