import { expect, test } from 'vitest';
import { estimateSteadyState } from 'rarechain';
import { codesOf } from '../support/compare.js';
import { tandem } from '../support/models.js';

// The full study, over 20 seeds at level 30, is `npm run bench diagnostics`.
test.each([1, 2, 3])("the paper's bad importance is not believed (seed %d)", async (seed) => {
  const problem = { ...tandem(20), importance: (s) => Math.min(s[0], s[1]) };
  const result = await estimateSteadyState(problem, { seed, relativeError: 0.5, maxSteps: 1.5e7 });
  expect(result.converged).toBe(false);
  expect(codesOf(result)).toContain('exploration-stalled');
  expect(result.warnings[0].message).toMatch(/Try an importance/);
});
