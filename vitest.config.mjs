import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    // These need a Redis, which .ci/redis starts for them.
    exclude: ['test/redis/**'],
    testTimeout: 120_000,
    hookTimeout: 120_000,
    isolate: false,
  },
});
