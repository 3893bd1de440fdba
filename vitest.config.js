import { defineConfig } from 'vitest/config';
import { BaseSequencer } from 'vitest/node';

const LONG = /\b(docs|coverage|cell-loss)\.test\.ts$/;

/** Starts the longest files first, so that none is left to run alone at the end. */
class LongestFirst extends BaseSequencer {
  async sort(files) {
    const sorted = await super.sort(files);
    return sorted.sort((a, b) => LONG.test(b.moduleId) - LONG.test(a.moduleId));
  }
}

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    globalSetup: 'test/support/build.js',
    sequence: { sequencer: LongestFirst },
    // A guard against hangs only: no test asserts a speed.
    testTimeout: 180_000,
    maxWorkers: '100%',
  },
});
