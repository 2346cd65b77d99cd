// One request for each route to a row. Ann sends them, and each would meet a row of Bob's if no rule held.

const PAGE_INFO = 'pageInfo { hasNextPage hasPreviousPage startCursor endCursor }';
const STATS = '{ count min max sum avg }';
const EXPLAIN = 'explain { sql parameters plan indexes suggestions { collection path kind reason sql } }';
const INDEX = '{ name collection path kind unique bytes }';
const idOf = (...parts) => Buffer.from(JSON.stringify(parts)).toString('base64url');

/** Each part of a connection by itself, so that none hides behind another. */
function connection(name, field, row, subject) {
  return {
    [`${name}: rows`]: `{ ${field} { nodes { ${row} } edges { cursor node { id } } ${PAGE_INFO} } }`,
    [`${name}: count`]: `{ ${field} { totalCount } }`,
    [`${name}: estimate`]: `{ ${field} { estimatedCount } }`,
    [`${name}: facet`]: `{ ${field} { facet(${subject}) { value count facet(${subject}) { count } stats(${subject}) ${STATS} } } }`,
    [`${name}: stats`]: `{ ${field} { stats(${subject}) ${STATS} } }`,
  };
}

function tree(name, one) {
  return {
    [`${name}: one`]: `{ ${one('b')} { key } }`,
    [`${name}: parent`]: `{ ${one('a-under-b')} { parent { key } } }`,
    [`${name}: ancestors`]: `{ ${one('a-under-b')} { ancestors { key } } }`,
    [`${name}: depth`]: `{ ${one('a-under-b')} { depth } }`,
    [`${name}: children`]: `{ ${one('a')} { children { totalCount nodes { key } facet(path: "n") { value } } } }`,
    [`${name}: descendants`]: `{ ${one('a')} { descendants { totalCount nodes { key } } } }`,
  };
}

const COLUMNS = 'id collection key tags version createdAt updatedAt parentKey';

export const reads = {
  ...connection('documents', 'documents(collection: "notes")', `${COLUMNS} data`, 'path: "n"'),
  ...connection('every collection', 'documents', 'key', 'path: "n"'),
  ...connection('typed', 'notes', `${COLUMNS} data { owner n } dataJson`, 'path: "n"'),
  ...connection('projects', 'projects', 'id n owner', 'field: N'),
  ...connection('tasks', 'tasks', 'id n owner projectN', 'field: N'),
  ...tree('tree', (key) => `document(collection: "notes", key: "${key}")`),
  ...tree('typed tree', (key) => `note(key: "${key}")`),
  'a filter':
    '{ documents(collection: "notes", where: { data: { path: "owner", equals: "bob" } }) { nodes { key } } }',
  'a filter with or and not':
    '{ documents(collection: "notes", where: { or: [{ key: { equals: "a" } }, { not: { key: { equals: "a" } } }] }) { totalCount } }',
  'the end of an order':
    '{ documents(collection: "notes", orderBy: { path: "n" }, first: 3) { pageInfo { hasNextPage } } }',
  'a collection with no rule': '{ documents(collection: "vault") { nodes { key } } }',
  'node of a document': `{ node(id: "${idOf('Document', 'notes', 'b')}") { id } }`,
  'node of a typed document': `{ node(id: "${idOf('Note', 'notes', 'b')}") { id } }`,
  'nodes of tables': `{ nodes(ids: ["${idOf('Project', '2')}", "${idOf('Task', '2')}"]) { id } }`,
  collections: '{ collections { name description dataSchema tagsSchema typeName } }',
  'a collection of hidden documents': '{ collection(name: "memos") { name } }',
  'the definition of a collection with no rule': '{ collection(name: "vault") { description } }',
  "a collection's count": '{ collection(name: "notes") { count } }',
  shape: '{ collection(name: "notes") { shape { path types share examples } } }',
  'inferred schema': '{ collection(name: "notes") { inferredSchema } }',
  'one row': '{ project(n: 2) { n } task(n: 2) { n } }',
  'a relation to one': '{ task(n: 3) { project { n } } }',
  'a relation to many': '{ project(n: 1) { tasks { totalCount nodes { n } } } }',
  'a filter across a relation to one':
    '{ tasks(where: { project: { owner: { equals: "bob" } } }) { nodes { n } } }',
  some: '{ projects(where: { tasks: { some: { owner: { equals: "bob" } } } }) { nodes { n } } }',
  every:
    '{ projects(where: { n: { equals: 1 }, tasks: { every: { owner: { equals: "ann" } } } }) { nodes { n } } }',
  none: '{ projects(where: { n: { equals: 1 }, tasks: { none: { owner: { equals: "bob" } } } }) { nodes { n } } }',
  'a filter two relations away':
    '{ tasks(where: { project: { tasks: { some: { n: { equals: 2 } } } } }) { nodes { n } } }',
};

