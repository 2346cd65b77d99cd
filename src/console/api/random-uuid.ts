/** Stands in for `node:crypto`. Browsers offer their own `randomUUID` only over HTTPS and on localhost. */
export function randomUUID(): string {
  return crypto.getRandomValues(new Uint32Array(4)).join('-');
}
