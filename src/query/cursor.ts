import { crc32 } from 'node:zlib';
import { isStorableText } from '../json/text.js';
import type { Model } from './model.js';
import type { SortKey } from './order.js';
import type { Scope } from './scope.js';

/** A row's sort values as PostgreSQL printed them, so no digit or microsecond is lost. */
export type Position = readonly (string | null)[];

export interface Cursors {
  encode(position: Position): string;
  decode(cursor: string, scope: Scope): Position;
}

const FINGERPRINT_LENGTH = 7;

export function cursorsFor(model: Model, keys: readonly SortKey[]): Cursors {
  const order = keys.map((key) => [key.identity, key.descending, key.nullable && key.nullsFirst]);
  const fingerprint = crc32(JSON.stringify([model.name, order]))
    .toString(36)
    .padStart(FINGERPRINT_LENGTH, '0');
  return {
    encode: (position) => encodeTexts([fingerprint + checksum(position), ...position]),
    decode(cursor, scope) {
      const [mark, ...position] = decodeTexts(cursor) ?? [];
      const isWhole = mark?.slice(FINGERPRINT_LENGTH) === checksum(position);
      if (isWhole && !mark?.startsWith(fingerprint)) {
        throw scope.invalid(
          'cursor',
          cursor,
          'it comes from another order; use the same orderBy, or start again',
        );
      }
      const fits =
        position.length === keys.length &&
        keys.every((key, index) => key.nullable || position[index] !== null);
      if (!isWhole || !fits)
        throw scope.invalid('cursor', cursor, 'expected a cursor that this connection returned');
      return position;
    },
  };
}

/** A damaged value would otherwise move the page in silence, or fail in PostgreSQL with no word of the cursor. */
function checksum(position: Position): string {
  return crc32(JSON.stringify(position)).toString(36);
}

export function encodeTexts(texts: Position): string {
  return Buffer.from(JSON.stringify(texts)).toString('base64url');
}

/** Undefined for anything that `encodeTexts` did not write. */
export function decodeTexts(encoded: string): Position | undefined {
  let texts: unknown;
  try {
    texts = JSON.parse(Buffer.from(encoded, 'base64url').toString());
  } catch {
    return undefined;
  }
  const isText = (item: unknown): item is string | null =>
    item === null || (typeof item === 'string' && isStorableText(item));
  return Array.isArray(texts) && texts.every(isText) && encodeTexts(texts) === encoded ? texts : undefined;
}
