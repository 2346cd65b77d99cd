import { z } from 'zod';
import { type AccessRule, type AuthConfig, accessRuleSchema, authSchema } from './access-config.js';
import { type DatabaseSettings, databaseSettingsSchema } from './db/settings.js';
import { SetupError } from './errors.js';
import { type FormsConfig, formsSchema } from './form-config.js';
import { defaultLimits, type Limits } from './limits.js';
import { type MonitoringConfig, monitoringFields } from './monitoring-config.js';
import { graphqlName, type TableConfig, tableSchema } from './table-config.js';

/** What `jsonbql.config.json` holds. */
export interface Config extends MonitoringConfig {
  /** Tables and views to serve. */
  readonly tables?: readonly (TableConfig['table'] | TableConfig)[];
  /** GraphQL names for enums, by `SCHEMA.NAME`. */
  readonly enumNames?: Readonly<Record<string, string>>;
  /** False leaves the document store out, and then nothing is created in the database. Default: true. */
  readonly documents?: boolean;
  /** How tokens are verified. */
  readonly auth?: AuthConfig;
  /** What each role may read and write. With authentication, what no rule allows is denied. */
  readonly access?: readonly AccessRule[];
  /** Changes some of the default limits. */
  readonly limits?: Partial<Limits>;
  /** Changes the size of the pool of connections, its queue, or the lag allowed to a replica. */
  readonly database?: Partial<DatabaseSettings>;
  /** The text search configuration of `search`, such as `english`. Default: `simple`, which does not stem. */
  readonly searchLanguage?: string;
  /** A page that takes this long is logged, with the indexes that it lacks. Default: 1000. */
  readonly slowMilliseconds?: number;
  /** Widgets, labels and help for the console's forms. */
  readonly forms?: FormsConfig;
  /** Origins, such as `http://localhost:5173`, whose pages may call this server. */
  readonly corsOrigins?: readonly string[];
  /** Names by which clients reach this server, besides `localhost` and IP addresses. */
  readonly allowedHosts?: readonly string[];
}

const origin = z
  .string()
  .refine(
    (text) => text === '*' || /^[a-z][a-z0-9+.-]*:\/\/[^/\s]+\/?$/i.test(text),
    'expected an origin such as http://localhost:5173',
  )
  .transform((text) => text.replace(/\/$/, '').toLowerCase());

const limitValue = z.int32().positive().optional();

const configSchema = z.strictObject({
  tables: z.array(tableSchema).default([]),
  enumNames: z.record(z.string(), graphqlName).default({}),
  documents: z.boolean().default(true),
  auth: authSchema.optional(),
  access: z.array(accessRuleSchema).optional(),
  limits: z
    .strictObject(Object.fromEntries(Object.keys(defaultLimits).map((name) => [name, limitValue])))
    .default({})
    .transform((given): Limits => ({ ...defaultLimits, ...withoutUndefined(given) })),
  database: databaseSettingsSchema,
  searchLanguage: z.string().min(1).default('simple'),
  slowMilliseconds: z.int().nonnegative().default(1000),
  forms: formsSchema,
  ...monitoringFields,
  corsOrigins: z.array(origin).default([]),
  allowedHosts: z.array(z.string().toLowerCase()).default([]),
});

export type FullConfig = z.output<typeof configSchema>;

/** Fills in the defaults. A misspelt key is an error, since ignoring it could leave a guard off. */
export function checkConfig(config: unknown, source = 'the options'): FullConfig {
  const result = configSchema.safeParse(config);
  if (result.success) return result.data;
  const faults = result.error.issues.map(({ path, message }) =>
    path.length > 0 ? `${path.join('.')}: ${message}` : message,
  );
  throw new SetupError(`Mend ${source}: ${faults.join('; ')}.`);
}

function withoutUndefined(record: object): object {
  return Object.fromEntries(Object.entries(record).filter(([, value]) => value !== undefined));
}
