import { CompactSign } from 'jose';
import { stringifyJson } from '../../src/json/stringify.js';
import { clientOf } from './server.js';

export const jwtSecret = 'a secret that only the tests know, 0123456789';

/** A token that is good for an hour, unless `claims` has its own `exp`. */
export function tokenFor(claims, secret = jwtSecret) {
  const payload = stringifyJson({ exp: Math.floor(Date.now() / 1000) + 3600, ...claims });
  return new CompactSign(Buffer.from(payload)).setProtectedHeader({ alg: 'HS256' }).sign(Buffer.from(secret));
}

/** A client of `server` that sends a token with these claims. */
export async function signIn(server, claims) {
  const headers = { authorization: `Bearer ${await tokenFor(claims)}` };
  return { url: server.url, headers, ...clientOf(() => server.url, headers) };
}
