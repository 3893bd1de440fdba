import { expect, test } from 'vitest';
import { compareEstimators, progressLine } from '../../src/index.js';
import { expectRejection, expectRelative } from '../support/compare.js';

test.each([1, 1e-200])('the scores follow their definitions, at the scale %d', async (unit) => {
  const withInterval = async (seed) => ({
    value: seed * unit,
    interval: [(seed - 1) * unit, (seed + 1) * unit],
    converged: seed > 1,
  });
  const { scores } = await compareEstimators(
    { withInterval, bare: () => 4 * unit },
    { seeds: 4, exact: 4 * unit },
  );
  const {
    mean,
    bias,
    biasError,
    relativeDeviation,
    relativeRmse,
    coverage,
    converged,
    seconds,
    varianceTime,
  } = scores[0];
  const deviation = Math.sqrt(5 / 3) / 4;
  expectRelative(
    [mean, bias, biasError, relativeDeviation, relativeRmse, coverage, converged, varianceTime],
    [
      2.5 * unit,
      -0.375,
      deviation / 2,
      deviation,
      Math.sqrt(3.5) / 4,
      0.5,
      0.75,
      deviation ** 2 * seconds,
    ],
    1e-14,
  );
  expect(scores[1]).toMatchObject({ name: 'bare', runs: 4, bias: 0, relativeDeviation: 0 });
  expect(scores[1]).not.toHaveProperty('coverage');
});

test('without the truth, the table has no bias or coverage, and an estimator of 0 is not precise', async () => {
  const order = [];
  const comparison = await compareEstimators(
    { a: (seed) => order.push(`a${seed}`), none: (seed) => 0 * order.push(`b${seed}`) },
    { seeds: [7, 9] },
  );
  expect(order).toEqual(['a7', 'b7', 'a9', 'b9']);
  expect(String(comparison)).toMatch(
    /^estimator +mean +deviation +seconds +variance x time\na +2 +70.7% .*\nnone +0 +Infinity% .*Infinity$/,
  );
});

test('a signal stops a comparison', async () => {
  const controller = new AbortController();
  await expect(
    compareEstimators(
      { a: () => 1 },
      { signal: controller.signal, onProgress: () => controller.abort('stop') },
    ),
  ).rejects.toBe('stop');
});

test.each([
  [{}, {}, /estimators must be/],
  [{ a: () => NaN }, {}, /what "a" gave for the seed 1/],
  [{ a: () => [{ value: 1 }] }, {}, /a finite number/],
  [{ a: () => ({ value: 1, interval: [2, 0] }) }, {}, /\[low, high\]/],
  [{ a: () => 1 }, { seeds: [1, 1] }, /none repeated/],
  [{ a: () => 1 }, { exact: 0 }, /other than 0/],
])('bad input is refused: %#', (estimators, options, message) =>
  expectRejection(compareEstimators(estimators, options), 'invalid-argument', message),
);

test('the progress line fits a terminal, clears itself, and is quiet in a pipe', () => {
  const report = {
    phase: 'sampling',
    seconds: 1.25,
    steps: 2e6,
    value: 3e-40,
    relativeError: 0.051,
    last: false,
  };
  const writtenTo = (terminal) => {
    const written = [];
    const show = progressLine({ stream: { ...terminal, write: (text) => written.push(text) } });
    [report, { ...report, last: true }].forEach(show);
    return written;
  };
  expect(writtenTo({ isTTY: true })).toEqual([
    '\r\x1b[K1.3 s  sampling  2.0e+6 steps  3.000e-40 ±5.1%',
    '\r\x1b[K',
  ]);
  expect(writtenTo({ isTTY: true, columns: 6 })[0]).toBe('\r\x1b[K1.3 s');
  expect(writtenTo({})).toEqual([]);
});
