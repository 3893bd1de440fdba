import { expect, test } from 'vitest';
import { logBinomial, logPoisson } from '../../src/numeric/log-pmf.js';
import { studentQuantile } from '../../src/numeric/student.js';
import { expectRelative, range, sum } from '../support/compare.js';

test("Student's quantile matches its closed forms and the tables", () => {
  expectRelative(studentQuantile(0.95, 1), Math.tan(0.475 * Math.PI), 1e-12);
  expectRelative(studentQuantile(0.9, 2), 0.9 * Math.sqrt(2 / (1 - 0.81)), 1e-12);
  expectRelative(
    [5, 10, 30, 1000].map((degrees) => studentQuantile(0.95, degrees)),
    [2.570582, 2.228139, 2.042272, 1.962339],
    1e-6,
  );
});

test('Poisson and binomial probabilities match their recurrences', () => {
  let poisson = Math.exp(-37.5);
  let binomial = 0.75 ** 200;
  for (let count = 0; count <= 200; count++) {
    expectRelative(Math.exp(logPoisson(count, 37.5)), poisson, 1e-12);
    expectRelative(Math.exp(logBinomial(count, 200, 0.25)), binomial, 1e-12);
    poisson *= 37.5 / (count + 1);
    binomial *= (200 - count) / (count + 1) / 3;
  }
});

test('Poisson probabilities still sum to 1 at a mean of ten million', () => {
  const total = sum(range(60_001, (i) => Math.exp(logPoisson(1e7 - 30_000 + i, 1e7))));
  expect(Math.abs(total - 1)).toBeLessThan(1e-13);
});
