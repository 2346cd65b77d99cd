import { hasCode } from '../api/client.js';

/** A server tells its limit `pageSize` only by refusing a larger page. */
let largestPage = Number.POSITIVE_INFINITY;

export function allowedSize(wanted: number): number {
  return Math.min(wanted, largestPage);
}

/** Asks for `wanted` rows or buckets, or for as many as the server allows. */
export async function withAllowedSize<Answer>(
  wanted: number,
  ask: (size: number) => Promise<Answer>,
): Promise<Answer> {
  try {
    return await ask(allowedSize(wanted));
  } catch (error) {
    const { limit, maximum } = hasCode(error, 'LIMIT_EXCEEDED') ? error.extensions : {};
    if (limit !== 'pageSize' || typeof maximum !== 'number') throw error;
    largestPage = maximum;
    return ask(allowedSize(wanted));
  }
}
