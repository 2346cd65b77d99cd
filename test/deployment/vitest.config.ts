import { defineConfig } from 'vitest/config';
import base from '../../vitest.config.js';

// These start Debian's postgresql-15 and pgbouncer themselves, on loopback.
export default defineConfig({
  ...base,
  test: {
    ...base.test,
    include: ['test/deployment/*.deployment.ts'],
    globalSetup: [],
    maxWorkers: 2,
    testTimeout: 300_000,
  },
});
