import type { Plugin } from 'graphql-yoga';
import { LRUCache } from 'lru-cache';
import { RequestError } from '../../errors.js';
import type { Context } from '../../graphql/context.js';
import type { Access } from '../../query/access/access.js';
import { ANONYMOUS, accessFor } from '../../query/access/policy.js';
import type { Store } from '../../store/store.js';
import { httpError } from '../request-parser.js';
import { badToken, EXPIRED, type VerifyToken } from './tokens.js';

export interface Authentication {
  readonly isOn: boolean;
  /** What the sender of this `Authorization` header may do. Rejects a bad one. */
  accessOf(authorization: string | null): Promise<Access>;
}

/** How long a token is trusted without a new look at its signature. */
const REMEMBERED_MILLISECONDS = 60_000;

export function createAuthentication(store: Store, verify: VerifyToken | undefined): Authentication {
  if (!verify) return { isOn: false, accessOf: async () => store.access };
  const { rules, settings } = store;
  const anonymous = accessFor({ roles: [ANONYMOUS], claims: {} }, rules, settings);
  const verified = new LRUCache<string, Access>({
    maxSize: 4_000_000,
    sizeCalculation: (_access, header) => header.length,
    ttl: REMEMBERED_MILLISECONDS,
  });
  const identify = async (header: string): Promise<Access> => {
    const token = /^Bearer +(\S+)$/i.exec(header)?.[1];
    if (!token) throw badToken('the header must be "Authorization: Bearer TOKEN"');
    const access = accessFor(await verify(token), rules, settings);
    verified.set(header, access);
    return access;
  };
  return {
    isOn: true,
    async accessOf(header) {
      if (header === null) return anonymous;
      const access = verified.get(header) ?? (await identify(header));
      if ((access.caller.expiresAt ?? 0) <= Date.now()) throw badToken(EXPIRED);
      return access;
    },
  };
}

const outcomes = new WeakMap<Request, Access | RequestError>();

/** The subject of the request's token, if that is good. Known from `useAuthentication`'s `onRequest` on. */
export function subjectOf(request: Request): string | undefined {
  const outcome = outcomes.get(request);
  return outcome instanceof RequestError ? undefined : outcome?.caller.subject;
}

/** Gives each operation a store that applies its caller's rules. */
export function useAuthentication(store: Store, authentication: Authentication): Plugin<Context> {
  if (!authentication.isOn) return { onContextBuilding: ({ extendContext }) => extendContext({ store }) };
  const requireAccess = (request: Request): Access => {
    const outcome = outcomes.get(request);
    if (!outcome) throw new Error('A request was not authenticated.');
    if (outcome instanceof RequestError) throw httpError(outcome.code === 'UNAVAILABLE' ? 503 : 401, outcome);
    return outcome;
  };
  return {
    // A bad token is refused a step later, so that the rate limit counts it and the health routes ignore it.
    async onRequest({ request }) {
      const outcome = await authentication
        .accessOf(request.headers.get('authorization'))
        .catch((error: unknown) => {
          if (error instanceof RequestError) return error;
          throw error;
        });
      outcomes.set(request, outcome);
    },
    onRequestParse({ request }) {
      requireAccess(request);
    },
    onContextBuilding({ context, extendContext }) {
      extendContext({ store: { ...store, access: requireAccess(context.request) } });
    },
    onResponse({ response }) {
      if (response.status === 401) response.headers.set('www-authenticate', 'Bearer error="invalid_token"');
    },
  };
}
