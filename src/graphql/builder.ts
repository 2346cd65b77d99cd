import SchemaBuilder from '@pothos/core';
import type { Json } from '../json/value.js';
import type { Context } from './context.js';

interface UserTypes {
  Context: Context;
  DefaultFieldNullability: false;
  Scalars: {
    ID: { Input: string; Output: string };
    JSON: { Input: Json; Output: unknown };
    Path: { Input: Json; Output: string };
    Decimal: { Input: Json; Output: string };
    DateTime: { Input: Json; Output: string };
    BigInt: { Input: Json; Output: string };
    Integer: { Input: Json; Output: unknown };
    Date: { Input: Json; Output: string };
    Time: { Input: Json; Output: string };
    UUID: { Input: Json; Output: string };
    StringMap: { Input: Json; Output: unknown };
  };
}

export type Types = PothosSchemaTypes.ExtendDefaultTypes<UserTypes>;
export type Builder = PothosSchemaTypes.SchemaBuilder<Types>;

export function createBuilder(): Builder {
  return new SchemaBuilder<UserTypes>({ defaultFieldNullability: false });
}
