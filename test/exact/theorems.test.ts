// The theory of Haraszti and Townsend (1998), with equality in rational numbers.
import fc from 'fast-check';
import { fraction } from 'mathjs';
import { expect, test } from 'vitest';
import {
  redistribute,
  redistributeLevels,
  stationary,
  stochasticComplement,
  toNumber,
} from '../../src/exact/index.js';
import * as floating from '../../src/index.js';
import { QUICK, weightMatrices } from '../support/chains.js';
import { expectRelative, range } from '../support/compare.js';
import {
  block,
  fractionsOf,
  normalized,
  printedM,
  printedR,
  stationaryBySolve,
  text,
} from '../support/rational.js';

const chains = weightMatrices(6, 1e12).map(fractionsOf);
const sets = fc.array(fc.boolean(), { minLength: 6, maxLength: 6 }).map((mask) => (i) => mask[i]);
const labellings = fc.array(fc.nat(3), { minLength: 6, maxLength: 6 });
const positive = fc
  .tuple(fc.integer({ min: 1, max: 1000 }), fc.integer({ min: 1, max: 9 }))
  .map(([n, d]) => fraction(n, d));
const factors = fc.oneof(
  { weight: 6, arbitrary: positive.map((x) => x.add(1)) },
  fc.constant(fraction(1)),
);
const fourFactors = fc.array(
  fc.oneof({ weight: 4, arbitrary: positive }, fc.constant(fraction(1))),
  { minLength: 4, maxLength: 4 },
);

const R = (rows, states, factor) => redistribute(rows, { states, factor });
const holds = (...parts) => fc.assert(fc.property(...parts), QUICK);
const expectSame = (a, b) => void expect(text(a)).toEqual(text(b));

test('the stationary vector is that of a linear solve', () => {
  holds(chains, (P) => expectSame(stationary(P), stationaryBySolve(P)));
});

test('R is equation (2), up to an infinite factor', () => {
  holds(chains, sets, fc.oneof(factors, fc.constant(Infinity)), (P, A, factor) =>
    expectSame(R(P, A, factor), printedR(P, A, factor)),
  );
});

test('Theorem 1: R keeps a chain stochastic and irreducible', () => {
  holds(chains, sets, factors, (P, A, factor) => {
    const rows = R(P, A, factor);
    expect(rows.flat().every((p) => p.compare(0) >= 0)).toBe(true);
    expectSame(
      rows.map((row) => row.reduce((a, b) => a.add(b))),
      rows.map(() => 1),
    );
    expect(floating.classify(floating.dtmc(rows.map((row) => row.map(Number)))).irreducible).toBe(
      true,
    );
  });
});

test('Theorem 2: R multiplies the probabilities of the set by the factor', () => {
  holds(chains, sets, factors, (P, A, factor) => {
    expectSame(
      stationaryBySolve(R(P, A, factor)),
      normalized(stationaryBySolve(P).map((p, i) => (A(i) ? p.mul(factor) : p))),
    );
  });
});

test('Proposition 1: factors on one set multiply', () => {
  holds(chains, sets, factors, factors, (P, A, a, b) =>
    expectSame(R(R(P, A, b), A, a), R(P, A, a.mul(b))),
  );
});

test('Proposition 2, corrected: either order gives one stationary vector, and one matrix for nested sets', () => {
  holds(chains, sets, sets, factors, factors, (P, A, B, a, b) => {
    expectSame(stationaryBySolve(R(R(P, B, b), A, a)), stationaryBySolve(R(R(P, A, a), B, b)));
    const inner = (i) => A(i) && B(i);
    expectSame(R(R(P, inner, b), A, a), R(R(P, A, a), inner, b));
  });
});

test('Corollary 1, corrected: both sides have one stationary vector', () => {
  holds(chains, sets, sets, factors, factors, (P, A, other, a, ratio) => {
    const B = (i) => other(i) && !A(i);
    const nested = R(R(P, B, ratio), (i) => A(i) || B(i), a);
    expectSame(stationaryBySolve(R(R(P, B, a.mul(ratio)), A, a)), stationaryBySolve(nested));
  });
});

