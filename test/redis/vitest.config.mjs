import { defineConfig } from 'vitest/config';

// The files share one Redis, so they run in turn.
export default defineConfig({
  test: { include: ['test/redis/*.test.ts'], testTimeout: 180_000, fileParallelism: false },
});
