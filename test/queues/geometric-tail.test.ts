import { expect, test } from 'vitest';
import { geometricTail, truncatedStationary } from '../../src/index.js';
import { expectError, expectRelative, range, sum } from '../support/compare.js';

const birthDeath = (up, down) => ({
  kind: 'ctmc',
  row: (n) => [
    [n + 1, up(n)],
    [Math.max(n - 1, 0), down(n)],
  ],
});
const mm1 = (load) =>
  birthDeath(
    () => load,
    () => 1,
  );

test.each([1e-6, 0.5, 0.999999])('M/M/1 at load %d has its closed forms', (load) => {
  const { pmf, tail, moment, excess, mean, variance, decay, size } = geometricTail(mm1(load));
  const odds = load / (1 - load);
  expectRelative(
    [decay, pmf(0), pmf(40), tail(3), tail(40), excess(2), excess(40)],
    [
      load,
      1 - load,
      (1 - load) * load ** 40,
      load ** 3,
      load ** 40,
      load ** 2 * odds,
      load ** 40 * odds,
    ],
    1e-9,
  );
  expectRelative(
    [mean, variance, moment(0), moment(3)],
    [odds, odds / (1 - load), 1, odds * (1 + 6 * odds + 6 * odds ** 2)],
    1e-9,
  );
  expect([pmf(-1), tail(-1), tail(0), tail(1e15)]).toEqual([0, 1, 1, 0]);
  expect(size).toBeLessThan(20);
});

test('a chain that jumps both ways agrees with truncation, with the decay found or given', () => {
  const chain = {
    kind: 'dtmc',
    row: (n) => [
      [n + 3, 0.2],
      [n + 1, 0.1],
      [n, 0.1],
      [Math.max(n - 2, 0), 0.6],
    ],
  };
  const brute = truncatedStationary(chain, { size: 3000 }).subarray(0, 1500);
  const found = geometricTail(chain);
  expectRelative(range(1500, found.pmf), brute, 1e-9);
  expectRelative(range(1500, geometricTail(chain, { decay: found.decay }).pmf), brute, 1e-9);
  expect(geometricTail(chain, { tolerance: 1e-3 }).size).toBeLessThan(found.size);
});

test('catastrophes, which fall all the way, leave a geometric distribution', () => {
  const { tail } = geometricTail({
    kind: 'dtmc',
    row: (n) => [
      [n + 1, 0.99],
      [0, 0.01],
    ],
  });
  expectRelative([tail(1), tail(5000)], [0.99, 0.99 ** 5000], 1e-10);
});

test('rows that change after a long plain stretch are noticed', () => {
  const up = (n) => (n >= 500 && n < 1000 ? 1.02 : 0.99);
  const weights = [1];
  for (let n = 0; n < 8000; n++) weights.push(weights[n] * up(n));
  expectRelative(geometricTail(birthDeath(up, () => 1)).pmf(0), 1 / sum(weights), 1e-10);
});

test('a chain with a last state has the decay 0', () => {
  const { decay, pmf, mean } = geometricTail(
    birthDeath(
      (n) => +(n < 3),
      () => 1,
    ),
  );
  expectRelative([decay, pmf(3), pmf(4), pmf(500), mean], [0, 0.25, 0, 0, 1.5], 1e-14);
});

const FEW = { maxStates: 2000 };

test.each([
  [() => geometricTail(mm1(1.2)), 'unstable', /up by 1.2 on average and down by only 1/],
  [() => geometricTail(mm1(1)), 'unstable', /no steady state/],
  [
    () =>
      geometricTail(
        birthDeath(
          () => 5,
          (n) => n,
        ),
      ),
    'not-geometric',
    /at twice that/,
  ],
  [
    () =>
      geometricTail(
        birthDeath(
          (n) => ((n + 1) / (n + 2)) ** 3,
          () => 1,
        ),
      ),
    'not-geometric',
    /not geometric/,
  ],
  [() => geometricTail(mm1(0.99), { decay: 0.9, ...FEW }), 'not-geometric', /check the decay/],
  [() => geometricTail(mm1(1.001), { decay: 0.9, ...FEW }), 'unstable', /no steady state/],
  [
    () =>
      geometricTail(
        {
          kind: 'dtmc',
          row: (n) => [
            [n + 2, 0.49],
            [Math.max(n - 2, 0), 0.51],
          ],
        },
        FEW,
      ),
    'not-geometric',
    /still differ/,
  ],
  [() => geometricTail({ ...mm1(0.5), kind: 'dtmc' }), 'invalid-chain', /sum to 1.5.*'ctmc'/],
  [
    () =>
      geometricTail({
        kind: 'ctmc',
        row: (n) => [
          [n + 1, 1],
          [n - 1, 2],
        ],
      }),
    'invalid-chain',
    /row\(0\) leads to -1/,
  ],
  [() => geometricTail(mm1(0.5)).pmf(1.5), 'invalid-argument', /j must be an integer/],
])('what has no geometric tail is refused: %#', (call, code, message) =>
  expectError(call, code, message),
);
