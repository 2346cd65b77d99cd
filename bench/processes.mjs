import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { text } from 'node:stream/consumers';
import { withCleanup } from './cleanup.mjs';

const MAIN = join(import.meta.dirname, '../dist/cli/main.js');
const STOP_MILLISECONDS = 15_000;
export const PROFILES = join(import.meta.dirname, '.profiles');

const SERVERS = {
  jsonbql: [MAIN, 'serve', '--port', '0'],
  postgraphile: [join(import.meta.dirname, 'servers/postgraphile.mjs')],
  floor: [join(import.meta.dirname, 'servers/floor.mjs')],
};

/** Each server prints its URL once it is ready. `profile` names a CPU profile, written when it stops. */
export async function startServer(name, databaseUrl, { defer, profile, args = [], env }) {
  const flags = profile
    ? ['--cpu-prof', `--cpu-prof-dir=${PROFILES}`, `--cpu-prof-name=${profile}.cpuprofile`]
    : [];
  const { child, log } = launch([...flags, ...SERVERS[name], ...args], databaseUrl, defer, env);
  const { value: url } = await createInterface(child.stdout)[Symbol.asyncIterator]().next();
  if (!url?.startsWith('http')) throw new Error(`${name} did not start: ${url ?? (await log)}`);
  return { url, pid: child.pid };
}

/** Runs a jsonbql command to its end. */
export function runCommand(args, databaseUrl) {
  return withCleanup(async (defer) => {
    const { child, log, exited } = launch([MAIN, ...args], databaseUrl, defer);
    child.stdout.resume();
    const [code] = await exited;
    if (code !== 0) throw new Error(`jsonbql ${args[0]} ended with ${code}: ${await log}`);
  });
}

function launch(args, databaseUrl, defer, env) {
  const child = spawn(process.execPath, args, {
    // Away from any jsonbql.config.json, so that the defaults are measured.
    cwd: import.meta.dirname,
    env: {
      ...process.env,
      DATABASE_URL: databaseUrl,
      NODE_ENV: 'production',
      GRAPHILE_ENV: 'production',
      JSONBQL_JWT_SECRET: undefined,
      ...env,
    },
    stdio: ['ignore', 'pipe', 'pipe'],
  });
  const exited = once(child, 'exit');
  defer(async () => {
    child.kill('SIGTERM');
    const timer = setTimeout(() => child.kill('SIGKILL'), STOP_MILLISECONDS);
    await exited.finally(() => clearTimeout(timer));
  });
  return { child, exited, log: text(child.stderr) };
}
