import {
  type FieldNode,
  type FragmentDefinitionNode,
  type GraphQLField,
  type GraphQLNamedType,
  type GraphQLSchema,
  getArgumentValues,
  getNamedType,
  isInterfaceType,
  isObjectType,
  Kind,
  type OperationDefinitionNode,
  type SelectionSetNode,
  type ValueNode,
} from 'graphql';
import { isBatched } from '../../graphql/context.js';
import { stringifyJson } from '../../json/stringify.js';
import { isObject } from '../../json/value.js';
import { enforce, type Limits } from '../../limits.js';
import { isIncluded } from './included.js';

export interface Operation {
  readonly schema: GraphQLSchema;
  readonly operation: OperationDefinitionNode;
  readonly fragments: ReadonlyMap<string, FragmentDefinitionNode>;
  readonly variables: Readonly<Record<string, unknown>>;
}

type ParentType = GraphQLNamedType | null | undefined;

/** One key of the response, with the selections of all the nodes that ask for it. */
interface MergedField {
  readonly field: GraphQLField<unknown, unknown>;
  readonly node: FieldNode;
  readonly sets: SelectionSetNode[];
}

interface Place {
  readonly depth: number;
  /** How many objects the response can have here. */
  readonly objects: number;
  readonly pageSize: number;
}

/**
 * Reckons the most that an operation can ask of the database and return. Each alias counts, and so does a fragment
 * wherever it is spread. The limit queryFields has bounded this walk already.
 */
export function enforceSize(request: Operation, limits: Limits): void {
  const { schema, operation, variables } = request;
  const total = { depth: 0, rows: 0, fields: 0, queries: 0 };
  const visits = new Map<FieldNode, number>();
  const knownArgs = new Map<FieldNode, Record<string, unknown>>();
  const argsOf = ({ field, node }: MergedField): Record<string, unknown> => {
    const args = knownArgs.get(node) ?? getArgumentValues(field, node, variables);
    knownArgs.set(node, args);
    return args;
  };

  const visit = (sets: readonly SelectionSetNode[], type: ParentType, place: Place): void => {
    for (const merged of mergeFields(request, sets, type)) {
      const { field, node } = merged;
      const { rows: rowsOf, pageSize: pageSizeOf } = field.extensions;
      const objects = place.objects * Math.max(0, rowsOf?.(argsOf(merged), place.pageSize) ?? 1);
      total.depth = Math.max(total.depth, place.depth);
      total.fields += place.objects;
      if (rowsOf) total.rows += objects;
      if (place.depth === 1 || isBatched(field.resolve)) total.queries++;
      // A plan is asked for once for each parent, and the documents of a sample are read though not returned.
      else if (getNamedType(field.type).name === 'Explanation') total.queries += place.objects;
      if (field.args.some(({ name }) => name === 'sample'))
        total.rows += Math.max(0, Number(argsOf(merged).sample));
      if (node.arguments?.length) visits.set(node, (visits.get(node) ?? 0) + 1);
      if (merged.sets.length === 0) continue;
      // A page past its own limit is refused later, with the better message.
      const pageSize = Math.max(0, Math.min(pageSizeOf?.(argsOf(merged)) ?? 0, limits.pageSize));
      visit(merged.sets, getNamedType(field.type), { depth: place.depth + 1, objects, pageSize });
    }
  };
  visit([operation.selectionSet], schema.getRootType(operation.operation), {
    depth: 1,
    objects: 1,
    pageSize: 0,
  });

  enforce(limits, 'selectionDepth', total.depth, 'The depth of the selection');
  enforce(limits, 'operationRows', total.rows, 'The number of rows that the page sizes allow');
  enforce(limits, 'operationQueries', total.queries, 'The number of fields that go to the database');
  enforce(limits, 'responseFields', total.fields, 'The number of fields that the page sizes allow');
  enforceRepeatedInput(visits, variables, limits);
}

/** Introspection's fields are not among these: they are counted as they are written. */
function mergeFields(
  { schema, fragments, variables }: Operation,
  sets: readonly SelectionSetNode[],
  type: ParentType,
): Iterable<MergedField> {
  const merged = new Map<string, MergedField>();
  const collect = ({ selections }: SelectionSetNode, parent: ParentType): void => {
    for (const node of selections) {
      if (node.directives?.length && !isIncluded(node, variables)) continue;
      if (node.kind !== Kind.FIELD) {
        const fragment = node.kind === Kind.INLINE_FRAGMENT ? node : fragments.get(node.name.value);
        const condition = fragment?.typeCondition;
        if (fragment)
          collect(fragment.selectionSet, condition ? schema.getType(condition.name.value) : parent);
        continue;
      }
      const field =
        isObjectType(parent) || isInterfaceType(parent) ? parent.getFields()[node.name.value] : undefined;
      if (!field) continue;
      const key = `${parent?.name}.${(node.alias ?? node.name).value}`;
      const entry = merged.get(key) ?? { field, node, sets: [] };
      if (node.selectionSet) entry.sets.push(node.selectionSet);
      merged.set(key, entry);
    }
  };
  for (const set of sets) collect(set, type);
  return merged.values();
}

/** Each use of a variable or of a fragment's literal goes to PostgreSQL anew, so a small body could fill the memory. */
function enforceRepeatedInput(
  visits: ReadonlyMap<FieldNode, number>,
  variables: Operation['variables'],
  limits: Limits,
): void {
  const uses = new Map<string, number>();
  let bytes = 0;
  let values = 0;
  const add = (node: ValueNode, times: number): void => {
    values += times;
    if (node.kind === Kind.VARIABLE) uses.set(node.name.value, (uses.get(node.name.value) ?? 0) + times);
    else if (node.kind === Kind.LIST) for (const item of node.values) add(item, times);
    else if (node.kind === Kind.OBJECT) for (const { value } of node.fields) add(value, times);
    else if (node.kind === Kind.STRING) bytes += times * node.value.length;
  };
  for (const [node, times] of visits) for (const { value } of node.arguments ?? []) add(value, times);
  for (const [name, times] of uses) {
    if (times === 1) continue;
    bytes += times * Buffer.byteLength(stringifyJson(variables[name]));
    values += times * countValues(variables[name]);
  }
  enforce(limits, 'bodyBytes', bytes, 'The size in bytes of the arguments, counted at each use,');
  enforce(limits, 'bodyValues', values, 'The number of values in the arguments, counted at each use,');
}

function countValues(value: unknown): number {
  if (!Array.isArray(value) && !isObject(value)) return 1;
  return Object.values(value).reduce<number>((sum, child) => sum + countValues(child), 1);
}
