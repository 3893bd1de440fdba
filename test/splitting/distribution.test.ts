import { expect, test } from 'vitest';
import { estimateDistribution } from '../../src/index.js';
import { codesOf, expectEstimate, expectRejection, expectWithinError } from '../support/compare.js';
import { queue } from '../support/models.js';

const length = (s) => s[0];
const estimate = (parts) =>
  estimateDistribution(
    { model: queue(), importance: length, variable: length, ...parts },
    { seed: 1, relativeError: 0.1 },
  );

test('every point of the pmf and the tail has its interval', async () => {
  const { values, pmf, tail, converged } = await estimate({ max: 25 });
  expect(converged).toBe(true);
  expect(values).toHaveLength(26);
  values.forEach((j, i) => {
    expectEstimate(pmf[i], (2 / 3) * 3 ** -j);
    if (j > 0) expectEstimate(tail[i], 3 ** -j);
  });
  expect(tail[0].value).toBeCloseTo(1, 12);
});

test('a range may start anywhere, and a value that cannot occur does not hold up the run', async () => {
  const { values, pmf, converged } = await estimate({
    variable: (s) => 2 * s[0] - 20,
    min: -10,
    max: 0,
  });
  expect([values[0], converged]).toEqual([-10, false]);
  expectWithinError(pmf[0], (2 / 3) * 3 ** -5);
  expectEstimate(pmf[10], (2 / 3) * 3 ** -10);
  expect(codesOf(pmf[1])).toEqual(['no-hits']);
});

test('a bad variable or range is refused', async () => {
  await expectRejection(
    estimate({ variable: (s) => s[0] / 2, max: 3 }),
    'invalid-model',
    /must return an integer/,
  );
  await expectRejection(estimate({}), 'invalid-argument', /max must be an integer/);
  await expectRejection(estimate({ max: 1e9 }), 'invalid-argument', /from 0 to 4999/);
});
