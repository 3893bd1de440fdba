import { expect, test } from 'vitest';
import { defineModel } from '../../src/index.js';
import { expectError } from '../support/compare.js';

const step = () => {};

test('a plain array becomes a Float64Array, and a typed array keeps its type', () => {
  expect(defineModel({ initial: [1, 2], step }).initial).toEqual(Float64Array.of(1, 2));
  expect(defineModel({ initial: Uint8Array.of(3), step }).initial).toEqual(Uint8Array.of(3));
});

test('the initial state is copied, even from a Buffer', () => {
  const initial = Buffer.from([1]);
  const model = defineModel({ initial, step });
  initial[0] = 2;
  expect(model.initial[0]).toBe(1);
});

test.each([
  [undefined, /model must be an object/],
  [{ initial: [], step }, /at least one number/],
  [{ initial: { q: 0 }, step }, /model.initial must be an array/],
  [{ initial: [0, NaN], step }, /initial\[1\].*NaN/],
  [{ initial: new BigInt64Array(1), step }, /initial\[0\].*0n/],
  [{ initial: [0] }, /step must be a function/],
  [{ initial: [0], next: step }, /unknown key "next"/],
])('a bad definition is refused: %#', (definition, message) => {
  expectError(() => defineModel(definition), 'invalid-argument', message);
});
