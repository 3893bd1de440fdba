import fc from 'fast-check';
import { EigenvalueDecomposition, Matrix } from 'ml-matrix';
import { expect, test } from 'vitest';
import {
  additiveCumulant,
  burstySources,
  effectiveBandwidth,
  meanRate,
  solveAdditiveTwist,
  solveTwist,
  sourceCumulant,
  tiltSource,
} from '../../src/index.js';
import { modelI, modelII } from '../../src/models/index.js';
import { probabilitiesOf, QUICK, weightMatrices } from '../support/chains.js';
import { expectError, expectRelative, range, sum } from '../support/compare.js';

const flat = ({ alpha, beta, twisted }) => [
  alpha,
  beta,
  twisted.offToOn,
  twisted.onToOff,
  twisted.emit,
];
const EXAMPLE = [
  { count: 2, spacing: 1, offToOn: 0.001, onToOff: 0.0001, emit: 0.25 },
  { count: 2, spacing: 5, offToOn: 0.004, onToOff: 0.0002, emit: 0.25 },
];

test.each([
  [
    'Example 3.3',
    EXAMPLE,
    1.4942241373168805,
    [
      [
        -0.6226084724119226, 864.7833340541331, 0.4639934901515842, 1.1564745236861588e-7,
        0.5976329045202502,
      ],
      [
        -0.12450359624651765, 34.14652337792903, 0.12059665423598386, 9.63942399889172e-6,
        0.5976329045202502,
      ],
    ],
  ],
  [
    'Model I',
    modelI().sources,
    0.004761525079051979,
    [
      [
        -0.0011903812697629948, 3.977767784626388, 0.0015891914558039326, 0.0012014126686105584,
        1.0,
      ],
    ],
  ],
  [
    'Model II',
    modelII().sources,
    0.007841680044274567,
    [
      [-0.003551809154286837, 9.895438158224744, 0.003944085029327898, 0.0004832910399142056, 1.0],
      [-0.00036903086785044657, 1.000369098968118, 1.0, 0.0, 0.04723621940448913],
    ],
  ],
])('the twist of %s matches the reference', (_, sources, theta, groups) => {
  const found = solveTwist(sources);
  expectRelative(found.theta, theta, 1e-9);
  groups.forEach((expected, i) => expectRelative(flat(found.groups[i]), expected, 1e-9));
});

test('Example 3.3 as printed has another θ', () => {
  expectRelative(
    solveTwist([EXAMPLE[0], { ...EXAMPLE[1], onToOff: 0.0001 }]).theta,
    1.4941364596,
    1e-10,
  );
});

/** The explicit kernel of single sources together, less one cell a slot. A source is OFF, or ON with a delay. */
function kernelOf(sources) {
  let kernel = { size: 1, transitions: [[0, 0, 1, -1]] };
  for (const { spacing, offToOn, onToOff, emit } of sources) {
    const due = [
      [1, emit],
      [0, 1 - emit],
    ].flatMap(([cells, p]) => [
      [1, 0, p * onToOff, cells],
      [1, spacing, p * (1 - onToOff), cells],
    ]);
    const own = [
      [0, 0, 1 - offToOn, 0],
      [0, 1, offToOn, 0],
      ...due,
      ...range(spacing - 1, (j) => [j + 2, j + 1, 1, 0]),
    ];
    const { size, transitions } = kernel;
    kernel = {
      size: size * (spacing + 1),
      transitions: transitions.flatMap(([a, b, p, x]) =>
        own.map(([c, d, q, y]) => [a + size * c, b + size * d, p * q, x + y]),
      ),
    };
  }
  return kernel;
}

const chance = fc.constantFrom(1e-6, 0.003, 0.1, 0.5, 0.9);
const single = fc.record({
  spacing: fc.integer({ min: 1, max: 3 }),
  offToOn: chance,
  onToOff: chance,
  emit: fc.constantFrom(0.01, 0.4, 1),
});

test('h is harmonic for the explicit kernel, and the formulas agree with the general solver', () => {
  fc.assert(
    fc.property(single, single, (first, second) => {
      const sources = [{ ...first, spacing: 1 }, second];
      fc.pre(meanRate(sources) < 0.99);
      const kernel = kernelOf(sources);
      const { theta, groups } = solveTwist(sources);
      const worth = (i, own) =>
        own === 0 ? 1 : groups[i].beta * Math.exp(groups[i].alpha * (own - 1));
      const h = range(kernel.size, (state) => worth(0, state % 2) * worth(1, state >> 1));
      const means = h.map((_, from) =>
        sum(
          kernel.transitions
            .filter(([a]) => a === from)
            .map(([, to, p, x]) => p * Math.exp(theta * x) * h[to]),
        ),
      );
      expectRelative(means, h, 1e-11);

      const general = solveAdditiveTwist(kernel);
      const twisted = sources.map((source, i) => ({ ...source, ...groups[i].twisted }));
      expectRelative(
        [general.theta, ...general.harmonic, general.drift + 1, general.twistedDrift + 1],
        [theta, ...h, meanRate(sources), meanRate(twisted)],
        1e-7,
      );
      expect(meanRate(twisted)).toBeGreaterThan(1);
      expectRelative(additiveCumulant(kernel, 2 * theta), sourceCumulant(sources, 2 * theta), 1e-8);
    }),
    QUICK,
  );
});

