import { collectSubFields } from '@graphql-tools/utils';
import {
  assertObjectType,
  defaultFieldResolver,
  type ExecutionResult,
  type FieldNode,
  GraphQLError,
  type GraphQLField,
  type GraphQLObjectType,
  type GraphQLOutputType,
  type GraphQLResolveInfo,
  getArgumentValues,
  getNullableType,
  isAbstractType,
  isIntrospectionType,
  isLeafType,
  isListType,
  isNonNullType,
  isObjectType,
  Kind,
  locatedError,
  type OperationDefinitionNode,
  responsePathAsArray,
  SchemaMetaFieldDef,
  TypeMetaFieldDef,
  TypeNameMetaFieldDef,
} from 'graphql';
import { isBatched } from '../../graphql/context.js';
import { hasVariableDirectives } from '../../graphql/variable-use.js';
import { RawJson, stringifyJson } from '../../json/stringify.js';
import { defaultLimits, type Limits } from '../../limits.js';
import { ResponseBudget } from './response-budget.js';
import type { Operation } from './size.js';

// An operation is compiled to closures that write the response's text, so a page of rows is never built as objects.
// graphql-jit is not used for this: it reads arguments in its own way, which turns an unsent variable into
// null and cannot see a variable inside a JSON literal.

type Path = GraphQLResolveInfo['path'];
type Text = string | Promise<string>;

/** What one execution shares. */
interface Run extends Pick<GraphQLResolveInfo, 'schema' | 'operation' | 'fragments' | 'variableValues'> {
  readonly context: unknown;
  readonly errors: GraphQLError[];
  readonly budget: ResponseBudget;
  failures: number;
  readonly args: Map<FieldNode, Record<string, unknown>>;
}

type Complete = (value: unknown, info: GraphQLResolveInfo, path: Path, run: Run) => Text;
type WriteObject = (source: unknown, path: Path | undefined, run: Run) => Text;

const META_FIELDS = [SchemaMetaFieldDef, TypeMetaFieldDef, TypeNameMetaFieldDef];
const MOST_ERRORS = 100;
const NO_ARGS = Object.freeze({});
const knownArgs = new WeakMap<Operation, Run['args']>();
const compiled = new WeakMap<OperationDefinitionNode, WriteObject>();

/** For a request that will run again. */
export function keepArgumentsOf(request: Operation): void {
  knownArgs.set(request, new Map());
}

/** Runs a valid query or mutation whose variables have been coerced. The result is what graphql-js would give. */
export async function executeOperation(
  request: Operation,
  context: unknown,
  limits: Limits = defaultLimits,
  rootValue?: unknown,
): Promise<ExecutionResult<RawJson>> {
  const { schema, operation, fragments, variables } = request;
  const args = knownArgs.get(request) ?? new Map();
  const run: Run = {
    schema,
    operation,
    fragments: Object.fromEntries(fragments),
    variableValues: variables,
    context,
    errors: [],
    failures: 0,
    budget: new ResponseBudget(limits, schema),
    args,
  };
  let write = compiled.get(operation);
  if (!write) {
    const root: FieldNode = {
      kind: Kind.FIELD,
      name: { kind: Kind.NAME, value: 'query' },
      selectionSet: operation.selectionSet,
    };
    write = compileObject(assertObjectType(schema.getRootType(operation.operation)), [root], run);
    if (!hasVariableDirectives([operation, ...fragments.values()])) compiled.set(operation, write);
  }
  let data: RawJson | null = null;
  try {
    data = new RawJson(await write(rootValue, undefined, run));
    run.budget.measure(data.text);
  } catch (error) {
    run.errors.push(locatedError(error, undefined));
  }
  if (run.budget.refusal) return { errors: [locatedError(run.budget.refusal, undefined)], data: null };
  return run.errors.length > 0 ? { errors: [...run.errors], data } : { data };
}

function compileObject(
  type: GraphQLObjectType,
  nodes: readonly FieldNode[],
  { schema, fragments, variableValues }: Run,
): WriteObject {
  const { fields } = collectSubFields(schema, fragments, variableValues, type, [...nodes]);
  const writers = [...fields].map(([key, fieldNodes]) => compileField(type, key, fieldNodes));
  const labels = [...fields.keys()].map((key, index) => `${index > 0 ? ',' : ''}"${key}":`);
  const cost = {
    fields: writers.length,
    characters: labels.reduce((sum, label) => sum + label.length, 0),
    isIntrospection: isIntrospectionType(type),
  };
  if (type === schema.getMutationType()) {
    return async (source, path, run) => {
      let text = '{';
      for (const [index, write] of writers.entries()) {
        if (run.budget.refusal) break;
        text += `${labels[index]}${await write(source, path, run)}`;
      }
      return `${text}}`;
    };
  }
  return (source, path, run) => {
    if (!run.budget.takesObject(cost)) return '';
    return join(
      '{',
      '}',
      writers.length,
      (index) => labels[index] ?? '',
      (index) => writers[index]?.(source, path, run) ?? '',
    );
  };
}

