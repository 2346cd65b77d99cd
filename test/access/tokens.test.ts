import { once } from 'node:events';
import { createServer } from 'node:http';
import { exportJWK, generateKeyPair, SignJWT, UnsecuredJWT } from 'jose';
import { describe, expect, onTestFinished, test } from 'vitest';
import { failure, useCommand } from '../support/command.js';
import { clientOf, startServer, useServer } from '../support/server.js';
import { jwtSecret, tokenFor } from '../support/tokens.js';

const auth = { issuer: 'https://issuer.example', audience: 'notes' };
const api = useServer({ jwtSecret, auth: { ...auth, roleClaim: 'app.role', defaultRole: 'user' } });
const good = { iss: auth.issuer, aud: auth.audience };
const ROLES = '{ caller { roles } }';

const bearing = ({ url }, token) => clientOf(() => url, { authorization: `Bearer ${token}` });
const rolesOf = async (client) => (await client.data(ROLES)).caller.roles;

test('the role comes from the claim that is configured, or is the default, or with no token anonymous', async () => {
  expect(await rolesOf(bearing(api, await tokenFor({ ...good, app: { role: 'editor' } })))).toEqual([
    'editor',
  ]);
  expect(await rolesOf(bearing(api, await tokenFor({ ...good, role: 'admin' })))).toEqual(['user']);
  expect(await rolesOf(api)).toEqual(['anonymous']);
});

const UNTRUSTED = 'it is not signed with a key that this server trusts';
const bearer = async (claims, secret?) => `Bearer ${await tokenFor({ ...good, ...claims }, secret)}`;

test.each([
  ['another secret', () => bearer({}, 'x'.repeat(32)), UNTRUSTED],
  ['no signature', () => `Bearer ${new UnsecuredJWT(good).setExpirationTime('1h').encode()}`, UNTRUSTED],
  ['a past expiry', () => bearer({ exp: 1 }), 'it has expired'],
  ['no expiry', () => bearer({ exp: undefined }), 'its claim "exp" is missing'],
  ['a later start', () => bearer({ nbf: 2 ** 32 }), 'it is not valid yet'],
  ['another issuer', () => bearer({ iss: 'x' }), 'its claim "iss" is not what this server expects'],
  ['another audience', () => bearer({ aud: ['x'] }), 'its claim "aud" is not what this server expects'],
  [
    'a number for a role',
    () => bearer({ app: { role: 1 } }),
    'its claim "app.role" is not a role or a list of roles',
  ],
  ['no form', () => 'Bearer undefined', 'it is not a JWT'],
  ['another scheme', () => 'Basic YTpi', 'the header must be "Authorization: Bearer TOKEN"'],
  ['an empty header', () => '', 'the header must be "Authorization: Bearer TOKEN"'],
])('a token with %s is refused, and not logged', async (_name, header, reason) => {
  const authorization = await header();
  const response = await fetch(`${api.url}?query=${encodeURIComponent(ROLES)}`, {
    headers: { authorization },
  });
  expect([response.status, response.headers.get('www-authenticate')]).toEqual([
    401,
    'Bearer error="invalid_token"',
  ]);
  expect(await response.json()).toEqual({
    errors: [{ message: `The token is refused: ${reason}.`, extensions: { code: 'UNAUTHENTICATED' } }],
  });
  expect(JSON.stringify(api.logs)).not.toMatch(/eyJ|YTpi|only the tests/);
});

test('a token that was accepted is refused once it expires', async () => {
  const client = bearing(api, await tokenFor({ ...good, exp: Math.ceil(Date.now() / 1000) + 2 }));
  expect(await rolesOf(client)).toEqual(['user']);
  await expect
    .poll(async () => (await client.request(ROLES)).errors?.[0].extensions.code, { timeout: 20_000 })
    .toBe('UNAUTHENTICATED');
});

