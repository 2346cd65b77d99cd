import { randomBytes } from 'node:crypto';
import { readdir, readFile } from 'node:fs/promises';
import { extname } from 'node:path';
import { promisify } from 'node:util';
import { gzip } from 'node:zlib';
import type { Plugin } from 'graphql-yoga';

/** The same folder from `src/server` and from `dist/server`. */
const BUILD = new URL('../../dist/console/', import.meta.url);
const ASSETS = 'console/';
const SETTINGS_MARK = '<!-- The server adds its settings here. -->';

const MEDIA_TYPES: Readonly<Record<string, string>> = {
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.svg': 'image/svg+xml',
  '.woff2': 'font/woff2',
};

interface Answer {
  readonly status: number;
  readonly headers: Record<string, string>;
  readonly body: string | Uint8Array<ArrayBuffer> | null;
}

/** The console stands beside GraphQL: at `/` for `/graphql`, and at `/api/` for `/api/graphql`. */
export function consolePath(graphqlPath: string): string {
  return graphqlPath.endsWith('/') ? `${graphqlPath}console/` : graphqlPath.replace(/[^/]*$/, '');
}

/** Serves the console's page and files. They hold no data, and so need no token. */
export function useConsole(graphqlPath: string, graphiql: boolean): Plugin {
  const home = consolePath(graphqlPath);
  const endpoint = graphqlPath.endsWith('/') ? '../' : `./${graphqlPath.slice(home.length)}`;
  const asset = assetReader();

  function answerTo(request: Request): Promise<Answer | undefined> | undefined {
    const { pathname } = new URL(request.url, 'http://localhost');
    if (pathname === home) return page(endpoint, graphiql);
    // The page's links are relative, so its address has to end in a slash.
    if (`${pathname}/` === home) {
      const location = `.${pathname.slice(pathname.lastIndexOf('/'))}/`;
      return Promise.resolve({ status: 302, headers: { location }, body: null });
    }
    if (!pathname.startsWith(home + ASSETS)) return undefined;
    const takesGzip = /\bgzip\b(?!\s*;\s*q=0(\.0*)?\s*(,|$))/.test(
      request.headers.get('accept-encoding') ?? '',
    );
    return asset(pathname.slice(home.length + ASSETS.length), takesGzip);
  }

  return {
    onRequest({ request, endResponse, fetchAPI }) {
      if (request.method !== 'GET' && request.method !== 'HEAD') return;
      return answerTo(request)?.then((answer) => {
        if (!answer) return;
        const headers = { ...answer.headers, 'x-content-type-options': 'nosniff' };
        endResponse(new fetchAPI.Response(answer.body, { status: answer.status, headers }));
      });
    },
  };
}

async function page(endpoint: string, graphiql: boolean): Promise<Answer> {
  const html = await readFile(new URL('index.html', BUILD), 'utf8').catch(() => undefined);
  if (html === undefined) {
    const body = 'The console is not built. Run "npm run build".\n';
    return { status: 404, headers: { 'content-type': 'text/plain; charset=utf-8' }, body };
  }
  const nonce = randomBytes(16).toString('base64');
  const attribute = endpoint.replace(/[&"<>]/g, (character) => `&#${character.charCodeAt(0)};`);
  const settings = `<meta name="jsonbql" nonce="${nonce}" data-endpoint="${attribute}" data-graphiql="${graphiql}" />`;
  const policy = [
    "default-src 'none'",
    "script-src 'self'",
    `style-src 'self' 'nonce-${nonce}'`,
    "img-src 'self'",
    "font-src 'self'",
    "connect-src 'self'",
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
  ];
  return {
    status: 200,
    headers: {
      'content-type': 'text/html; charset=utf-8',
      'content-security-policy': policy.join('; '),
      'cache-control': 'no-store',
      'referrer-policy': 'same-origin',
    },
    body: html.replace(SETTINGS_MARK, () => settings),
  };
}

/** A file's name holds a hash of its content, so browsers may keep it for good, and it is compressed once. */
function assetReader(): (name: string, takesGzip: boolean) => Promise<Answer | undefined> {
  const folder = new URL(ASSETS, BUILD);
  const compressed = new Map<string, Uint8Array<ArrayBuffer>>();
  return async (name, takesGzip) => {
    const type = MEDIA_TYPES[extname(name)];
    // Only a name that the folder lists is opened, so no request can lead out of it.
    const names: string[] = await readdir(folder).catch(() => []);
    if (type === undefined || !names.includes(name)) return undefined;
    const headers = {
      'content-type': type,
      'cache-control': 'public, max-age=31536000, immutable',
      vary: 'Accept-Encoding',
    };
    const file = new URL(name, folder);
    if (!takesGzip || name.endsWith('.woff2')) return { status: 200, headers, body: await readFile(file) };
    const body = compressed.get(name) ?? (await promisify(gzip)(await readFile(file), { level: 9 }));
    compressed.set(name, body);
    return { status: 200, headers: { ...headers, 'content-encoding': 'gzip' }, body };
  };
}
