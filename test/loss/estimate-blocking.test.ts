import { expect, test } from 'vitest';
import { estimateBlocking, exactBlocking, reducedLoadBlocking } from 'rarechain';
import {
  codesOf,
  expectEstimate,
  expectRejection,
  expectRelative,
  expectWithinError,
} from '../support/compare.js';
import { mesh, NETWORKS } from '../support/networks.js';

test.each([
  ['starModerate', 0.02],
  ['starRare', 0.05],
  ['rareTwoLink', 0.05],
])('the default method gets every class of %s', async (name, relativeError) => {
  const [network, exact] = NETWORKS[name];
  (await estimateBlocking(network, { seed: 1, relativeError })).forEach((estimate, k) =>
    expectEstimate(estimate, exact[k]),
  );
});

test.each(['poisson', 'poisson-virtual', 'uniform', 'uniform-virtual'])(
  '%s converges on a small network',
  async (method) => {
    const [network, exact] = NETWORKS.tinyTwoLink;
    (await estimateBlocking(network, { seed: 1, method })).forEach((estimate, k) =>
      expectEstimate(estimate, exact[k]),
    );
  },
);

test.each([
  [
    'a rare link behind an overloaded one',
    [100, 160],
    [
      [200, [1, 1]],
      [15, [0, 1]],
    ],
  ],
  [
    'a rare link behind a nearly full one',
    [40, 110],
    [
      [36, [1, 1]],
      [12, [0, 1]],
      [2, [0, 3]],
    ],
  ],
  [
    'two links that fill together',
    [30, 31],
    [
      [9, [1, 1]],
      [0.3, [2, 0]],
      [0.5, [0, 2]],
      [0, [3, 3]],
    ],
  ],
  [
    'loads whose weights overflow',
    [1000, 1300],
    [
      [1500, [1, 1]],
      [150, [0, 1]],
    ],
    0.3,
  ],
])('importance sampling is right for %s', async (_, capacities, pairs, relativeError = 0.03) => {
  const network = { capacities, classes: pairs.map(([load, demand]) => ({ load, demand })) };
  const exact = exactBlocking(network);
  (await estimateBlocking(network, { seed: 1, relativeError })).forEach((estimate, k) => {
    expect(estimate.converged).toBe(true);
    // A class that has its link to itself is exact, up to rounding.
    expectWithinError(
      { ...estimate, standardError: estimate.standardError + 1e-11 * exact[k] },
      exact[k],
    );
  });
});

test('a Gibbs method warns on rare blocking', async () => {
  const estimates = await estimateBlocking(NETWORKS.starRare[0], {
    seed: 1,
    method: 'poisson-virtual',
    maxSteps: 1e5,
  });
  expect(estimates.map((estimate) => [estimate.converged, codesOf(estimate)[0]])).toEqual(
    estimates.map(() => [false, 'rare-blocking']),
  );
});

test('100 links and 1,000 classes, lightly loaded, agree with independent links', async () => {
  const network = mesh(100, 1000, 3, 0.5);
  const estimates = await estimateBlocking(network, { seed: 1 });
  expect(estimates.every(({ converged }) => converged)).toBe(true);
  expectRelative(
    estimates.map(({ value }) => value),
    reducedLoadBlocking(network),
    0.05,
  );
});

test('what is certain is exact, and a class without load is estimated', async () => {
  const classes = [
    { load: 1, demand: [3, 0] },
    { load: 0, demand: [0, 1] },
    { load: 1, demand: [1, 0] },
    { load: 0, demand: [2, 0] },
  ];
  const [wide, idle, , probe] = await estimateBlocking(
    { capacities: [2, 2], classes },
    { seed: 1 },
  );
  expect([wide, idle]).toMatchObject([
    { interval: [1, 1], converged: true },
    { interval: [0, 0], converged: true },
  ]);
  expectEstimate(probe, 0.6);
  for (const only of classes.slice(0, 2))
    expect(await estimateBlocking({ capacities: [2, 2], classes: [only] })).toMatchObject([
      { converged: true },
    ]);
});

test('a bad method or network is refused', async () => {
  await expectRejection(
    estimateBlocking(NETWORKS.tinyTwoLink[0], { method: 'gibbs' }),
    'invalid-argument',
    /'poisson-virtual'/,
  );
  await expectRejection(
    estimateBlocking({ capacities: [1.5], classes: [{ load: 1, demand: [1] }] }),
    'invalid-argument',
    /capacities\[0\]/,
  );
});
