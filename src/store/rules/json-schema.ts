import { Ajv, type ErrorObject, MissingRefError, type Options } from 'ajv';
import { Ajv2020 } from 'ajv/dist/2020.js';
import formats from 'ajv-formats';
import { badInput, messageOf, quote, RequestError } from '../../errors.js';
import { checkFormKeyword } from '../../form-config.js';
import { parsePointer, stepsOf } from '../../json/json-patch.js';
import { formatPath } from '../../json/path.js';
import { showJson } from '../../json/stringify.js';
import { isObject, type Json, member } from '../../json/value.js';
import { asRoot, plainCopy, withExactKeywords } from './exact-keywords.js';
import { timedFormat, timedRegExp, withBoundedPatterns } from './patterns.js';

export interface SchemaFault {
  /** Within the value that was checked, such as `items[2].sku`. Empty for the whole value. */
  readonly path: string;
  readonly keyword: string;
  readonly message: string;
  /** The choices of an `enum` or a `const`. */
  readonly allowed?: Json[];
}

export type Validator = (value: Json) => SchemaFault[];

export const DRAFT_2020 = 'https://json-schema.org/draft/2020-12/schema';
const DRAFT_07 = 'http://json-schema.org/draft-07/schema';

const options: Options = { allErrors: true, strict: false, ownProperties: true, logger: false };
const drafts = new Map([
  [DRAFT_2020, Ajv2020],
  [DRAFT_07, Ajv],
]);
const metaValidators = new Map<string, Ajv | Ajv2020>();

/** Compiles JSON Schema 2020-12 or draft-07. `at` is the schema's place in the input. */
export function compileSchema(schema: Json, at: string): Validator {
  const refuse = (reason: string): never => {
    throw badInput('JSON Schema', at, reason);
  };
  const plain = plainCopy(schema);
  if (typeof plain !== 'boolean' && !isObject(plain))
    return refuse(`expected an object, not ${showJson(schema)}`);
  const named = (isObject(schema) ? member(schema, '$schema') : undefined) ?? DRAFT_2020;
  const [draft, Draft] =
    [...drafts].find(
      ([uri]) => typeof named === 'string' && withoutDecoration(uri) === withoutDecoration(named),
    ) ?? refuse(`expected $schema to be ${DRAFT_2020} or ${DRAFT_07}`);
  // With `$async`, Ajv would answer with a promise, which passes for true.
  if (isObject(plain) && plain.$async) refuse('$async is not part of JSON Schema');

  const meta = metaValidators.get(draft) ?? withExactKeywords(new Draft(options));
  metaValidators.set(draft, meta);
  if (!meta.validate(draft, plain)) refuse(meta.errorsText(meta.errors?.slice(0, 1), { dataVar: 'schema' }));

  // An instance of its own, that knows no other schema, leaves a $ref nowhere to go.
  const ajv = withExactKeywords(
    new Draft({ ...options, meta: false, validateSchema: false, code: { regExp: timedRegExp } }),
  );
  formats.default(ajv);
  for (const [name, format] of Object.entries(ajv.formats))
    if (format) ajv.addFormat(name, timedFormat(format));
  // Ajv refuses this word of draft-04, which later drafts pass over like any that they do not know.
  ajv.removeKeyword('id');
  ajv.addKeyword({ keyword: 'x-form', code: ({ schema, it }) => checkFormKeyword(schema, it.errSchemaPath) });
  allowForOddKeys(plain);
  try {
    const validate = ajv.compile(plain);
    const validator: Validator = (value) => {
      const { data, ...place } = asRoot(value);
      try {
        validate(data, { ...place, instancePath: '', rootData: place.parentData, dynamicAnchors: {} });
      } catch (error) {
        if (error instanceof RangeError) refuse('a $ref leads back to itself without end');
        throw error;
      }
      return (validate.errors ?? []).flatMap((error) => toFault(error, value));
    };
    for (const probe of [null, 0, '', [], {}]) validator(probe);
    const hasPatterns = /"(pattern|patternProperties|format)":/.test(JSON.stringify(plain));
    return hasPatterns ? (value) => withBoundedPatterns(() => validator(value)) : validator;
  } catch (error) {
    if (error instanceof RequestError) throw error;
    if (error instanceof MissingRefError)
      return refuse(`the $ref ${quote(error.missingRef)} must point inside the schema`);
    return refuse(messageOf(error));
  }
}

/** Ajv passes over a property named `__proto__`, and would follow a $ref to `#/constructor`. */
function allowForOddKeys(part: unknown): void {
  if (Array.isArray(part)) part.forEach(allowForOddKeys);
  if (!isObject(part)) return;
  Object.setPrototypeOf(part, null);
  Object.values(part).forEach(allowForOddKeys);
  const { properties, patternProperties } = part;
  const [, skipped] =
    Object.entries(isObject(properties) ? properties : {}).find(([key]) => key === '__proto__') ?? [];
  if (skipped === undefined) return;
  part.patternProperties = {
    '^(__proto__)$': skipped,
    ...(isObject(patternProperties) && patternProperties),
  };
}

function withoutDecoration(uri: string): string {
  return uri.replace(/^https?:|#$/g, '');
}

function toFault(
  { instancePath, keyword, message = 'is not allowed', params, propertyName }: ErrorObject,
  value: Json,
): SchemaFault[] {
  // These only repeat the faults that they wrap.
  if (keyword === 'if' || keyword === 'propertyNames') return [];
  const extra: string | undefined = params.additionalProperty ?? params.unevaluatedProperty;
  const key: string | undefined = params.missingProperty ?? extra ?? propertyName;
  const path = formatPath([
    ...stepsOf(value, parsePointer(instancePath)),
    ...(key === undefined ? [] : [key]),
  ]);
  if (keyword === 'required') return [{ path, keyword, message: 'is required' }];
  if (extra !== undefined || keyword === 'false schema')
    return [{ path, keyword, message: 'is not allowed' }];
  return [
    {
      path,
      keyword,
      message: propertyName === undefined ? message : `is a key that ${message}`,
      allowed: params.allowed,
    },
  ];
}