test("any chain's Λ is the logarithm of its largest eigenvalue, and its twisted rows sum to 1 and drift up", () => {
  fc.assert(
    fc.property(weightMatrices(7, 100), (weights) => {
      const rows = probabilitiesOf(weights);
      const transitions = rows.flatMap((row, i) =>
        row.flatMap((p, j) => [
          [i, j, 0.9 * p, -1 - (j % 3)],
          [i, j, 0.1 * p, 0.5 + (i % 2)],
        ]),
      );
      const chain = { size: rows.length, transitions };
      const tilted = Matrix.zeros(rows.length, rows.length);
      for (const [i, j, p, x] of transitions)
        tilted.set(i, j, tilted.get(i, j) + p * Math.exp(-0.7 * x));
      expectRelative(
        Math.exp(additiveCumulant(chain, -0.7)),
        Math.max(...new EigenvalueDecomposition(tilted).realEigenvalues),
        1e-10,
      );
      const { twisted, twistedDrift } = solveAdditiveTwist(chain);
      expectRelative(
        rows.map((_, i) =>
          sum(twisted.transitions.filter(([from]) => from === i).map(([, , p]) => p)),
        ),
        rows.map(() => 1),
        1e-12,
      );
      expect(twistedDrift).toBeGreaterThan(0);
    }),
    { ...QUICK, numRuns: 25 },
  );
});

test.each([1e-30, 0.25, 0.5 - 2 ** -24])(
  'a walk that goes up with %d, and two Bernoulli sources, have their closed forms',
  (up) => {
    const theta = Math.log1p((1 - 2 * up) / up);
    expectRelative(
      solveAdditiveTwist({
        size: 1,
        transitions: [
          [0, 0, up, 5],
          [0, 0, 1 - up, -5],
        ],
      }).theta,
      theta / 5,
      1e-8,
    );
    expectRelative(
      solveTwist({ count: 2, offToOn: 1, onToOff: 0, emit: up }).theta,
      2 * theta,
      1e-8,
    );
  },
);

test.each([1, 4])('tiny switching rates give the fluid limit (spacing %d)', (spacing) => {
  // Fluid sources of peak p, served at c each, have θ = μ / (p - c) - λ / c, with rates for each slot.
  const [offToOn, onToOff, peak, each] = [1e-14, 5e-14 * spacing, 1 / spacing, 0.4 / spacing];
  expectRelative(
    solveTwist({ count: 10, spacing, offToOn, onToOff }, { rate: 10 * each }).theta,
    5e-14 / (peak - each) - offToOn / each,
    1e-10,
  );
});

test('the effective bandwidth rises from the mean to the peak, and is the link rate at θ', () => {
  const group = { count: 3, offToOn: 0.01, onToOff: 0.09 };
  expectRelative(
    [0, 1e-12, solveTwist(group).theta].map((gamma) => effectiveBandwidth(group, gamma)),
    [0.3, 0.3, 1],
    1e-10,
  );
  expectRelative(effectiveBandwidth(group, 300), 3, 1e-3);
  expectRelative(tiltSource({ spacing: 4, offToOn: 1, onToOff: 0 }, 2).alpha, -0.5, 1e-15);
});

test.each([100, 50, 37])(
  'a contract with the peak rate %d keeps its rates and its burst',
  (peakRate) => {
    const group = burstySources({
      peakRate,
      sustainedRate: 10,
      burstSize: 20,
      linkRate: 100,
      count: 3,
    });
    expectRelative(
      [meanRate(group), group.emit / group.spacing, group.emit / group.onToOff],
      [0.3, peakRate / 100, 20],
      1e-14,
    );
    expectRelative(
      meanRate(burstySources({ peakRate, sustainedRate: peakRate, burstSize: 1, linkRate: 100 })),
      peakRate / 100,
      1e-14,
    );
  },
);

test('sources whose bursts together stay below the rate can still have a twist', () => {
  const group = { count: 3, spacing: 5, offToOn: 0.1, onToOff: 0.1 };
  expectRelative(
    solveTwist(group).theta,
    solveAdditiveTwist(kernelOf(range(3, () => ({ ...group, emit: 1 })))).theta,
    1e-9,
  );
});

const walk =
  (...moves) =>
  () =>
    solveAdditiveTwist({ size: 1, transitions: moves.map((move) => [0, 0, ...move]) });

test.each([
  [() => solveTwist({ count: 3, offToOn: 0.1, onToOff: 0.1 }), 'unstable', /offer 1.5 cells/],
  [
    () => solveTwist({ count: 3, spacing: 4, offToOn: 1, onToOff: 0 }),
    'never-overflows',
    /peak load is 0.75/,
  ],
  [
    () => solveTwist({ count: 2, spacing: 5, offToOn: 0.1, onToOff: 0.1 }),
    'never-overflows',
    /0.4 within bursts/,
  ],
  [() => solveTwist({ offToOn: 0, onToOff: 0.1 }), 'invalid-argument', /offToOn/],
  [
    () => burstySources({ peakRate: 1, sustainedRate: 0.99, burstSize: 2 }),
    'invalid-argument',
    /between bursts/,
  ],
  [walk([0.5, 1], [0.5, -1]), 'unstable', /mean increment is 0/],
  [walk([0.5, 0], [0.5, -1]), 'never-overflows', /no cycle/],
  [walk([0.5, 1], [0.4, -1]), 'invalid-chain', /sums to 0.9/],
  [walk([1]), 'invalid-chain', /\[from, to, probability, increment\]/],
  [
    () =>
      solveAdditiveTwist({
        size: 2,
        transitions: [
          [0, 1, 1, 0],
          [1, 1, 1, -1],
        ],
      }),
    'invalid-chain',
    /lead to each other/,
  ],
])('what has no twist is refused: %#', (call, code, message) => expectError(call, code, message));
