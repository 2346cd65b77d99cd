import { z } from 'zod';

export interface AuthConfig {
  /** Where the issuer publishes its public keys. Left out: tokens are signed with a shared secret. */
  readonly jwksUrl?: string;
  /** What a token's `iss` must be. Required with `jwksUrl`. */
  readonly issuer?: string;
  /** What a token's `aud` must include. Required with `jwksUrl`. */
  readonly audience?: string;
  /** The claim that holds the role, or a list of roles. Default: `role`. */
  readonly roleClaim?: string;
  /** The role of a token that lacks that claim. Default: `authenticated`. */
  readonly defaultRole?: string;
}

export type Action = 'read' | 'write';

/** Lets a role at the rows of one `collection` or one `table`. */
export interface AccessRule {
  readonly role: string;
  /** A name, or `*` for every collection. */
  readonly collection?: string;
  /** `SCHEMA.NAME` of a table that is served. */
  readonly table?: string;
  readonly can: readonly Action[];
  /** A filter, in which `{ "$claim": "sub" }` may stand for an operand. Left out: every row. */
  readonly where?: object;
}

const name = z.string().min(1);

const jwksUrl = z
  .url({ protocol: /^https?$/ })
  .refine(
    (text) => /^(https:|http:\/\/(localhost|127(\.\d+){3}|\[::1\])(:\d+)?(\/|$))/i.test(text),
    'expected https, since whoever can change the keys on their way can sign any token',
  );

export const authSchema = z
  .strictObject({
    jwksUrl: jwksUrl.optional(),
    issuer: name.optional(),
    audience: name.optional(),
    roleClaim: name.default('role'),
    defaultRole: name.default('authenticated'),
  })
  .refine(
    (auth) => !auth.jwksUrl || (auth.issuer && auth.audience),
    'expected "issuer" and "audience" beside "jwksUrl", or tokens meant for other services would pass',
  );

export type FullAuthConfig = z.output<typeof authSchema>;

export const accessRuleSchema = z
  .strictObject({
    role: name,
    collection: name.optional(),
    table: name.optional(),
    can: z.array(z.enum(['read', 'write'])).min(1),
    where: z.looseObject({}).optional(),
  })
  .refine(
    (rule) => (rule.collection === undefined) !== (rule.table === undefined),
    'expected either "collection" or "table"',
  );