const EXAMPLE = [
  [0.9, 0.05, 0.03, 0.02],
  [0.4, 0.4, 0.1, 0.1],
  [0.5, 0.35, 0.1, 0.05],
  [0.6, 0.38, 0.01, 0.01],
];

test('Proposition 2 and Corollary 1 are false as printed', () => {
  const ring = [
    [0, 1, 0],
    [0, 0, 1],
    [1, 0, 0],
  ];
  const [A, B] = [[1], [2]];
  expect(text(R(R(ring, A, 2), B, 2))[2]).toEqual(['1/2', '0', '1/2']);
  expect(text(R(R(ring, [1, 2], 2), B, 1))[2]).toEqual(['1/2', '1/2', '0']);
  expect(text(R(R(ring, B, 2), A, 2))).not.toEqual(text(R(ring, [1, 2], 2)));
  // Overlapping sets: where the mass that leaves state 2 returns depends on the order.
  expect(text(R(R(EXAMPLE, [1, 2], 2), [2, 3], 5))).not.toEqual(
    text(R(R(EXAMPLE, [2, 3], 5), [1, 2], 2)),
  );
});

test('M is both the nested form (8) and the closed form (12)', () => {
  holds(chains, labellings, fourFactors, (P, labels, unsorted) => {
    const [levels, mu] = [labels.slice(0, P.length), unsorted.toSorted((a, b) => a.compare(b))];
    const found = redistributeLevels(P, { levels, factors: mu });
    expectSame(
      found,
      [3, 2, 1].reduce((rows, k) => printedR(rows, (i) => levels[i] >= k, mu[k].div(mu[k - 1])), P),
    );
    expectSame(found, printedM(P, levels, mu));
  });
});

test('Theorem 5: M multiplies each probability by its factor, for factors in any order', () => {
  holds(chains, labellings, fourFactors, (P, labels, factors) => {
    const rows = redistributeLevels(P, { levels: labels.slice(0, P.length), factors });
    expectSame(
      stationaryBySolve(rows),
      normalized(stationaryBySolve(P).map((p, i) => p.mul(factors[labels[i]]))),
    );
  });
});

test('the stochastic complement has the conditional distribution', () => {
  holds(chains, sets, (P, A) => {
    const states = range(P.length).filter(A);
    fc.pre(states.length > 0);
    const rows = stochasticComplement(P, { states });
    expectSame(rows, block(printedR(P, A, Infinity), states, states));
    expectSame(stationaryBySolve(rows), normalized(stationaryBySolve(P).filter((_, i) => A(i))));
  });
});

test('doubles give every entry of M to rounding, however weak the coupling', () => {
  holds(
    weightMatrices(14, 1e14).map(fractionsOf),
    fc.array(fc.nat(3), { minLength: 15, maxLength: 15 }),
    (P, labels) => {
      const weighting = { levels: labels.slice(0, P.length), factors: [3, 1e20, 0.5, 3 + 2 ** -3] };
      const found = floating.redistributeLevels(
        floating.dtmc(P.map((row) => row.map(Number))),
        weighting,
      );
      expectRelative(found.toArray(), redistributeLevels(P, weighting).flat().map(toNumber), 1e-13);
    },
  );
});

test.each([
  [1, [0.8199, 0.1105, 0.0399, 0.0297]],
  [2, [0.7665, 0.1033, 0.0747, 0.0556]],
  [5, [0.6412, 0.0864, 0.1561, 0.1163]],
  [20, [0.3528, 0.0475, 0.3437, 0.2559]],
])('Table 1, factor %d', (factor, printed) => {
  const weighting = { states: [2, 3], factor };
  for (const found of [
    stationary(redistribute(EXAMPLE, weighting)),
    floating.stationary(floating.redistribute(floating.dtmc(EXAMPLE), weighting)),
  ]) {
    expect(Array.from(found, (p) => Number(Number(p).toFixed(4)))).toEqual(printed);
  }
});
