import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  erlangB,
  exactBlocking,
  networkChain,
  reducedLoadBlocking,
  stationary,
} from '../../src/index.js';
import { QUICK } from '../support/chains.js';
import { expectError, expectRelative, range } from '../support/compare.js';
import { mesh, NETWORKS } from '../support/networks.js';
import { enumerate, smallNetworks } from './small-networks.js';

test.each([
  ['tinyTwoLink', 1e-11],
  ['rareTwoLink', 1e-11],
  ['starModerate', 1e-9],
])('%s matches the reference', (name, tolerance) => {
  expectRelative(exactBlocking(NETWORKS[name][0]), NETWORKS[name][1], tolerance);
});

test("the recursion and the network's chain both give the product form", () => {
  fc.assert(
    fc.property(smallNetworks, (network) => {
      const { states, pi, blocking } = enumerate(network);
      expectRelative(exactBlocking(network), blocking, 1e-13);
      const found = networkChain(network);
      expectRelative(
        stationary(found.chain),
        found.states.map((calls) => pi[states.findIndex((other) => other.join() === calls.join())]),
        1e-13,
      );
      expect(found.chain.size).toBe(states.length);
    }),
    { ...QUICK, numRuns: 300 },
  );
});

test('loads whose weights overflow doubles are right', () => {
  const one = { capacities: [100_000], classes: [{ load: 99_000, demand: [1] }] };
  expectRelative(exactBlocking(one), erlangB(100_000, 99_000), 1e-10);
  // A class without load ties the two links together, and is blocked if either is full.
  const [first, second] = [erlangB(1000, 900), erlangB(1200, 1500)];
  const classes = [
    { load: 900, demand: [1, 0] },
    { load: 1500, demand: [0, 1] },
    { load: 0, demand: [1, 1] },
  ];
  expectRelative(
    exactBlocking({ capacities: [1000, 1200], classes }),
    [first, second, first + second - first * second],
    1e-11,
  );
});

test('separate links, slack links and large units cost nothing', () => {
  const classes = range(30, (k) => ({
    load: 3,
    demand: range(60, (link) => (link >> 1 === k ? 64_000 : 0)),
  }));
  const capacities = range(60, (link) => (link % 2 ? 1e9 : 640_001));
  expectRelative(
    exactBlocking({ capacities, classes }),
    range(30, () => erlangB(10, 3)),
    1e-13,
  );
});

test('the reduced-load approximation is the Erlang fixed point, and exact on one link', () => {
  const [blocking] = reducedLoadBlocking({
    capacities: [10, 10],
    classes: [{ load: 12, demand: [1, 1] }],
  });
  const admitted = Math.sqrt(1 - blocking);
  expectRelative(erlangB(10, 12 * admitted), 1 - admitted, 1e-9);
  const one = {
    capacities: [60],
    classes: [
      { load: 2, demand: [1] },
      { load: 0.1, demand: [7] },
    ],
  };
  expectRelative(reducedLoadBlocking(one), exactBlocking(one), 1e-13);
  expectRelative(reducedLoadBlocking(NETWORKS.starRare[0]), NETWORKS.starRare[1], 1e-3);
  expectError(
    () => reducedLoadBlocking(NETWORKS.starModerate[0], { maxIterations: 1 }),
    'not-converged',
    /maxIterations/,
  );
});

test('a class wider than its link is always blocked, and disturbs no other', () => {
  const network = {
    capacities: [2, 0],
    classes: [
      { load: 5, demand: [3, 0] },
      { load: 1, demand: [1, 0] },
      { load: 1, demand: [1, 1] },
    ],
  };
  for (const solve of [exactBlocking, reducedLoadBlocking])
    expectRelative(solve(network), [1, 0.2, 1], 1e-15);
});

test('too large a network is refused at once', () => {
  expectError(
    () => exactBlocking(mesh(100, 1000, 3, 0.8)),
    'too-large',
    /estimateBlocking, or raise maxBytes/,
  );
  expectError(
    () => exactBlocking(NETWORKS.starRare[0], { maxWork: 1e6 }),
    'too-large',
    /raise maxWork/,
  );
  expectError(
    () => networkChain(NETWORKS.starRare[0], { maxStates: 1000 }),
    'too-large',
    /maxStates/,
  );
});

test.each([
  [{ load: -1, demand: [1, 0] }, /classes\[0\].load/],
  [{ load: NaN, demand: [1, 0] }, /NaN/],
  [{ load: 1, demand: [0.5, 0] }, /demand\[0\] must be an integer/],
  [{ load: 1, demand: [1] }, /2 integers, one for each link/],
  [{ load: 1, demand: [0, 0] }, /uses no link/],
])('a bad class is refused: %j', (bad, message) => {
  expectError(
    () => exactBlocking({ capacities: [3, 3], classes: [bad] }),
    'invalid-argument',
    message,
  );
});