test('with a JWKS URL, only the published keys are trusted, and a failure to fetch them is no refusal', async () => {
  const [ours, others] = [await generateKeyPair('ES256'), await generateKeyPair('ES256')];
  const keys = [{ ...(await exportJWK(ours.publicKey)), kid: 'one' }];
  let isUp = false;
  const issuer = createServer((_request, response) =>
    response.writeHead(isUp ? 200 : 500).end(JSON.stringify({ keys })),
  );
  await once(issuer.listen(0, '127.0.0.1'), 'listening');
  const jwksUrl = `http://127.0.0.1:${issuer.address().port}/keys`;
  const server = await startServer({ databaseUrl: api.database.url, auth: { ...auth, jwksUrl } });
  onTestFinished(() => server.close().finally(() => issuer.close()));
  const signed = async ({ privateKey }, kid) =>
    bearing(
      server,
      await new SignJWT({ ...good, role: 'user' })
        .setProtectedHeader({ alg: 'ES256', kid })
        .setExpirationTime('1h')
        .sign(privateKey),
    );

  const client = await signed(ours, 'one');
  expect(await client.error(ROLES)).toMatchObject({ code: 'UNAVAILABLE' });
  isUp = true;
  expect(await rolesOf(client)).toEqual(['user']);
  for (const refused of [
    await signed(others, 'one'),
    await signed(others, 'two'),
    bearing(server, await tokenFor(good)),
  ])
    expect(await refused.error(ROLES)).toEqual({
      code: 'UNAUTHENTICATED',
      message: `The token is refused: ${UNTRUSTED}.`,
    });
});

test.each([
  [{ access: [] }, 'The configuration has "access", but nothing to verify tokens with.'],
  [{ auth: {} }, 'The configuration has "auth", but nothing to verify tokens with.'],
  [{ jwtSecret: '' }, 'at least 32 bytes'],
  [{ jwtSecret: 'hush' }, 'at least 32 bytes'],
  [{ auth: { roleclaim: 'r' }, jwtSecret }, 'Unrecognized key: "roleclaim"'],
  [{ auth: { jwksUrl: 'https://issuer.example/keys' } }, 'expected "issuer" and "audience"'],
  [{ auth: { ...auth, jwksUrl: 'http://issuer.example/keys' } }, 'expected https'],
  [{ auth: { ...auth, jwksUrl: 'https://issuer.example/keys' }, jwtSecret }, 'Keep one.'],
])('the set-up %j is refused', async (options, message) => {
  const error = await startServer({ databaseUrl: api.database.url, ...options }).catch((failed) => failed);
  expect(error.message).toContain(message);
  expect(error.message).not.toMatch(/hush|only the tests/);
});

describe('the command', () => {
  const cli = useCommand();
  const env = { JSONBQL_JWT_SECRET: jwtSecret };

  test('makes a token that its server accepts', async () => {
    const where = { data: { path: 'teams', contains: { $claim: 'teams' } } };
    const access = [{ role: 'user', collection: 'notes', can: ['write'], where }];
    cli.write('auth.json', JSON.stringify({ auth: { ...auth, roleClaim: 'app.role' }, access }));
    const serve = cli.start('serve --port 0 --config auth.json', { env });
    const { stdout } = await cli.run(
      'token --config auth.json --role user --claim sub=a=b --claim teams:=[1] --expires-in 5m',
      { env },
    );
    const client = bearing(await serve.serving(), stdout.trim());
    expect(await client.data('{ caller { roles subject } }')).toEqual({
      caller: { roles: ['user'], subject: 'a=b' },
    });
    const create = (team) =>
      `mutation { createDocument(input: { collection: "notes", data: { teams: [${team}] } }) { version } }`;
    expect(await client.data(create(1))).toEqual({ createDocument: { version: 1 } });
    expect(await client.error(create(2))).toMatchObject({ code: 'FORBIDDEN' });
    const { exp, iat } = JSON.parse(Buffer.from(stdout.split('.')[1], 'base64url').toString());
    expect(exp - iat).toBe(300);
    expect((await serve.signal('SIGTERM')).stderr).not.toMatch(/eyJ|only the tests/);
  });

  test('makes no token without the secret', async () => {
    expect(await cli.run('token --role admin')).toEqual(
      failure("Set JSONBQL_JWT_SECRET to the server's secret."),
    );
  });
});
