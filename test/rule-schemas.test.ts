import { expect, test } from 'vitest';
import { RawJson } from '../src/json/stringify.js';
import { useServer } from './support/server.js';
import { CREATE, DEFINE } from './support/writes.js';

const api = useServer();
const DRAFT_07 = '"$schema": "http://json-schema.org/draft-07/schema#"';
let collections = 0;

// Schemas and values are JSON text, which keeps every digit and every key.
async function expectToTellApart(schema, fit, unfit, path) {
  const collection = `ruled${++collections}`;
  await api.data(DEFINE, { input: { name: collection, dataSchema: new RawJson(schema) } });
  await api.data(CREATE, { input: { collection, data: new RawJson(fit) } });
  const error = await api.error(CREATE, { input: { collection, data: new RawJson(unfit) } });
  expect([error.code, error.faults[0].path]).toEqual(['VALIDATION_FAILED', path]);
}

test.each([
  ['{"multipleOf": 0.01}', '0.07', '0.075', ''],
  ['{"items": {"multipleOf": 0.01}}', '[19.99, 1e30, 1.100]', '[1, 19.990000000000000001]', '[1]'],
  ['{"maximum": 9007199254740992}', '9007199254740992', '9007199254740993', ''],
  ['{"exclusiveMinimum": 9007199254740992}', '9007199254740993', '9007199254740992', ''],
  ['{"minimum": 0, "exclusiveMaximum": 1e400}', '1e399', '-1e-400', ''],
  ['{"type": "integer"}', '1.0', '9007199254740993.5', ''],
  ['{"const": {"n": 9007199254740993}}', '{"n": 9007199254740993.0}', '{"n": 9007199254740992}', ''],
  [`{${DRAFT_07}, "enum": [9007199254740992, 9007199254740993]}`, '9007199254740993', '1', ''],
  ['{"uniqueItems": true}', '[9007199254740992, 9007199254740993]', '[1, 1.0]', ''],
  ['{"contains": {"minimum": 0.1}}', '[0, 0.1]', '[0.09999999999999999999]', '[0]'],
  ['{"propertyNames": {"enum": ["a"]}}', '{"a": 1}', '{"b": 1}', 'b'],
  ['{"properties": {"a/b.c": false}}', '{}', '{"a/b.c": 1}', '["a/b.c"]'],
  ['{"properties": {"0": {"maxLength": 1}}}', '{"0": "😀"}', '{"0": "ab"}', '0'],
  ['{"format": "email"}', '"a@example.com"', '"a@"', ''],
  ['{"format": "date"}', '"2024-02-29"', '"2026-02-29"', ''],
  ['{"format": "date-time"}', '"2026-03-01T01:00:00Z"', '"2026-03-01"', ''],
  ['{"format": "uuid"}', '"0198c5f2-7c3e-7000-8000-000000000000"', '"0198"', ''],
  ['{"prefixItems": [{"type": "string"}]}', '["a", 1]', '[1]', '[0]'],
  ['{"allOf": [{"properties": {"a": true}}], "unevaluatedProperties": false}', '{"a": 1}', '{"b": 1}', 'b'],
  ['{"if": {"required": ["a"]}, "then": {"required": ["b"]}}', '{}', '{"a": 1}', 'b'],
  [`{${DRAFT_07}, "items": [{"type": "string"}]}`, '["a", 1]', '[1]', '[0]'],
  [`{${DRAFT_07}, "dependencies": {"a": ["b"]}}`, '{"a": 1, "b": 1}', '{"a": 1}', 'b'],
  [
    `{${DRAFT_07}, "items": {"$ref": "#/definitions/n"}, "definitions": {"n": {"minimum": 1}}}`,
    '[1]',
    '[0]',
    '[0]',
  ],
  ['{"maximum": 1, "items": {"$ref": "#"}}', '[[1]]', '[[1, [1.0000000000000000001]]]', '[0][1][0]'],
  [
    '{"$id": "urn:example:a", "items": {"$ref": "urn:example:b"}, "$defs": {"b": {"$id": "urn:example:b", "const": 1}}}',
    '[1]',
    '[2]',
    '[0]',
  ],
  [
    '{"$id": "urn:example:a", "items": {"$ref": "#b"}, "$defs": {"b": {"$anchor": "b", "const": 2}}}',
    '[2]',
    '[1]',
    '[0]',
  ],
  ['{"id": "note", "x-widget": "slider", "minimum": 1}', '1', '0', ''],
  ['{"items": {"type": "string", "nullable": true}}', '[null]', '[1]', '[0]'],
])('%s takes %s and refuses %s', expectToTellApart);

