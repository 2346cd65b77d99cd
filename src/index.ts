import { type Config, checkConfig } from './config.js';
import type { DatabaseLocation } from './db/connect.js';
import { createLogger, type Logger } from './log.js';
import { type App, createApp } from './server/app.js';
import { createVerifier } from './server/auth/tokens.js';
import { openStore } from './store/store.js';

export type { AccessRule, AuthConfig } from './access-config.js';
export type { Config } from './config.js';
export { type ErrorCode, SetupError } from './errors.js';
export type { FormSettings, FormsConfig } from './form-config.js';
export { defaultLimits, type Limits } from './limits.js';
export type { Logger } from './log.js';
export type { ColumnConfig, TableConfig } from './table-config.js';

export interface JsonbqlOptions extends Config, DatabaseLocation {
  /** The URL path at which GraphQL is served. Default: `/graphql`. */
  readonly path?: string;
  /** Whether a browser that opens that path gets GraphiQL. Default: true. */
  readonly graphiql?: boolean;
  /** Turns authentication on, for tokens signed with this secret of 32 bytes or more. */
  readonly jwtSecret?: string;
  /** Whether the console is served beside that path: at `/` for `/graphql`. Default: true. */
  readonly console?: boolean;
  /** Default: lines of JSON on standard error. */
  readonly logger?: Logger;
}

export interface Jsonbql extends App {
  /** Closes the streams and the connections, and stops the embedded database if nobody else is using it. */
  close(): Promise<void>;
}

/** Opens the database, migrates it, and returns a server to mount. It reads no environment variable or file. */
export async function createJsonbql(options: JsonbqlOptions = {}): Promise<Jsonbql> {
  const {
    databaseUrl,
    dataDir,
    readUrls,
    path,
    graphiql,
    console,
    jwtSecret,
    logger: givenLogger,
    ...rest
  } = options;
  const config = checkConfig(rest);
  const verifyToken = createVerifier(config, jwtSecret);
  const logger = givenLogger ?? createLogger(config.logLevel);
  const store = await openStore({ databaseUrl, dataDir, readUrls }, config, logger);
  try {
    const app = createApp(store, config, logger, { path, graphiql, console, verifyToken });
    return { ...app, close: () => app.closeStreams().finally(store.close) };
  } catch (error) {
    await store.close();
    throw error;
  }
}
