import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    globalSetup: 'test/support/global-setup.ts',

    testTimeout: 60_000,
    hookTimeout: 60_000,
    maxWorkers: 3,
    // Each file has a database of its own, and loading the server anew for each would take most of the time.
    isolate: false,
  },
  // graphql refuses objects from a second copy of itself, which Vite would load beside Node's.
  resolve: { alias: [{ find: /^graphql$/, replacement: 'graphql/index.js' }] },
});
