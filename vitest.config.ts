import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    globalSetup: 'test/support/global-setup.ts',

    testTimeout: 60_000,
    hookTimeout: 60_000,
    maxWorkers: 3,
  },
  // graphql refuses objects from a second copy of itself, which Vite would load beside Node's.
  resolve: { alias: [{ find: /^graphql$/, replacement: 'graphql/index.js' }] },
});
