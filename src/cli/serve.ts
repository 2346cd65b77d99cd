import { type Command, InvalidArgumentError, Option } from 'commander';
import { checkConfig } from '../config.js';
import { SetupError } from '../errors.js';
import { createLogger } from '../log.js';
import type { App } from '../server/app.js';
import { listen } from '../server/listen.js';
import { loadDemo } from '../store/demo.js';
import { openStore, type Store } from '../store/store.js';
import { stopRequested } from './lifecycle.js';
import {
  collect,
  command,
  locationOf,
  readServedConfig,
  type TableOptions,
  withTableOptions,
} from './options.js';

interface ServeOptions extends TableOptions {
  readonly port: number;
  readonly host: string;
  readonly readUrl?: readonly string[];
  readonly demo?: boolean;
  readonly console: boolean;
  readonly corsOrigin?: readonly string[];
  readonly allowOpenAccess?: boolean;
}

const DEFAULT_PORT = 4000;

export function serveCommand(): Command {
  return withTableOptions(command('serve', 'serve GraphQL, GraphiQL and the console'))
    .addOption(
      new Option('--port <port>', 'the port; 0 takes a free one')
        .env('PORT')
        .default(DEFAULT_PORT)
        .argParser(parsePort),
    )
    .option('--host <address>', 'the address to listen on', '127.0.0.1')
    .option(
      '--read-url <url>',
      'a streaming replica to answer queries; repeatable (env: JSONBQL_READ_URLS)',
      collect,
    )
    .option('--demo', 'load 1,707 earthquakes, and open GraphiQL with examples')
    .option('--no-console', 'do not serve the console at /')
    .option('--cors-origin <origin>', 'let pages at this origin call the server; repeatable', collect)
    .option(
      '--allow-open-access',
      'with no authentication, listen beyond loopback, where anyone who reaches the port can read and write',
    )
    .action(serve);
}

async function serve(options: ServeOptions): Promise<void> {
  const { host, demo } = options;
  const stored = readServedConfig(options);
  const { createVerifier } = await import('../server/auth/tokens.js');
  const verifyToken = createVerifier(stored, process.env.JSONBQL_JWT_SECRET);
  if (!verifyToken && !options.allowOpenAccess && !/^(localhost|::1|127(\.\d+){3})$/.test(host)) {
    throw new SetupError(
      `On ${host}, anyone who reaches the port could read and write everything. Set JSONBQL_JWT_SECRET or auth.jwksUrl, or pass --allow-open-access if you mean that.`,
    );
  }
  if (demo && !stored.documents)
    throw new SetupError('The demo is made of documents. Leave out --demo or --no-documents.');
  const { corsOrigins } = checkConfig({ corsOrigins: options.corsOrigin }, '--cors-origin');
  const config = {
    ...stored,
    corsOrigins: [...stored.corsOrigins, ...corsOrigins],
  };
  const log = createLogger(config.logLevel);
  const stop = stopRequested();
  const listener = await listen(host, options.port);
  let store: Store | undefined;
  let app: App | undefined;
  try {
    // GraphQL is loaded only here, so that the other commands start sooner.
    const loading = import('../server/app.js');
    const readUrls = options.readUrl ?? process.env.JSONBQL_READ_URLS?.split(/\s+/).filter(Boolean);
    store = await openStore({ ...locationOf(options), readUrls }, config, log);
    const loaded = demo ? await loadDemo(store) : 0;
    if (loaded > 0) log.info({ documents: loaded }, 'Loaded the demo into the collection earthquakes.');
    const { createApp, DEFAULT_PATH } = await loading;
    app = createApp(store, config, log, { demo, host, verifyToken, console: options.console });
    listener.answerWith(app.handler, app.upgrade);
    if (options.console) log.info({}, `The console is at ${listener.origin}/`);
    console.log(`${listener.origin}${DEFAULT_PATH}`);
    log.info({ signal: await stop }, 'Stopping.');
  } finally {
    await Promise.all([app?.closeStreams(), listener.close()]);
    await store?.close();
  }
}

function parsePort(text: string): number {
  if (text === '') return DEFAULT_PORT;
  if (/^\d{1,5}$/.test(text) && Number(text) <= 65_535) return Number(text);
  throw new InvalidArgumentError('Expected a number from 0 to 65535.');
}
