import { CompactSign, createRemoteJWKSet, errors, type JWTVerifyOptions, jwtVerify } from 'jose';
import { authSchema, type FullAuthConfig } from '../../access-config.js';
import type { FullConfig } from '../../config.js';
import { quote, RequestError, SetupError } from '../../errors.js';
import { parseJson } from '../../json/parse.js';
import { stringifyJson } from '../../json/stringify.js';
import { isNumber, isObject, type JsonObject, numberText } from '../../json/value.js';
import { claimAt } from '../../query/access/claims.js';
import type { Identity } from '../../query/access/policy.js';

/** Rejects with `UNAUTHENTICATED`, or with `UNAVAILABLE` while the issuer's keys cannot be fetched. */
export type VerifyToken = (token: string) => Promise<Identity>;

/** As long as the hash. A shorter secret can be guessed from one token. */
const SECRET_BYTES = 32;
const SHARED_ALGORITHMS = ['HS256', 'HS384', 'HS512'];

/** Undefined for a server with no authentication. A half-made set-up is an error, never an open server. */
export function createVerifier(
  { auth: given, access }: FullConfig,
  secret: string | undefined,
): VerifyToken | undefined {
  if (secret === undefined && !given?.jwksUrl) {
    if (!given && !access) return undefined;
    throw new SetupError(
      `The configuration has "${given ? 'auth' : 'access'}", but nothing to verify tokens with. Set JSONBQL_JWT_SECRET (in the library, jwtSecret) or auth.jwksUrl.`,
    );
  }
  if (secret !== undefined && given?.jwksUrl)
    throw new SetupError('Both a JWT secret and auth.jwksUrl are set. Keep one.');

  const auth = given ?? authSchema.parse({});
  const options: JWTVerifyOptions = { issuer: auth.issuer, audience: auth.audience, requiredClaims: ['exp'] };
  const verify = auth.jwksUrl ? withPublishedKeys(auth.jwksUrl, options) : withSecret(keyOf(secret), options);
  return async (token) => {
    await verify(token).catch((error: unknown) => {
      throw error instanceof RequestError ? error : badToken(reasonOf(error));
    });
    return identityOf(token, auth);
  };
}

function withSecret(key: Uint8Array, options: JWTVerifyOptions): (token: string) => Promise<unknown> {
  return (token) => jwtVerify(token, key, { ...options, algorithms: SHARED_ALGORITHMS });
}

function withPublishedKeys(url: string, options: JWTVerifyOptions): (token: string) => Promise<unknown> {
  const keys = createRemoteJWKSet(new URL(url));
  const tokensFault = [errors.JWKSNoMatchingKey, errors.JWKSMultipleMatchingKeys, errors.JOSENotSupported];
  const keyFor = (...args: Parameters<typeof keys>): ReturnType<typeof keys> =>
    keys(...args).catch((error: unknown) => {
      if (tokensFault.some((kind) => error instanceof kind)) throw error;
      const failure = new RequestError(
        'UNAVAILABLE',
        "The issuer's keys cannot be fetched; try again in a moment.",
      );
      // Not its message, which may quote a URL that holds a password.
      failure.cause = error instanceof errors.JOSEError ? error.code : 'The request to auth.jwksUrl failed.';
      throw failure;
    });
  return (token) => jwtVerify(token, keyFor, options);
}

function keyOf(secret = ''): Uint8Array {
  const key = new TextEncoder().encode(secret);
  if (key.length >= SECRET_BYTES) return key;
  throw new SetupError(
    `The JWT secret must have at least ${SECRET_BYTES} bytes. Make one with "openssl rand -base64 32", and put it in JSONBQL_JWT_SECRET.`,
  );
}

export function badToken(reason: string): RequestError {
  return new RequestError('UNAUTHENTICATED', `The token is refused: ${reason}.`);
}

export const EXPIRED = 'it has expired';

function reasonOf(error: unknown): string {
  if (error instanceof errors.JWTExpired) return EXPIRED;
  if (error instanceof errors.JWTClaimValidationFailed) {
    if (error.claim === 'nbf') return 'it is not valid yet';
    return `its claim ${quote(error.claim)} is ${error.reason === 'missing' ? 'missing' : 'not what this server expects'}`;
  }
  const isMalformed = error instanceof errors.JWSInvalid || error instanceof errors.JWTInvalid;
  return isMalformed ? 'it is not a JWT' : 'it is not signed with a key that this server trusts';
}

/** Parses the claims again, since jose rounds a long number, which may then be somebody else's id. */
function identityOf(token: string, { roleClaim, defaultRole }: FullAuthConfig): Identity {
  const parsed = parseJson(Buffer.from(token.split('.')[1] ?? '', 'base64url').toString());
  const claims = isObject(parsed) ? parsed : {};
  const named = [claimAt(claims, roleClaim) ?? []].flat();
  const roles = named.filter((role) => typeof role === 'string');
  if (roles.length < named.length)
    throw badToken(`its claim ${quote(roleClaim)} is not a role or a list of roles`);
  const { sub, exp } = claims;
  return {
    claims,
    roles: roles.length > 0 ? roles : [defaultRole],
    subject: isNumber(sub) ? numberText(sub) : typeof sub === 'string' ? sub : undefined,
    expiresAt: isNumber(exp) ? Number(numberText(exp)) * 1000 : 0,
  };
}

export interface TokenRequest {
  readonly role: string;
  readonly claims: JsonObject;
  readonly seconds: number;
}

/** A token that a server with this configuration and secret accepts. */
export function signToken(
  { role, claims, seconds }: TokenRequest,
  config: FullConfig,
  secret: string,
): Promise<string> {
  const { issuer, audience, roleClaim } = config.auth ?? authSchema.parse({});
  const iat = Math.floor(Date.now() / 1000);
  const payload = stringifyJson({
    iss: issuer,
    aud: audience,
    iat,
    exp: iat + seconds,
    ...claims,
    [roleClaim]: role,
  });
  return new CompactSign(Buffer.from(payload))
    .setProtectedHeader({ alg: 'HS256', typ: 'JWT' })
    .sign(keyOf(secret));
}
