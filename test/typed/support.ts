import { buildClientSchema, getIntrospectionQuery } from 'graphql';

export const DEFINE = 'mutation ($input: CollectionInput!) { defineCollection(input: $input) { typeName } }';

export function define(api, input) {
  return api.data(DEFINE, { input });
}

/** Stores the documents in a new collection, serves it as `typeName`, and returns its name. */
export async function typedCollection(api, typeName, documents, dataSchema?) {
  const name = await api.collectionOf(documents);
  await define(api, { name, typeName, dataSchema });
  return name;
}

export async function schemaOf(api) {
  return buildClientSchema(await api.data(getIntrospectionQuery()));
}

/** `{ field: 'Type' }` for an object or an input, and the names of the values of an enum. */
export function membersOf(schema, typeName) {
  const type = schema.getType(typeName);
  if (!type.getFields) return type.getValues().map(({ name }) => name);
  return Object.fromEntries(Object.values(type.getFields()).map(({ name, type }) => [name, String(type)]));
}

export function errorsOf({ errors }) {
  return errors.map(({ path, message }) => [path.join('.'), message]);
}
