import { expect, test } from 'vitest';
import { poissonWeights } from '../../src/numeric/poisson-weights.js';
import { expectRelative, sum } from '../support/compare.js';

test.each([1e-300, 1e-9, 0.3, 12, 800, 1e7])(
  'at the mean %d, the weights sum to 1 and leave out less than asked',
  (mean) => {
    const all = poissonWeights(mean, 0);
    expectRelative(sum(all.values), 1, 1e-12);
    expectRelative(sum(all.values.map((p, i) => p * (all.first + i))), mean, 1e-12);
    for (const cutoff of [0.1, 1e-25, 1e-260]) {
      const { first, last } = poissonWeights(mean, cutoff);
      expect(sum(all.values.subarray(0, first - all.first)) + all.atLeast(last + 1)).toBeLessThan(
        cutoff,
      );
    }
  },
);

test('a mean of 0 has one weight', () => {
  expect(poissonWeights(0, 1e-12)).toMatchObject({ first: 0, last: 0, values: Float64Array.of(1) });
});
