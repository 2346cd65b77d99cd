import { GraphQLError, Kind, print, type ValueNode } from 'graphql';
import { isNumber, type Json, type JsonObject, numberFromText, setMember } from '../json/value.js';
import type { CustomScalar, ScalarName } from '../query/input-type.js';
import type { Builder } from './builder.js';

// These scalars only carry their input. It is judged where it is used, since the error must give the input's
// path, which a scalar is not told.

const descriptions = {
  JSON: 'Any JSON value. Numbers keep every digit.',
  Path: 'A place in a JSON value: `"author.name"`, `"items[0].sku"`, `"items[-1]"`, `"items[*].sku"`, `"a[\\"odd.key\\"]"`, or a list such as `["odd.key", 0]`.',
  Decimal: 'An exact number. Send a number or a string that spells one. It is returned as a string.',
  DateTime:
    'An RFC 3339 time. A date alone is midnight, and a time with no offset is UTC. It is returned in UTC with microseconds, or from inside JSON as it was stored.',
  BigInt: 'A whole number of 64 bits. Send a number or a string. It is returned as a string.',
  Integer:
    'A whole number of any size, as a JSON number with every digit. A string that spells one may be sent too.',
  Date: 'A day, such as `"2026-03-01"`.',
  Time: 'A time of day with no zone, such as `"12:30:00"`.',
  UUID: 'A UUID, as a string.',
  StringMap: 'An object whose values are strings or null. Numbers and booleans are taken as strings.',
} as const satisfies Record<CustomScalar, string>;

export function isCustomScalar(name: ScalarName): name is CustomScalar {
  return name in descriptions;
}

export function addScalar(builder: Builder, name: CustomScalar): void {
  builder.scalarType(name, {
    description: descriptions[name],
    serialize: (value) => value,
    parseValue: toJson,
    parseLiteral: (node, variables) => literalToJson(node, variables ?? {}),
  });
}

/** Variables arrive as parsed JSON, so only the top needs a look. */
function toJson(value: unknown): Json {
  if (isJson(value)) return value;
  throw new GraphQLError(`Expected a JSON value, not ${typeof value}.`);
}

export function isJson(value: unknown): value is Json {
  return isNumber(value) || ['string', 'boolean', 'object'].includes(typeof value);
}

function literalToJson(node: ValueNode, variables: Readonly<Record<string, unknown>>): Json {
  switch (node.kind) {
    case Kind.NULL:
      return null;
    case Kind.INT:
    case Kind.FLOAT:
      return numberFromText(node.value);
    case Kind.STRING:
    case Kind.BOOLEAN:
      return node.value;
    case Kind.LIST:
      return node.values.map((item) => literalToJson(item, variables));
    case Kind.OBJECT: {
      const object: JsonObject = {};
      for (const field of node.fields)
        setMember(object, field.name.value, literalToJson(field.value, variables));
      return object;
    }
    case Kind.VARIABLE:
      // Validation has no variables yet. By the time it runs, an operation that lacks this one was refused.
      return Object.hasOwn(variables, node.name.value) ? toJson(variables[node.name.value]) : null;
    case Kind.ENUM:
      throw new GraphQLError(
        `Invalid value ${print(node)}: expected JSON, where text stands in double quotes.`,
        { nodes: node },
      );
  }
}
