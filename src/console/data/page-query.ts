import { EACH, formatPath } from '../../json/path.js';
import type { Json, JsonObject } from '../../json/value.js';
import { request } from '../api/client.js';
import { DATA, type Dataset, keyOf, rowId, selectionOf } from './dataset.js';
import { type Field, matchesAt } from './field.js';
import { type Arguments, block, type Operation, QueryWriter, Word } from './operation.js';
import { allowedSize, withAllowedSize } from './page-limit.js';
import { PAGE_SIZE, type Page } from './pager.js';

export interface Row {
  readonly id: string;
  /** By the fields' ids. */
  readonly cells: ReadonlyMap<string, Json>;
}

export interface Order {
  readonly field: Field;
  readonly descending: boolean;
}

/** Which rows a view shows, and in what order. */
export interface Listing {
  readonly dataset: Dataset;
  readonly where?: Arguments;
  readonly order?: readonly Order[];
}

/** The arguments that name a field in an order, a facet or stats. */
export function placeOf({ column, path }: Pick<Field, 'column' | 'path'>): Arguments {
  return {
    field: column === DATA ? undefined : new Word(column.enumValue),
    path: path.length > 0 ? formatPath(path) : undefined,
  };
}

function listArguments({ dataset, where, order = [] }: Listing): Arguments {
  const orderBy = order.map(({ field: { column, path }, descending }) => ({
    // An order needs one value from each row, so a list goes by its first element.
    ...placeOf({ column, path: path.map((step) => (step === EACH ? 0 : step)) }),
    direction: new Word(descending ? 'DESC' : 'ASC'),
  }));
  return { ...dataset.rootArguments, where, orderBy: orderBy.length > 0 ? orderBy : undefined };
}

/** Asks the listing's connection for something other than its rows. */
export function connectionQuery(
  name: string,
  listing: Listing,
  select: (writer: QueryWriter) => string,
  more: Arguments = {},
): Operation {
  const writer = new QueryWriter();
  const call = writer.call(listing.dataset.listField, { ...listArguments(listing), ...more });
  return writer.query(name, [block(`list: ${call}`, [select(writer)])]);
}

export async function askConnection<Answer>(operation: Operation, signal?: AbortSignal): Promise<Answer> {
  return (await request<{ list: Answer }>(operation.query, operation.variables, { signal })).list;
}

export interface PageQuery extends Operation {
  /** Asks how PostgreSQL reads the first page. */
  readonly explain: Operation;
  read(after: string | null, signal: AbortSignal): Promise<Page<Row>>;
}

const EXPLANATION = 'explain { sql parameters indexes suggestions { collection path kind reason sql } }';

interface Connection {
  readonly nodes: readonly JsonObject[];
  readonly pageInfo: { readonly hasNextPage: boolean; readonly endCursor: string | null };
}

/** Of a JSON column only the paths in view are read, so large documents scroll as well as small ones. */
export function pageQuery(listing: Listing, fields: readonly Field[]): PageQuery {
  const { dataset } = listing;
  const isPart = ({ column, path }: Field): boolean => column.kind === 'json' && path.length > 0;
  const whole = [...dataset.key, ...fields.filter((field) => !isPart(field)).map(({ column }) => column)];
  const taken = new Set(whole.map(({ name }) => name));
  const aliases = new Map(fields.filter(isPart).map((field) => [field, freeAlias(field.name, taken)]));

  function operationFor(first: number): Operation {
    const writer = new QueryWriter();
    const after = writer.variable('after', 'String');
    const parts = [...aliases].map(
      ([{ column, path }, alias]) => `${alias}: ${writer.call(column.name, { path: formatPath(path) })}`,
    );
    return writer.query('View', [
      block(writer.call(dataset.listField, { ...listArguments(listing), first, after }), [
        block('nodes', [...new Set(whole.map(selectionOf)), ...parts]),
        'pageInfo { hasNextPage endCursor }',
      ]),
    ]);
  }

  function rowOf(node: JsonObject): Row {
    const cells = fields.map((field): [string, Json] => {
      const alias = aliases.get(field);
      return [field.id, (alias ? node[alias] : matchesAt(node[field.column.name], field.path)[0]) ?? null];
    });
    return { id: rowId(dataset.source, keyOf(dataset, node)), cells: new Map(cells) };
  }

  /** In one request, unless the server's pages are smaller than the grid's. */
  async function read(wanted: number, after: string | null, signal: AbortSignal): Promise<Page<Row>> {
    const data = await withAllowedSize(wanted, (size) => {
      const { query, variables } = operationFor(size);
      return request<Record<string, Connection>>(query, { ...variables, after }, { signal });
    });
    const { nodes = [], pageInfo } = data[dataset.listField] ?? {};
    const page = { rows: nodes.map(rowOf), next: pageInfo?.hasNextPage ? pageInfo.endCursor : null };
    if (page.next === null || nodes.length >= wanted) return page;
    const rest = await read(wanted - nodes.length, page.next, signal);
    return { rows: [...page.rows, ...rest.rows], next: rest.next };
  }

  const first = allowedSize(PAGE_SIZE);
  return {
    ...operationFor(first),
    explain: connectionQuery('Explain', listing, () => EXPLANATION, { first }),
    read: (after, signal) => read(PAGE_SIZE, after, signal),
  };
}

function freeAlias(name: string, taken: Set<string>): string {
  const stem = name.replace(/\W+/g, '_').replace(/^[\d_]+|_$/g, '') || 'value';
  let alias = stem;
  for (let count = 2; taken.has(alias); count++) alias = `${stem}${count}`;
  taken.add(alias);
  return alias;
}
