// Builds src/console into dist/console, unless nothing that goes into it has changed.
import { appendFileSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const at = (path) => fileURLToPath(new URL(`../${path}`, import.meta.url));
const changedAt = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

const sources = readdirSync(at('src'), { recursive: true }).map((name) => join(at('src'), name));
const inputs = [...sources, at('package-lock.json'), fileURLToPath(import.meta.url)];
const builtAt = changedAt(at('dist/console/index.html'));

if (inputs.some((path) => changedAt(path) >= builtAt)) {
  const { build } = await import('vite');
  await build({
    configFile: false,
    root: at('src/console'),
    // Relative links work under whatever prefix the library is mounted.
    base: './',
    logLevel: 'warn',
    build: {
      outDir: at('dist/console'),
      emptyOutDir: true,
      assetsDir: 'console',
      // The Content-Security-Policy allows no data: URL for a font or a script.
      assetsInlineLimit: 0,
      modulePreload: { polyfill: false },
      license: { fileName: 'licenses.md' },
      reportCompressedSize: false,
      chunkSizeWarningLimit: 900,
      // Mantine marks every module "use client", which means nothing outside server-side React.
      rolldownOptions: { checks: { moduleLevelDirective: false, pluginTimings: false } },
    },
  });

  // Vite lists the licences of scripts only.
  for (const font of ['@fontsource-variable/inter', '@fontsource-variable/jetbrains-mono']) {
    const licence = readFileSync(at(`node_modules/${font}/LICENSE`), 'utf8');
    appendFileSync(at('dist/console/licenses.md'), `\n## ${font} (OFL-1.1)\n\n${licence}`);
  }
}