const TAG = 'update: { tags: { add: ["x"] } }';
const ANNS = 'data: { owner: "ann" }';
const BOBS = 'where: { key: { equals: "b" } }';

/** These answer as if Bob's rows did not exist. */
export const blindWrites = {
  updateDocument: `updateDocument(collection: "notes", key: "b", ${TAG}) { key }`,
  'updateDocument with a version': `updateDocument(collection: "notes", key: "b", ifVersion: 7, ${TAG}) { key }`,
  'an edit that cannot apply':
    'updateDocument(collection: "notes", key: "b", update: { data: { path: "owner", increment: 1 } }) { key }',
  updateDocuments: `updateDocuments(collection: "notes", ${BOBS}, ${TAG}) { count }`,
  deleteDocument: 'deleteDocument(collection: "notes", key: "b") { key }',
  deleteDocuments: `deleteDocuments(collection: "notes", ${BOBS}, cascade: true) { count }`,
  'a new child': `createDocument(input: { collection: "notes", key: "new", ${ANNS}, parentKey: "b" }) { key }`,
  'an upserted child': `upsertDocuments(inputs: { collection: "notes", key: "new", ${ANNS}, parentKey: "b" }) { outcome document { key } }`,
  'a moved child': 'updateDocument(collection: "notes", key: "a", update: { parentKey: "b" }) { key }',
  updateNote: `updateNote(key: "b", ${TAG}) { key }`,
  updateNotes: `updateNotes(${BOBS}, ${TAG}) { count }`,
  deleteNote: 'deleteNote(key: "b") { key }',
  deleteNotes: `deleteNotes(${BOBS}) { count }`,
  updateProject: 'updateProject(n: 2, update: { owner: "ann" }) { n }',
  'an empty update': 'updateProject(n: 2, update: {}) { owner }',
  updateTask: 'updateTask(n: 2, update: { owner: "ann" }) { n }',
  deleteProject: 'deleteProject(n: 4) { n }',
  deleteTask: 'deleteTask(n: 2) { n }',
  'a new row that refers': 'createTask(input: { n: 9, owner: "ann", projectN: 2 }) { n }',
  'a changed reference': 'updateTask(n: 1, update: { projectN: 2 }) { n }',
};

const onto = (onConflict) =>
  `upsertDocuments(onConflict: ${onConflict}, inputs: [{ collection: "notes", key: "new", ${ANNS} }, { collection: "notes", key: "b", ${ANNS} }]) { document { data } }`;

export const forbidden = {
  'creating over': `createDocument(input: { collection: "notes", key: "b", ${ANNS} }) { key }`,
  replacing: onto('REPLACE'),
  merging: onto('MERGE'),
  skipping: onto('SKIP'),
  'a cascade': 'deleteDocument(collection: "notes", key: "a", cascade: true) { key }',
  'a bulk cascade':
    'deleteDocuments(collection: "notes", where: { key: { equals: "a" } }, cascade: true) { count }',
  "creating in Bob's name": 'createDocument(input: { collection: "notes", data: { owner: "bob" } }) { key }',
  "upserting in Bob's name":
    'upsertDocuments(inputs: { collection: "notes", key: "a", data: { owner: "bob" } }) { outcome }',
  'giving away':
    'updateDocument(collection: "notes", key: "a", update: { data: { path: "owner", set: "bob" } }) { key }',
  'giving away in bulk':
    'updateDocuments(collection: "notes", where: { key: { gte: "a" } }, update: { data: { path: "owner", unset: true } }) { count }',
  'a collection with no rule': `createDocument(input: { collection: "vault", ${ANNS} }) { key }`,
  createNote: 'createNote(input: { data: { owner: "bob" } }) { key }',
  upsertNotes: `upsertNotes(inputs: { key: "b", ${ANNS} }) { outcome document { key } }`,
  createProject: 'createProject(input: { n: 9, owner: "bob" }) { n }',
  'giving a row away': 'updateTask(n: 1, update: { owner: "bob" }) { n }',
  defineCollection: 'defineCollection(input: { name: "notes", description: "Mine" }) { name }',
  dropCollection: 'dropCollection(name: "notes") { count }',
  createIndex: `createIndex(input: { collection: "notes", path: "n" }) ${INDEX}`,
  dropIndex: 'dropIndex(name: "any")',
};

export const adminReads = [
  ...['documents', 'notes', 'projects', 'tasks'].map((field) => `{ ${field} { ${EXPLAIN} } }`),
  `{ collection(name: "notes") { indexes ${INDEX} } }`,
];

export const subscriptions = [
  'subscription { documentChanged(collection: "notes") { kind collection key matches document { key } } }',
  'subscription { noteChanged { kind collection key matches document { key } } }',
];

/** These tell of the caller and of the configuration, and read no row. */
export const ROWLESS = /^(Caller|FormField|Served\w+)\.|^Query\.(caller|formFields|servedTables)$/;
