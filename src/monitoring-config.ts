import { z } from 'zod';
import { LOG_LEVELS, type LogLevel } from './log.js';

export interface RateLimitConfig {
  /** How many requests one client may make at once, and regains over `seconds`. */
  readonly requests: number;
  /** Default: 60. */
  readonly seconds?: number;
  /** The header in which a proxy of yours gives the client's address. Left out: no header is trusted. */
  readonly addressHeader?: string;
  /** How many proxies of yours add an address to that header. Default: 1. */
  readonly proxies?: number;
}

export interface MonitoringConfig {
  /** `debug` logs every request, and `info` those that fail. Default: `info`. */
  readonly logLevel?: LogLevel;
  /** Who may read `/metrics`. With authentication, `protected` takes the role `metrics` or `admin`. Default: `protected`. */
  readonly metrics?: 'protected' | 'public' | 'off';
  /** Left out: there is no rate limit. */
  readonly rateLimit?: RateLimitConfig;
}

const rateLimit = z
  .strictObject({
    requests: z.int32().positive(),
    seconds: z.int32().positive().default(60),
    addressHeader: z
      .string()
      .regex(/^[\w-]+$/, "expected a header's name, such as x-forwarded-for")
      .optional(),
    proxies: z.int32().positive().optional(),
  })
  .refine(
    ({ addressHeader, proxies }) => proxies === undefined || addressHeader !== undefined,
    'proxies needs addressHeader',
  );

export type RateLimit = z.output<typeof rateLimit>;

export const monitoringFields = {
  logLevel: z.enum(LOG_LEVELS).default('info'),
  metrics: z.enum(['protected', 'public', 'off']).default('protected'),
  rateLimit: rateLimit.optional(),
};
