import type { Session } from '../../db/database.js';
import { LOCK_SPACES, takeLocks } from '../../db/locks.js';
import { badInput, quote, RequestError } from '../../errors.js';
import { parseJson } from '../../json/parse.js';
import type { RowView, TypedColumn } from '../../query/typed/value-type.js';
import { documentColumn, documentModel } from '../documents/model.js';
import { type Definition, readTypedDefinitions } from '../rules/definitions.js';
import { camelCase, listNameOf } from '../tables/names.js';
import { typeOfSchema } from './from-schema.js';
import { GivenNames } from './given-names.js';
import { typedView, untypedNameOf, valueTypeNames } from './views.js';

/** A collection that is served as GraphQL types of its own. */
export interface TypedCollection {
  readonly name: string;
  readonly description: string | null;
  readonly view: RowView;
  readonly data: TypedColumn;
  readonly rootFields: ReturnType<typeof rootFieldsOf>;
}

/** Takes `type NAME` or `field NAME`, the latter for a root field. */
export type IsTaken = (claim: string) => boolean;

const ROW_SUFFIXES = 'Filter Order Field Connection Edge Bucket Input Update UpsertResult Change'.split(' ');

export function checkTypeName(name: string, at: string): string {
  if (/^[A-Za-z]\w{0,99}$/.test(name)) return name;
  throw badInput(
    `type name ${quote(name)}`,
    at,
    'expected a letter and then up to 99 letters, digits or underscores, such as "Earthquake"',
  );
}

function rootFieldsOf(typeName: string) {
  const [one, list] = [camelCase(typeName), listNameOf(typeName)];
  const plural = list.charAt(0).toUpperCase() + list.slice(1);
  return {
    one,
    list,
    create: `create${typeName}`,
    upsertMany: `upsert${plural}`,
    update: `update${typeName}`,
    updateMany: `update${plural}`,
    delete: `delete${typeName}`,
    deleteMany: `delete${plural}`,
    changed: `${one}Changed`,
  };
}

/** Undefined for one with no `typeName`. `names` learns the names that it did not have. */
export function typedCollectionOf(
  { name, description, typeName, dataSchema, inferredSchema, givenNames }: Definition,
  names = new GivenNames(givenNames),
): TypedCollection | undefined {
  if (typeName === null) return undefined;
  const column = documentColumn('data');
  const type = typeOfSchema(parseJson(dataSchema ?? inferredSchema ?? '{}'), `${typeName}Data`, names);
  const data = { column, type, untypedName: untypedNameOf(column.name), isEnforced: dataSchema !== null };
  const view = { ...typedView(typeName, documentModel, [data], names), collection: name };
  return { name, description, view, data, rootFields: rootFieldsOf(typeName) };
}

/** The definition with every name that its types now need, and every one that they ever had. */
export function withGivenNames(definition: Definition): Definition {
  const names = new GivenNames(definition.givenNames);
  return { ...definition, givenNames: typedCollectionOf(definition, names) ? names.toText() : null };
}

/** Hands out GraphQL names to collections, each name once. */
export class NameClaims {
  private readonly owners = new Map<string, string>();

  constructor(private readonly isTaken: IsTaken) {}

  /** Takes all of the collection's names, or none and says why. */
  claim({ name, view, data, rootFields }: TypedCollection): string | undefined {
    const types = [view.name, ...ROW_SUFFIXES.map((suffix) => view.name + suffix), ...valueTypeNames(data)];
    const claims = [
      ...types.map((type) => `type ${type}`),
      ...Object.values(rootFields).map((field) => `field ${field}`),
    ];
    const clash = claims.find((claim) => this.owners.has(claim) || this.isTaken(claim));
    if (clash === undefined) {
      for (const claim of claims) this.owners.set(claim, name);
      return undefined;
    }
    const owner = this.owners.get(clash);
    const rival = owner === undefined ? 'jsonbql itself or a table' : `the collection ${quote(owner)}`;
    return `The typeName ${quote(view.name)} of ${quote(name)} needs the GraphQL ${clash}, which ${rival} has.`;
  }
}

/** Call before saving these definitions. No other collection can take a name until the transaction ends. */
export async function refuseTypeClashes(
  tx: Session,
  definitions: readonly Definition[],
  isTaken: IsTaken,
): Promise<void> {
  const wanted = definitions.flatMap((definition) => typedCollectionOf(definition) ?? []);
  if (wanted.length === 0) return;
  await takeLocks(tx, LOCK_SPACES.typeNames, [''], 'exclusive');
  // Also those that this server leaves out: another may serve them.
  const claims = new NameClaims(() => false);
  for (const stored of await readTypedDefinitions(tx)) {
    const other = definitions.every(({ name }) => name !== stored.name) && typedCollectionOf(stored);
    if (other) claims.claim(other);
  }
  for (const collection of wanted) {
    const clash = claims.claim(collection) ?? new NameClaims(isTaken).claim(collection);
    if (clash)
      throw new RequestError('CONFLICT', `${clash} Choose another.`, { inputPath: 'input.typeName' });
  }
}
