import { SignJWT } from 'jose';

export const jwtSecret = 'a secret of the monitoring tests, and long enough';

export async function bearer(role, sub?) {
  const token = await new SignJWT({ role, sub })
    .setProtectedHeader({ alg: 'HS256' })
    .setExpirationTime('1h')
    .sign(new TextEncoder().encode(jwtSecret));
  return { authorization: `Bearer ${token}` };
}

export async function post({ url }, headers = {}, query = '{ __typename }', variables?) {
  const response = await fetch(url, {
    method: 'POST',
    headers: { 'content-type': 'application/json', ...headers },
    body: JSON.stringify({ query, variables }),
  });
  return { status: response.status, headers: response.headers, ...(await response.json()) };
}

export async function get({ url }, path, headers = {}) {
  const response = await fetch(new URL(path, url), { headers });
  return { status: response.status, headers: response.headers, text: await response.text() };
}
