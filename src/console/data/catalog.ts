import { request } from '../api/client.js';
import { type Column, collectionDataset, type Dataset, type Relation, sourceId } from './dataset.js';
import { block, QueryWriter } from './operation.js';

export interface Caller {
  /** Empty on an open server. */
  readonly roles: readonly string[];
  readonly subject: string | null;
  readonly isAdmin: boolean;
}

/** What this server shows to this caller. */
export interface Catalog {
  readonly caller: Caller;
  readonly datasets: readonly Dataset[];
  readonly canImport: boolean;
}

const KINDS = {
  SCALAR: 'scalar',
  ARRAY: 'array',
  RANGE: 'range',
  JSON: 'json',
  MAP: 'map',
  XML: 'xml',
} as const;

interface ServedTable extends Pick<Dataset, 'description' | 'listField' | 'rowField' | 'canWrite'> {
  readonly typeName: string;
  readonly sqlName: string;
  readonly key: readonly string[];
  readonly relations: readonly Relation[];
  readonly columns: readonly (Omit<Column, 'kind'> & { readonly kind: keyof typeof KINDS })[];
}

const SERVER = `query Server {
  caller { roles subject isAdmin }
  documentStore: __type(name: "PathShape") { name }
  servedTables {
    typeName sqlName description listField rowField key canWrite
    relations { name typeName isMany columns targetColumns }
    columns { name enumValue kind scalar choices { name label } }
  }
}`;

/** How many names one request asks about, to stay within the server's limits. */
const BATCH = 20;

export function isAnonymous({ roles }: Caller): boolean {
  return roles.length === 1 && roles[0] === 'anonymous';
}

export async function loadCatalog(): Promise<Catalog> {
  const { caller, documentStore, servedTables } = await request<{
    caller: Caller;
    documentStore: object | null;
    servedTables: ServedTable[];
  }>(SERVER);
  const collections = documentStore ? await loadCollections(caller) : [];
  return {
    caller,
    datasets: [...collections, ...servedTables.map(tableDataset)],
    canImport: documentStore !== null && (caller.isAdmin || collections.some(({ canWrite }) => canWrite)),
  };
}

async function loadCollections({ isAdmin }: Caller): Promise<Dataset[]> {
  const { collections } = await request<{ collections: { name: string; description: string | null }[] }>(
    'query Collections { collections { name description } }',
  );
  const rights = await askOfEach<(typeof collections)[number], { canWrite: boolean }>(
    isAdmin ? [] : collections,
    ({ name }, writer) => block('caller', [writer.call('canWrite', { collection: name })]),
  );
  return collections.map(({ name, description }, index) =>
    collectionDataset(name, description, rights[index]?.canWrite ?? isAdmin),
  );
}

function tableDataset({ typeName, sqlName, key, columns: served, ...rest }: ServedTable): Dataset {
  const columns = served.map((column) => ({ ...column, kind: KINDS[column.kind] }));
  return {
    ...rest,
    source: { kind: 'table', name: typeName },
    title: sqlName.replace(/^public\./, ''),
    noun: 'row',
    rootArguments: {},
    columns,
    key: key.flatMap((name) => columns.filter((column) => column.name === name)),
  };
}

/** By `sourceId`. A small size is shown in full, and so is counted; a large one is only estimated. */
export async function loadSizes(datasets: readonly Dataset[]): Promise<Map<string, number>> {
  async function sizesBy(field: string, some: readonly Dataset[]): Promise<[string, number][]> {
    const answers = await askOfEach<Dataset, { size: number }>(some, (dataset, writer) =>
      block(writer.call(dataset.listField, dataset.rootArguments), [`size: ${field}`]),
    );
    return some.map(({ source }, index) => [sourceId(source), answers[index]?.size ?? 0]);
  }
  const estimates = new Map(await sizesBy('estimatedCount', datasets));
  const small = datasets.filter(({ source }) => (estimates.get(sourceId(source)) ?? 0) < 20_000);
  return new Map([...estimates, ...(await sizesBy('totalCount', small).catch(() => []))]);
}

async function askOfEach<Item, Answer>(
  items: readonly Item[],
  select: (item: Item, writer: QueryWriter) => string,
): Promise<Answer[]> {
  const answers: Answer[] = [];
  for (let start = 0; start < items.length; start += BATCH) {
    const writer = new QueryWriter();
    const fields = items
      .slice(start, start + BATCH)
      .map((item, index) => `a${index}: ${select(item, writer)}`);
    answers.push(...Object.values(await request<Record<string, Answer>>(writer.query('Each', fields).query)));
  }
  return answers;
}
