import fc from 'fast-check';
import { expect, test } from 'vitest';
import { classify, ctmc, dtmc } from '../../src/index.js';
import { birthDeath, probabilitiesOf, QUICK } from '../support/chains.js';
import { range } from '../support/compare.js';

const gcd = (a, b) => (b === 0 ? a : gcd(b, a % b));

test('classes and periods agree with the powers of the matrix', () => {
  const graphs = fc.integer({ min: 1, max: 8 }).chain((size) =>
    fc.array(fc.array(fc.nat(size - 1), { minLength: 1, maxLength: 2 }), {
      minLength: size,
      maxLength: size,
    }),
  );
  fc.assert(
    fc.property(graphs, (targets) => {
      const states = range(targets.length);
      const powers = [states.map((i) => new Set([i]))];
      for (let n = 0; n < 24; n++)
        powers.push(powers[n].map((ends) => new Set([...ends].flatMap((j) => targets[j]))));
      const leads = (i, j) => powers.some((power) => power[i].has(j));
      const expected = states
        .map((i) => ({
          states: states.filter((j) => leads(i, j) && leads(j, i)),
          closed: states.every((j) => !leads(i, j) || leads(j, i)),
          period: range(25)
            .filter((n) => powers[n][i].has(i))
            .reduce(gcd),
        }))
        .filter(({ states }, i) => states[0] === i);
      const chain = dtmc(
        probabilitiesOf(targets.map((row) => states.map((j) => +row.includes(j)))),
      );
      expect(classify(chain)).toEqual({ irreducible: expected.length === 1, classes: expected });
    }),
    { ...QUICK, numRuns: 300 },
  );
});

test('a ctmc has no period, and the smallest rate connects', () => {
  expect(
    classify(
      ctmc([
        [0, 5e-324],
        [1, 0],
      ]),
    ).classes,
  ).toEqual([{ states: [0, 1], closed: true, period: 1 }]);
});

test('a long path does not overflow the stack', () => {
  expect(classify(birthDeath(200_000, 0.5, 0.5)).irreducible).toBe(true);
});
