import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { runCommand, startCommand, startProgram, until } from './support/command.js';
import { CHECKOUT } from './support/embedded-child.js';
import { hasStopped, postmasterPid, scratchFolder, useTemplate } from './support/embedded-fixtures.js';

const copyOfTemplate = useTemplate();

const serve = (dataDir) => startCommand(['serve', '--port', '0', '--data-dir', dataDir]);
const keysOf = async (api) =>
  (await api.data('{ documents(first: 1000) { nodes { key } } }')).documents.nodes.map(({ key }) => key);

/** A negative id names a process group. */
function isRunning(id) {
  try {
    return process.kill(id, 0);
  } catch {
    return false;
  }
}

test('npm start serves the demo at PORT, and Ctrl-C leaves no process', async () => {
  const dataDir = join(scratchFolder(), 'new données');
  // Without its `prestart`, which could rewrite dist under the other tests.
  const args = ['start', '--ignore-scripts', '--', '--data-dir', dataDir];
  const npm = startProgram('npm', args, { cwd: CHECKOUT, env: { PORT: '0' } });
  const api = await npm.serving();
  expect(await api.data('{ collections { name count } }')).toEqual({
    collections: [{ name: 'earthquakes', count: 1707 }],
  });
  const postmaster = postmasterPid(dataDir);

  await npm.signal('SIGINT');
  expect(hasStopped(dataDir)).toBe(true);
  await until(() => [-npm.child.pid, postmaster].filter(isRunning), []);
});

test('import shares the database of a running serve, in .jsonbql by default', async () => {
  const cwd = scratchFolder();
  const dataDir = copyOfTemplate(join(cwd, '.jsonbql'));
  const server = serve(dataDir);
  const api = await server.serving();
  await runCommand('import --collection c --key id', { cwd, input: '[{"id":"a"},{"id":"b"}]' });
  expect(await keysOf(api)).toEqual(['a', 'b']);
  expect((await server.signal('SIGINT')).status).toBe(0);
  expect(hasStopped(dataDir)).toBe(true);
});

test('after kill -9 of jsonbql and PostgreSQL, the next start has every acknowledged write', async () => {
  const dataDir = copyOfTemplate();
  const server = serve(dataDir);
  const api = await server.serving();
  const keys = Array.from({ length: 20 }, (_, index) => String(10 + index));
  for (const key of keys)
    await api.data(`mutation { createDocument(input: { collection: "c", key: "${key}", data: 1 }) { key } }`);

  process.kill(postmasterPid(dataDir), 'SIGKILL');
  await server.signal('SIGKILL');
  expect(await keysOf(await serve(dataDir).serving())).toEqual(keys);
});

test('a running serve starts a killed PostgreSQL again, and stops it in the end', async () => {
  const dataDir = copyOfTemplate();
  const server = serve(dataDir);
  const api = await server.serving();
  await api.data('mutation { createDocument(input: { collection: "c", key: "a", data: 1 }) { key } }');

  process.kill(postmasterPid(dataDir), 'SIGKILL');
  await until(async () => {
    await fetch(new URL('/health/ready', api.url));
    return server.output.stderr.includes('The embedded PostgreSQL had stopped, and is running again.');
  });
  expect(await keysOf(api)).toEqual(['a']);
  expect((await server.signal('SIGTERM')).status).toBe(0);
  expect(hasStopped(dataDir)).toBe(true);
});

test('a program that uses the library ends by itself after close()', async () => {
  const dataDir = copyOfTemplate();
  const program = `
    import { createJsonbql } from '${pathToFileURL(join(CHECKOUT, 'dist/index.js'))}';
    const jsonbql = await createJsonbql({ dataDir: process.argv[1] });
    const response = await jsonbql.fetch(new Request('http://localhost/graphql?query={collections{name}}'));
    console.log(await response.text());
    await jsonbql.close();`;
  const { ended } = startProgram(process.execPath, ['--input-type=module', '--eval', program, dataDir]);
  expect(await ended).toMatchObject({ status: 0, stdout: '{"data":{"collections":[]}}\n' });
  expect(hasStopped(dataDir)).toBe(true);
});
