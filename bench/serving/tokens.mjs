import { randomBytes } from 'node:crypto';
import { SignJWT } from 'jose';

export const SECRET = randomBytes(32).toString('hex');

export async function bearer(claims) {
  const token = new SignJWT(claims).setProtectedHeader({ alg: 'HS256' }).setExpirationTime('1h');
  return { authorization: `Bearer ${await token.sign(Buffer.from(SECRET))}` };
}
