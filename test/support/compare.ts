import { expect } from 'vitest';
import { RarechainError } from '../../src/index.js';

/** Compares numbers, or lists of them, by relative error. Zeros and infinities must match exactly. */
export function expectRelative(actual, expected, tolerance) {
  const [found, wanted] = [actual, expected].map((x) =>
    typeof x === 'number' ? [x] : Array.from(x).flat(),
  );
  expect(found.length).toBe(wanted.length);
  const wrong = wanted.findIndex(
    (x, i) => found[i] !== x && !(Math.abs(found[i] / x - 1) <= tolerance),
  );
  expect(wrong, `entry ${wrong} is ${found[wrong]}, not ${wanted[wrong]}`).toBe(-1);
}

/** A converged estimate within four standard errors, which a right one misses once in 16,000. */
export function expectEstimate(estimate, exact) {
  expect(estimate.warnings).toEqual([]);
  expect(estimate.converged).toBe(true);
  expectWithinError(estimate, exact);
}

export function expectWithinError({ value, standardError }, exact) {
  expect(standardError).toBeLessThan(Math.abs(exact) / 4);
  expect(Math.abs(value - exact) / standardError, `${value} against ${exact}`).toBeLessThan(4);
}

export function expectError(call, code, message) {
  let thrown;
  try {
    call();
  } catch (error) {
    thrown = error;
  }
  expect(thrown).toBeInstanceOf(RarechainError);
  expect(thrown.message).toMatch(message);
  expect(thrown.code).toBe(code);
}

export async function expectRejection(promise, code, message) {
  const thrown = await promise.then(
    () => undefined,
    (error) => error,
  );
  expect(thrown?.name).toBe('RarechainError');
  expect(thrown.message).toMatch(message);
  expect(thrown.code).toBe(code);
}

export const codesOf = (estimate) => estimate.warnings.map(({ code }) => code);
export const sum = (values) => Array.from(values).reduce((a, b) => a + b, 0);
export const range = (length, term = (i) => i) => Array.from({ length }, (_, i) => term(i));

/** The share of seeds 1 to `seeds` whose interval covers the truth. */
export async function coverage(seeds, exact, estimate) {
  let covered = 0;
  for (let seed = 1; seed <= seeds; seed++) {
    const { interval, converged } = await estimate(seed);
    if (converged && interval[0] <= exact && exact <= interval[1]) covered++;
  }
  return covered / seeds;
}
