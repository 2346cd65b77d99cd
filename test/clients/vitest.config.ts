import { defineConfig } from 'vitest/config';
import base from '../../vitest.config.js';

export default defineConfig({
  ...base,
  test: {
    ...base.test,
    include: ['test/clients/*.client.ts'],
    globalSetup: ['test/clients/support/global-setup.ts', 'test/browser/support/global-setup.ts'],
    testTimeout: 180_000,
    maxWorkers: 2,
    expect: { poll: { timeout: 30_000, interval: 40 } },
  },
});
