import { defineConfig } from 'vitest/config';
import base from '../../vitest.config.js';

export default defineConfig({
  ...base,
  test: {
    ...base.test,
    include: ['test/browser/**/*.browser.ts'],
    globalSetup: ['test/support/global-setup.ts', 'test/browser/support/global-setup.ts'],
    maxWorkers: 2,
    testTimeout: 180_000,
    expect: { poll: { timeout: 40_000, interval: 100 } },
  },
});
