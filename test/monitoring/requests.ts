import { tokenFor } from '../support/tokens.js';

export async function bearer(role, sub?) {
  return { authorization: `Bearer ${await tokenFor({ role, sub })}` };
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
