import { cpSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { startProgram } from '../support/command.js';
import { CLIENTS, EXAMPLE } from './support/folders.js';

// A copy of the example, with the schema that has every scalar. The first test generates the types for the rest.
let folder = '';
beforeAll(() => {
  folder = mkdtempSync(join(tmpdir(), 'jsonbql-test-'));
  for (const name of ['package.json', 'tsconfig.json', 'codegen.ts', 'src']) {
    const filter = (path) => !path.endsWith('generated');
    cpSync(join(EXAMPLE, name), join(folder, name), { recursive: true, filter });
  }
  cpSync(join(CLIENTS, 'schema.graphql'), join(folder, 'schema.graphql'));
  symlinkSync(join(EXAMPLE, 'node_modules'), join(folder, 'node_modules'));
});
afterAll(() => rmSync(folder, { recursive: true }));

async function run(program) {
  // The generator is silent under NODE_ENV=test.
  const options = { cwd: folder, env: { NODE_ENV: undefined } };
  const { ended } = startProgram(join(folder, 'node_modules/.bin', program), [], options);
  const { status, stdout, stderr } = await ended;
  return { failed: status !== 0, output: stdout + stderr };
}

function misspell(file, right, wrong) {
  const path = join(folder, 'src', file);
  const text = readFileSync(path, 'utf8');
  expect(text).toContain(right);
  writeFileSync(path, text.replace(right, wrong));
  onTestFinished(() => writeFileSync(path, text));
}

test('the generated types and the example type-check', async () => {
  expect(await run('graphql-codegen')).toMatchObject({ failed: false });
  expect(await run('tsc')).toEqual({ failed: false, output: '' });
});

test('a misspelt key in a selection stops the generator', async () => {
  misspell('operations.ts', 'place', 'plase');
  expect(await run('graphql-codegen')).toEqual({
    failed: true,
    output: expect.stringContaining('Cannot query field "plase" on type "EarthquakeDataProperties".'),
  });
});

test.each([
  ['a misspelt key in a filter', 'filter.ts', 'mag:', 'magg:', /'magg' does not exist in type/],
  ['an operand of the wrong type', 'filter.ts', 'equals: net', 'equals: 1', /'number' is not assignable/],
  ['a misspelt key in an input', 'live.tsx', 'place: `', 'plase: `', /'plase' does not exist in type/],
  ['a misspelt key in a result', 'live.tsx', '?.place', '?.plase', /Property 'plase' does not exist/],
  ['an Integer taken for a number', 'quake-list.tsx', 'Number(time)', 'time', /'bigint' is not assignable/],
  ['a key that was not selected', 'live.tsx', '?.place', '?.title', /Property 'title' does not exist/],
])('%s does not compile', async (_name, file, right, wrong, message) => {
  misspell(file, right, wrong);
  expect(await run('tsc')).toEqual({ failed: true, output: expect.stringMatching(message) });
});
