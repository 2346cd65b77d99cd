import type { GraphQLSchema } from 'graphql';
import { SetupError } from '../../errors.js';
import { describeRelation } from '../../store/tables/choose.js';
import type { Table } from '../../store/tables/table.js';
import type { IsTaken } from '../../store/typed/collections.js';
import { valueTypeNames } from '../../store/typed/views.js';

const OURS = 'jsonbql itself';
const TABLE_SUFFIXES = ['', 'Filter', 'ListFilter', 'Order', 'Field', 'Connection', 'Edge', 'Bucket'];
const KIND_SUFFIX = '(Filter|Range(Input|Filter)?|Array[2-6]?(Filter|At|Slice|Update)|At|Update)?';
/** Kept free even where no column needs them, so that a new column cannot bring a clash. */
const KIND_TYPES = new RegExp(
  `^((String|Int|BigInt|Float|Decimal|Boolean|Date|Time|DateTime|UUID|Json|StringMap|Xml)${KIND_SUFFIX}|Mutation|Subscription|ID|JSON)$`,
);
const TYPED_JSON_TYPES =
  /^(Integer|Json(String|Int|Integer|Float|Boolean|Date|DateTime)?(List)*(Filter|ListAt))$/;

/** Knows the names that a schema has, and those that are kept free. */
export function takenNames(schema: GraphQLSchema): IsTaken {
  const roots = [schema.getQueryType(), schema.getMutationType(), schema.getSubscriptionType()];
  return (claim) => {
    const [what, name = ''] = claim.split(' ');
    if (what === 'field') return roots.some((root) => root?.getFields()[name] !== undefined);
    return KIND_TYPES.test(name) || TYPED_JSON_TYPES.test(name) || schema.getType(name) !== undefined;
  };
}

/** Refuses tables and enums whose names meet one another's, or those in `base`. It names them all at once. */
export function refuseNameClashes(tables: readonly Table[], base: GraphQLSchema): void {
  const owners = new Map<string, string>();
  const isOurs = takenNames(base);
  /** By the way out, which mends every clash of its table or enum. */
  const clashes = new Map<string, string>();
  const claim = (what: 'type' | 'field', name: string, claimant: string, wayOut: string): void => {
    const owner = isOurs(`${what} ${name}`) ? OURS : owners.get(`${what} ${name}`);
    if (owner === undefined || owner === claimant) owners.set(`${what} ${name}`, claimant);
    else if (!clashes.has(wayOut))
      clashes.set(
        wayOut,
        `Both ${owner} and ${claimant} need the GraphQL ${what} ${name}. In the configuration, ${wayOut}.`,
      );
  };

  for (const { relation, model, oneName, listName, isWritable } of tables) {
    const table = describeRelation(relation);
    const wayOut = `give it another name: ${JSON.stringify({ tables: [{ table, typeName: `${model.name}Row` }] })}`;
    const types = [...TABLE_SUFFIXES, ...(isWritable ? ['Input', 'Update'] : [])].map(
      (suffix) => model.name + suffix,
    );
    const mutations = isWritable ? ['create', 'update', 'delete'].map((verb) => verb + model.name) : [];
    for (const name of types) claim('type', name, table, wayOut);
    for (const name of [oneName, ...mutations]) claim('field', name, table, wayOut);
    if (!clashes.has(wayOut))
      claim('field', listName, `the list of ${table}`, `give ${table} another "listName"`);
  }
  for (const { relation, view } of tables) {
    for (const typed of view.typedColumns) {
      const column = `the column ${typed.column.sqlName} of ${describeRelation(relation)}`;
      for (const name of valueTypeNames(typed))
        claim('type', name, column, `give ${column} another "typeName"`);
    }
  }
  for (const { enumType } of tables.flatMap(({ columns }) => columns)) {
    if (!enumType) continue;
    const wayOut = `give it another name: ${JSON.stringify({ enumNames: { [enumType.sqlName]: `${enumType.name}Enum` } })}`;
    for (const suffix of ['', 'Filter', 'ArrayFilter', 'ArrayAt', 'ArraySlice', 'ArrayUpdate']) {
      claim('type', enumType.name + suffix, `the enum ${enumType.sqlName}`, wayOut);
    }
  }
  if (clashes.size > 0) throw new SetupError([...clashes.values()].join('\n'));
}
