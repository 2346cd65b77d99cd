import { isSpecifiedScalarType, printSchema } from 'graphql';
import { expect, test } from 'vitest';
import { buildSchema } from '../src/graphql/schema.js';
import { documentModel } from '../src/store/documents/model.js';
import { filterReference } from './support/filter-reference.js';

const schema = buildSchema();

test('schema/schema.graphql is current', async () => {
  await expect(`${printSchema(schema)}\n`).toMatchFileSnapshot('../schema/schema.graphql');
});

test('docs/filter-reference.md is current', async () => {
  await expect(filterReference(documentModel.filter.type)).toMatchFileSnapshot('../docs/filter-reference.md');
});

test('every type, field, argument and enum value has a description', () => {
  const partsOf = (part) => part.args ?? part.getValues?.() ?? Object.values(part.getFields?.() ?? {});
  const undescribed = (part, name) => [
    ...(part.description ? [] : [name]),
    ...partsOf(part).flatMap((inner) => undescribed(inner, `${name}.${inner.name}`)),
  ];
  const types = Object.values(schema.getTypeMap()).filter(
    (type) => !type.name.startsWith('__') && !isSpecifiedScalarType(type),
  );
  expect(types.flatMap((type) => undescribed(type, type.name))).toEqual([]);
});
