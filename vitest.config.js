import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    // A guard against hangs only: no test asserts a speed.
    testTimeout: 180_000,
    maxWorkers: '100%',
  },
});
