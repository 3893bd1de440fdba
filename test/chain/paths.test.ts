import { expect, test } from 'vitest';
import { chainOf, ctmc, dtmc, estimateSteadyState, modelOf, samplePath } from '../../src/index.js';
import { birthDeath } from '../support/chains.js';
import { expectError, expectEstimate, expectRelative, range, sum } from '../support/compare.js';

test('a dtmc path makes each move as often as its probability says', () => {
  const rows = [
    [0.5, 0.2, 0.3],
    [0, 0.1, 0.9],
    [0.6, 0.4, 0],
  ];
  const { states, times } = samplePath(dtmc(rows), { start: 1, time: 50_000, seed: 1 });
  expect([states[0], states.length, times.at(-1)]).toEqual([1, 50_001, 50_000]);
  const counts = rows.map(() => [0, 0, 0]);
  for (let i = 1; i < states.length; i++) counts[states[i - 1]][states[i]]++;
  rows.forEach((row, from) => {
    const n = sum(counts[from]);
    row.forEach((p, to) =>
      expect(Math.abs(counts[from][to] - n * p)).toBeLessThanOrEqual(
        4 * Math.sqrt(n * p * (1 - p)),
      ),
    );
  });
});

test('a ctmc path holds each state for its mean time, and ends when absorbed', () => {
  const { times } = samplePath(
    ctmc([
      [0, 2],
      [5, 0],
    ]),
    { start: 0, time: 10_000, seed: 1 },
  );
  const cycles = (times.length - 1) >> 1;
  const means = [0, 1].map(
    (state) => sum(range(cycles, (i) => times[2 * i + state + 1] - times[2 * i + state])) / cycles,
  );
  expectRelative(means, [1 / 2, 1 / 5], 4 / Math.sqrt(cycles));
  expect(
    samplePath(
      ctmc([
        [0, 1],
        [0, 0],
      ]),
      { start: [1, 0], time: 1e9, seed: 1 },
    ).states,
  ).toEqual(Int32Array.of(0, 1));
});

test('a path repeats with its seed, and one that is too long is refused', () => {
  const chain = ctmc([
    [0, 2],
    [5, 0],
  ]);
  const path = samplePath(chain, { start: 0, time: 10 });
  expect(samplePath(chain, { start: 0, time: 10, seed: path.seed })).toEqual(path);
  expectError(
    () => samplePath(chain, { start: 0, time: 1e9, maxSteps: 100 }),
    'too-large',
    /maxSteps/,
  );
  expectError(
    () => samplePath(dtmc([[1]]), { start: 0, time: 0.5 }),
    'invalid-argument',
    /time must be an integer/,
  );
});

test('the model of a ctmc is its uniformized chain', () => {
  expect(
    chainOf(
      modelOf(
        ctmc([
          [0, 1],
          [4, 0],
        ]),
      ),
    ).chain.toArray(),
  ).toEqual([
    [0.75, 0.25],
    [1, 0],
  ]);
});

test('a chain can be handed to an estimator', async () => {
  const problem = {
    model: modelOf(birthDeath(31, 0.25, 0.75)),
    importance: (s) => s[0],
    measure: (s) => s[0] === 30,
  };
  expectEstimate(
    await estimateSteadyState(problem, { seed: 1, relativeError: 0.1 }),
    2 / (3 ** 31 - 1),
  );
});
