/** A place in PostgreSQL's write-ahead log. A replica that has replayed up to it has every commit before it. */
export type Position = bigint;

/** Beyond any that a replica reaches. */
export const LAST_POSITION: Position = 2n ** 64n - 1n;

/** Reads PostgreSQL's form, such as `16/B374D848`. */
export function parsePosition(text: string | null | undefined): Position | undefined {
  const [, high, low] = /^([0-9a-f]{1,8})\/([0-9a-f]{1,8})$/i.exec(text ?? '') ?? [];
  return high && low ? (BigInt(`0x${high}`) << 32n) | BigInt(`0x${low}`) : undefined;
}

export function formatPosition(position: Position): string {
  return `${(position >> 32n).toString(16)}/${(position & 0xffff_ffffn).toString(16)}`.toUpperCase();
}