const oddKeyCases = [
  ['{"required": ["KEY"]}', '{"KEY": 1}', '{}', 'KEY'],
  ['{"properties": {"KEY": {"maximum": 1}}}', '{}', '{"KEY": 2}', 'KEY'],
  ['{"properties": {"KEY": true}, "additionalProperties": false}', '{"KEY": 1}', '{"b": 1}', 'b'],
  ['{"properties": {"a": true}, "additionalProperties": false}', '{"a": 1}', '{"KEY": 1}', 'KEY'],
  ['{"properties": {"a": true}, "unevaluatedProperties": false}', '{"a": 1}', '{"KEY": 1}', 'KEY'],
  ['{"dependentRequired": {"KEY": ["b"]}}', '{}', '{"KEY": 1}', 'b'],
  ['{"uniqueItems": true}', '[{"KEY": 1}, {"KEY": 2}]', '[{"KEY": {}}, {"KEY": {}}]', ''],
  [`{${DRAFT_07}, "enum": [{"KEY": 1}, {"KEY": 2}]}`, '{"KEY": 2}', '{}', ''],
  ['{"$ref": "#/$defs/KEY", "$defs": {"KEY": {"const": 1}}}', '1', '2', ''],
];

test.each(
  ['__proto__', 'constructor', 'valueOf'].flatMap((key) =>
    oddKeyCases.map((texts) => texts.map((text) => text.replaceAll('KEY', key))),
  ),
)('%s takes %s and refuses %s', expectToTellApart);

test.each([
  ['"object"', 'expected an object, not "object"'],
  ['{"type": "text"}', 'schema/type must be one of ["array",'],
  ['{"multipleOf": 0}', 'schema/multipleOf must be > 0'],
  ['{"required": ["a", "a"]}', 'schema/required must not have the same item twice'],
  ['{"pattern": "("}', 'Invalid regular expression'],
  ['{"$schema": "http://json-schema.org/draft-04/schema#"}', 'expected $schema to be'],
  ['{"$async": true}', '$async is not part of JSON Schema'],
  ['{"$ref": "#"}', 'a $ref leads back to itself without end'],
  ['{"$ref": "#/$defs/missing"}', 'must point inside the schema'],
  ['{"$ref": "#/constructor"}', 'must point inside the schema'],
  ['{"$ref": "other.json"}', 'must point inside the schema'],
  ['{"$ref": "urn:example:b"}', 'must point inside the schema'],
  ['{"$ref": "https://json-schema.org/draft/2020-12/schema"}', 'must point inside the schema'],
])('the schema %s is refused', async (schema, reason) => {
  expect(await api.error(DEFINE, { input: { name: 'refused', dataSchema: new RawJson(schema) } })).toEqual({
    code: 'BAD_USER_INPUT',
    message: expect.stringContaining(reason),
    inputPath: 'input.dataSchema',
  });
});

test('a schema and its choices come back with every digit', async () => {
  const schema = '{"enum":[9007199254740993,1.10]}';
  expect(await api.text(DEFINE, { input: { name: 'digits', dataSchema: new RawJson(schema) } })).toContain(
    schema,
  );
  expect(await api.text(CREATE, { input: { collection: 'digits', data: 1 } })).toContain(
    '"allowed":[9007199254740993,1.10]',
  );
});
