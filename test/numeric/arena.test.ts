import fc from 'fast-check';
import { afterEach, expect, test, vi } from 'vitest';
import { createArena, plainArena, simdArena } from '../../src/numeric/arena.js';
import { QUICK } from '../support/chains.js';

afterEach(() => vi.unstubAllGlobals());

/** Small whole numbers make the product exact, and the padding must come back untouched. */
function checkProduct(makeArena, rows, columns, inner) {
  const stride = Math.max(columns, inner) + 3;
  const [c, a, b] = [1, 1 + rows * stride, 1 + 2 * rows * stride];
  const arena = makeArena(b + inner * stride);
  arena.values.forEach((_, i) => (arena.values[i] = (i * i) % 11));
  const expected = arena.values.slice();
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++) {
      for (let k = 0; k < inner; k++)
        expected[c + i * stride + j] += expected[a + i * stride + k] * expected[b + k * stride + j];
    }
  }
  arena.multiplyAdd(c, stride, a, stride, b, stride, rows, columns, inner);
  expect(arena.values.findIndex((value, i) => value !== expected[i])).toBe(-1);
}

test.each([
  ['SIMD', simdArena],
  ['plain', plainArena],
])('the %s product is right for every shape', (_, makeArena) => {
  const size = fc.nat(13);
  fc.assert(
    fc.property(size, size, size, (...shape) => checkProduct(makeArena, ...shape)),
    QUICK,
  );
  checkProduct(makeArena, 9, 263, 517);
});

test('an arena works where WebAssembly is missing or forbidden', () => {
  const forbid = function () {
    throw new Error('refused by the content security policy');
  };
  for (const stub of [undefined, { Module: forbid, Memory: forbid, Instance: forbid }]) {
    vi.stubGlobal('WebAssembly', stub);
    checkProduct(createArena, 50, 50, 50);
  }
});