function compileField(
  parentType: GraphQLObjectType,
  key: string,
  fieldNodes: readonly FieldNode[],
): WriteObject {
  const [node] = fieldNodes;
  const fieldName = node?.name.value ?? '';
  const field: GraphQLField<unknown, unknown> | undefined =
    META_FIELDS.find(({ name }) => name === fieldName) ?? parentType.getFields()[fieldName];
  if (!node || !field) throw new Error(`${parentType.name} has no field ${fieldName}.`);
  const { type: returnType, resolve = defaultFieldResolver } = field;
  const complete = compileNullable(returnType, fieldNodes, 'rows' in field.extensions || isBatched(resolve));
  const argsOf = (run: Run): Record<string, unknown> => {
    if (field.args.length === 0) return NO_ARGS;
    const args = run.args.get(node) ?? getArgumentValues(field, node, run.variableValues);
    run.args.set(node, args);
    return args;
  };

  const write = node.arguments?.length ? undefined : field.extensions.write;
  return (source, prev, run) => {
    const written = write?.(source);
    if (written !== undefined) return run.budget.taken(written);
    const path = { prev, key, typename: parentType.name };
    const { schema, fragments, operation, variableValues } = run;
    const info = {
      fieldName,
      fieldNodes,
      returnType,
      parentType,
      path,
      schema,
      fragments,
      rootValue: undefined,
      operation,
      variableValues,
    };
    let value: unknown;
    try {
      value = resolve(source, argsOf(run), run.context, info);
    } catch (error) {
      value = locate(error, fieldNodes, path, run);
    }
    return complete(value, info, path, run);
  };
}

/** A failed statement fails each of its rows, and to locate an error is to read the query's text again. */
function locate(error: unknown, nodes: readonly FieldNode[], path: Path, run: Run): GraphQLError {
  if (error instanceof GraphQLError && error.path) return error;
  return locatedError(error, ++run.failures > MOST_ERRORS ? undefined : nodes, responsePathAsArray(path));
}

/** Waits for the value, and turns a failure into null, or passes it up where null is not allowed. */
function compileNullable(type: GraphQLOutputType, nodes: readonly FieldNode[], holdsRows = false): Complete {
  const isRequired = isNonNullType(type);
  const completePresent = compileValue(isNonNullType(type) ? type.ofType : type, nodes, holdsRows);
  const fail = (error: unknown, path: Path, run: Run): string => {
    const located = locate(error, nodes, path, run);
    if (isRequired) throw located;
    if (run.errors.length < MOST_ERRORS) run.errors.push(located);
    return 'null';
  };
  const settle: Complete = (value, info, path, run) => {
    if (value instanceof Error) throw value;
    // A resolver may give its field's JSON ready written, whatever the type.
    if (value instanceof RawJson) return run.budget.taken(value.text);
    if (value !== null && value !== undefined) return completePresent(value, info, path, run);
    if (isRequired)
      throw new Error(`Cannot return null for non-nullable field ${info.parentType.name}.${info.fieldName}.`);
    return 'null';
  };
  return (value, info, path, run) => {
    try {
      const text =
        value instanceof Promise
          ? value.then((ready) => settle(ready, info, path, run))
          : settle(value, info, path, run);
      return typeof text === 'string' ? text : text.catch((error: unknown) => fail(error, path, run));
    } catch (error) {
      return fail(error, path, run);
    }
  };
}

function compileValue(type: GraphQLOutputType, nodes: readonly FieldNode[], holdsRows: boolean): Complete {
  if (isLeafType(type))
    return (value, _info, _path, { budget }) => budget.taken(stringifyJson(type.serialize(value)));
  if (isListType(type)) {
    const completeItem = compileNullable(type.ofType, nodes);
    const item = getNullableType(type.ofType);
    let fieldsEach: number | undefined;
    return (list, info, prev, run) => {
      if (!Array.isArray(list)) throw new Error(`${info.parentType.name}.${info.fieldName} is not a list.`);
      if (holdsRows) {
        fieldsEach ??= isObjectType(item)
          ? collectSubFields(run.schema, run.fragments, run.variableValues, item, [...nodes]).fields.size
          : 0;
        if (!run.budget.takesRows(list.length, fieldsEach)) return '';
      }
      return join(
        '[',
        ']',
        list.length,
        (key) => (key > 0 ? ',' : ''),
        (key) => completeItem(list[key], info, { prev, key, typename: undefined }, run),
      );
    };
  }
  // Compiled on first use: fragments can describe a tree far larger than any response.
  const writers = new Map<unknown, WriteObject>();
  const abstract = isAbstractType(type) ? type : undefined;
  return (value, info, path, run) => {
    const concrete = abstract
      ? run.schema.getType(String(abstract.resolveType?.(value, run.context, info, abstract)))
      : type;
    let write = writers.get(concrete);
    if (!write) {
      write = compileObject(assertObjectType(concrete), nodes, run);
      writers.set(concrete, write);
    }
    return write(value, path, run);
  };
}

/** Most objects are rows whose fields are all at hand, and for those no promise is made. */
function join(
  open: string,
  close: string,
  count: number,
  label: (index: number) => string,
  write: (index: number) => Text,
): Text {
  let text = open;
  let pending: Text[] | undefined;
  try {
    for (let index = 0; index < count; index++) {
      text += label(index);
      const part = write(index);
      if (typeof part === 'string') {
        text += part;
      } else {
        pending ??= [];
        pending.push(text, part);
        text = '';
      }
    }
  } catch (error) {
    // The parts under way are not needed any more, but may still fail.
    if (pending) Promise.all(pending).catch(() => {});
    throw error;
  }
  const rest = text + close;
  return pending
    ? Promise.all(pending).then((parts) => parts.reduce((all, part) => all + part) + rest)
    : rest;
}
