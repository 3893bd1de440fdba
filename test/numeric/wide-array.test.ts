import fc from 'fast-check';
import { expect, test } from 'vitest';
import { WideArray } from '../../src/numeric/wide-array.js';
import { QUICK } from '../support/chains.js';
import { expectRelative } from '../support/compare.js';

test('sums and products have the bits of doubles inside their range', () => {
  const number = fc
    .tuple(fc.double({ min: 1, max: 2, noNaN: true }), fc.integer({ min: -300, max: 300 }))
    .map(([m, e]) => m * 2 ** e);
  fc.assert(
    fc.property(number, number, number, (a, b, c) => {
      const wide = WideArray.from([a, b]);
      wide.addMultiple(0, 1, c, 0);
      wide.divide(1, c, 0);
      expect([wide.get(0), wide.get(1)]).toEqual([a + b * c, b / c]);
    }),
    { ...QUICK, numRuns: 1000 },
  );
});

test('a number goes down to 1e-20000 and comes back', () => {
  const wide = WideArray.from([3]);
  for (let i = 0; i < 100; i++) wide.divide(0, 1e200, 0);
  expect(wide.get(0)).toBe(0);
  for (let i = 0; i < 100; i++) wide.divide(0, 1e-200, 0);
  expectRelative(wide.get(0), 3, 1e-13);
});
