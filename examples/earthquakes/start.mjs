import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, writeFileSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { parseArgs } from 'node:util';

const { values: options } = parseArgs({ options: { 'data-dir': { type: 'string', default: '.jsonbql' } } });
process.chdir(import.meta.dirname);

const MAIN = '../../dist/cli/main.js';
const database = ['--data-dir', options['data-dir']];
const npm = (...args) => execFileSync('npm', args, { stdio: 'inherit' });

// npm writes this file last, so an install that was cut short is done again.
for (const folder of ['../..', '.']) {
  if (!existsSync(`${folder}/node_modules/.package-lock.json`)) npm('ci', '--prefix', folder, '--no-audit');
}
execFileSync('../../node_modules/.bin/tsc', ['--build', '../..'], { stdio: 'inherit' });

const jsonbql = spawn(process.execPath, [MAIN, 'serve', '--demo', '--port', '0', ...database], {
  env: { ...process.env, JSONBQL_JWT_SECRET: undefined },
  stdio: ['ignore', 'pipe', 'inherit'],
});
// Each ends with the other.
jsonbql.on('exit', (code) => process.exit(code ?? 1));
process.on('exit', () => jsonbql.kill());
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => jsonbql.kill());
const [url] = await once(createInterface(jsonbql.stdout), 'line');

const response = await fetch(url, {
  method: 'POST',
  headers: { 'content-type': 'application/json' },
  body: JSON.stringify({
    query: 'mutation { defineCollection(input: { name: "earthquakes", typeName: "Earthquake" }) { name } }',
  }),
});
const { errors } = await response.json();
if (errors) throw new Error(errors[0].message);

writeFileSync('schema.graphql', execFileSync(process.execPath, [MAIN, 'schema', ...database]));
npm('run', '--silent', 'codegen');

// Vite takes the next port if its own is busy.
const { createServer } = await import('vite');
const vite = await createServer({
  clearScreen: false,
  server: { proxy: { '/graphql': { target: new URL(url).origin, ws: true } } },
});
await vite.listen();
console.log(`\nGraphiQL: ${url}\nThe app:  ${vite.resolvedUrls.local[0]}\n`);
